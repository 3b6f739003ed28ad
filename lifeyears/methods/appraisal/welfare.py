"""What a change in each group's health does to the equally distributed equivalent (EDE).

A policy may move health by a millionth of a year, and the difference of two EDEs near 70 would
then lose half its digits. So the change is worked out from the gains themselves.
"""

from dataclasses import dataclass
from math import factorial

import numpy as np

from lifeyears.methods import Array
from lifeyears.methods.inequality import atkinson_ede, exponential_mean, kolm_ede, mean

_REACH = 2.0
"""The largest exponent for which the power series of the exponential is used."""


@dataclass(frozen=True)
class Family:
    """Atkinson's EDE is Kolm's on the logarithm of health, with ε − 1 in place of α."""

    name: str
    is_relative: bool
    curve: Array
    """The aversions at which curves are drawn."""
    searched: Array
    """The aversions among which a change of rank is sought."""

    def ede(self, health: Array, share: Array, aversions: Array) -> Array:
        """The EDE at each aversion, which takes the place of the groups as the last axis."""
        equivalent = atkinson_ede if self.is_relative else kolm_ede
        return equivalent(health[..., None, :], share, aversions)

    def ede_change(self, health: Array, gains: Array, share: Array, aversions: Array) -> Array:
        """EDE(health + gains) − EDE(health), as cases × policies × aversions.

        `health` is cases × groups, `gains` is cases × policies × groups, and `aversions` is cases
        × aversions. Any of them may have one case, which then serves for all.
        """
        if self.is_relative:
            growth = np.log1p(gains / health[:, None])
            before, shift = _shift(np.log(health), growth, share, aversions - 1)
            change = np.exp(before) * np.expm1(shift)
        else:
            _, change = _shift(health, gains, share, aversions)
        # With no aversion the equity impact is exactly zero, and not a rounding error.
        return np.where(aversions[:, None] == 0, mean(gains, share)[..., None], change)

    def weights(self, health: Array, aversions: Array) -> Array:
        """The worth of a small gain to each group over the healthiest's, as groups × aversions."""
        behind = np.log(health.max() / health) if self.is_relative else health.max() - health
        with np.errstate(over="ignore"):
            return np.exp(np.outer(behind, aversions))


ATKINSON = Family("atkinson", True, np.arange(21.0), np.arange(1001) / 10)
KOLM = Family("kolm", False, np.arange(31) / 100, np.arange(1001) / 500)
FAMILIES = (ATKINSON, KOLM)


def _shift(level: Array, steps: Array, share: Array, rates: Array) -> tuple[Array, Array]:
    """The exponential mean of `level`, and how far each policy's `steps` move it.

    The move is −log(Σ w·exp(−rate·step)) / rate, where w is each group's part in the mean before.
    As a power series that is a few matrix products, in place of an exponential for every draw,
    policy, group and aversion.
    """
    before = exponential_mean(level[:, None], share, rates)[:, None]
    rate = rates[:, None]
    parts = share[:, None] * np.exp(rate * (before - level[..., None]))
    reach = np.abs(steps).max(-1, keepdims=True) * np.abs(rate)
    longest = reach.max(where=reach <= _REACH, initial=0)
    with np.errstate(all="ignore"):  # Beyond its reach the series may overflow, and is replaced.
        power, total, order = steps, steps @ parts, 1
        while longest**order / factorial(order + 1) > 1e-17:
            power, order = power * steps, order + 1
            total += power @ parts * ((-rate) ** (order - 1) / factorial(order))
        shift = np.where(rate == 0, total, -np.log1p(-rate * total) / rate)
    is_far = np.broadcast_to(reach > _REACH, shift.shape)
    if is_far.any():
        after = np.broadcast_to(level[:, None] + steps, (*shift.shape[:2], len(share)))
        rate, start = (np.broadcast_to(each, shift.shape) for each in (rate, before))
        for column in np.flatnonzero(is_far.any(axis=(0, 1))).tolist():
            far = is_far[..., column]
            moved = exponential_mean(after[far], share, rate[far, column])
            shift[far, column] = moved - start[far, column]
    return before, shift
