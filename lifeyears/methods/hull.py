"""DEA with one input: the lower convex hull of input and risk, flat beyond its minimum."""

import numpy as np

from lifeyears.methods import Array, Mask
from lifeyears.methods.frontiers import Mixes


def best_mixes(inputs: Array, risk: Array, may_be_peer: Mask) -> Mixes:
    """The two corners of the hull between which each place lies, in all groups at once.

    `inputs` is places × 1, `risk` is groups × places, and `may_be_peer` broadcasts to `risk`.
    """
    [resources] = inputs.T
    order = np.argsort(resources, kind="stable")
    count, ranked = len(order), resources[order]
    is_corner = _corners(ranked, np.where(may_be_peer, risk, np.inf).T[order]).T

    ranks = np.arange(count, dtype=np.int32)
    last_so_far = np.maximum.accumulate(np.where(is_corner, ranks, -1), axis=1)
    next_to_come = np.minimum.accumulate(np.where(is_corner, ranks, count)[:, ::-1], axis=1)
    richer = np.searchsorted(ranked, resources, side="right")
    left = last_so_far[:, richer - 1]
    right = next_to_come[:, np.maximum(count - 1 - richer, 0)]
    right = np.where((right == count) | (richer == count), left, right)

    span = ranked[right] - ranked[left]
    weight = (resources - ranked[left]) / np.where(span > 0, span, np.inf)
    weight[left < 0] = np.nan
    return Mixes(order[np.stack([left, right], axis=-1)], np.stack([1 - weight, weight], axis=-1))


def _corners(resources: Array, risk: Array) -> Mask:
    """Andrew's monotone chain, on places (rows, poorest first), for every group (column)."""
    is_corner = np.zeros(risk.shape, dtype=bool)
    corner_before = np.empty(risk.shape, dtype=np.intp)
    last = np.full(risk.shape[1], -1)
    lowest = np.full(risk.shape[1], np.inf)
    record = np.minimum.accumulate(risk)
    # Only a place that beats every poorer one can be a corner, and of thousands few do.
    for place in [0, *1 + np.flatnonzero((record[1:] < record[:-1]).any(axis=1))]:
        own = risk[place]
        improved = np.flatnonzero(own < lowest)
        groups = improved[last[improved] >= 0]
        while groups.size:
            middle = last[groups]
            first = corner_before[middle, groups]
            base = risk[first, groups]
            with np.errstate(invalid="ignore"):  # With no first corner, the base may be infinite.
                rise = (risk[middle, groups] - base) * (resources[place] - resources[first])
                chord = (own[groups] - base) * (resources[middle] - resources[first])
            undercut = (first >= 0) & (rise >= chord)
            groups = groups[undercut]
            is_corner[middle[undercut], groups] = False
            last[groups] = first[undercut]
        is_corner[place, improved] = True
        corner_before[place, improved] = last[improved]
        last[improved], lowest[improved] = place, own[improved]
    return is_corner
