"""Which of some policies is better: ranks, dominance, and the aversion at which a rank changes.

`gains` is policies × groups, in years a head.
"""

from itertools import combinations

import numpy as np

from lifeyears.methods import Array, Indices, Mask
from lifeyears.methods.appraisal.welfare import Family

NEGLIGIBLE = 1e-11
"""A smaller difference, in years a head, is none."""
_VALUES_AT_ONCE = 500_000


def sign(difference: Array) -> Array:
    return np.where(np.abs(difference) < NEGLIGIBLE, 0, np.sign(difference))


def rank(values: Array) -> Indices:
    """1 plus the number of policies with a higher value. Policies are the first axis."""
    return 1 + (sign(values[:, None] - values) > 0).sum(0)


def share_best(values: Array) -> Array:
    """The share of the draws that each policy wins, with ties split. Draws × policies lead."""
    is_best = values.max(1, keepdims=True) - values < NEGLIGIBLE
    return (is_best / is_best.sum(1, keepdims=True)).mean(0)


def pareto(gains: Array) -> Mask:
    """Whether each row's policy leaves no group worse off than each column's, and one better."""
    return np.array([_dominates(own - gains) for own in gains])


def generalised_lorenz(health: Array, gains: Array, share: Array) -> Mask:
    """Whether each row's curve of cumulative health dominates each column's (Shorrocks 1983)."""
    # Measuring health from its mean takes one line from every curve, and keeps rounding small.
    after = (health - health @ share) + gains
    order = np.argsort(after, axis=-1, kind="stable")
    people, years = (
        np.pad(each.cumsum(-1), ((0, 0), (1, 0)))
        for each in (share[order], np.take_along_axis(after * share, order, -1))
    )
    found = np.zeros((len(gains), len(gains)), bool)
    for pair in combinations(range(len(gains)), 2):
        corners = people[list(pair)].ravel()
        first, second = (np.interp(corners, people[each], years[each]) for each in pair)
        found[pair], found[pair[::-1]] = _dominates(first - second), _dominates(second - first)
    return found


def switches(family: Family, health: Array, gains: Array, share: Array) -> Array:
    """The lowest aversion at which each row's policy and each column's change rank, or NaN."""
    grid, size = family.searched, max(1, _VALUES_AT_ONCE // len(share))
    changes = np.hstack(
        [
            family.ede_change(health[None], gains[None], share, grid[None, start : start + size])[0]
            for start in range(0, len(grid), size)
        ]
    )
    brackets = {}
    for first, second in combinations(range(len(gains)), 2):
        signs = sign(changes[first] - changes[second])
        decided = np.flatnonzero(signs)
        if len(turns := np.flatnonzero(np.diff(signs[decided]))):
            low, high = decided[turns[0] : turns[0] + 2]
            brackets[first, second] = grid[low], grid[high], signs[low]
    found = np.full((len(gains), len(gains)), np.nan)
    for start in range(0, len(brackets), size):
        pairs = np.array(list(brackets)[start : start + size])
        ends = np.array([brackets[first, second] for first, second in pairs])
        found[*pairs.T] = _crossings(family, health, gains[pairs], share, *ends.T)
    return np.fmin(found, found.T)


def _crossings(
    family: Family, health: Array, pairs: Array, share: Array, low: Array, high: Array, start: Array
) -> Array:
    """Bisection for all the pairs at once. `start` is the sign of each difference at `low`."""
    while (high - low).max() > 1e-9:
        middle = (low + high) / 2
        first, second = family.ede_change(health[None], pairs, share, middle[:, None])[..., 0].T
        is_before = np.sign(first - second) == start
        low, high = np.where(is_before, middle, low), np.where(is_before, high, middle)
    return (low + high) / 2


def _dominates(difference: Array) -> Mask:
    signs = sign(difference)
    return (signs.min(-1) >= 0) & (signs.max(-1) > 0)
