"""A line at a share of the median, found again in each replicate.

A replicate's median lies near the full sample's, and so does its line. Both are therefore reached
from the full sample's totals by visiting only the people in between.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lifeyears.methods import Array, Indices

_TIE = 1e-12
_FIRST_REACH = 256


@dataclass(frozen=True)
class Ranking:
    """People in order of welfare, each with a weight and one of `units` PSUs."""

    welfare: Array
    weight: Array
    unit: Indices
    units: int

    @cached_property
    def _middle(self) -> int:
        cumulative = self.weight.cumsum()
        return int(cumulative.searchsorted(cumulative[-1] / 2))

    @cached_property
    def _halves(self) -> Array:
        """Each PSU's weight before the full sample's middle person, and from there on."""
        halves = (slice(self._middle), slice(self._middle, None))
        totals = [np.bincount(self.unit[each], self.weight[each], self.units) for each in halves]
        return np.stack(totals).astype(float)

    def median(self, multiplier: Array) -> float:
        """A replicate's weighted median: the mean of two values, if they split it evenly."""
        before, after = self._halves @ multiplier
        half, reach = (before + after) / 2, _FIRST_REACH
        if half <= 0:
            return self.median(np.ones(self.units))
        while True:
            start = max(self._middle - reach, 0)
            near = slice(start, self._middle + reach)
            weight = self.weight[near] * multiplier[self.unit[near]]
            passed = before - weight[: self._middle - start].sum()
            # Negative weights make the sum fall back: the first crossing counts.
            cumulative = np.maximum.accumulate(passed + weight.cumsum())
            low, high = half * (1 - _TIE), half * (1 + _TIE)
            if (passed < low and cumulative[-1] > high) or reach > len(self.weight):
                return float(self.welfare[near][cumulative.searchsorted([low, high])].mean())
            reach *= 4

    def moved(
        self,
        totals: Array,
        line: float,
        new_line: float,
        multiplier: Array,
        cell: Indices,
        first: int = 0,
    ) -> Array:
        """A replicate's totals under `new_line`, from those under `line`.

        `totals` has a row for the poor, and may have two more for gap and severity. `cell` is each
        person's cell, or −1, and the columns of `totals` are the cells from `first` on.
        """
        # People with nothing are poor under any line.
        new_line = max(new_line, line * _TIE)
        between = slice(*np.sort(self.welfare.searchsorted([line, new_line])))
        weight = self.weight[between] * multiplier[self.unit[between]] * np.sign(new_line - line)
        ratio = self.welfare[between].clip(min=0) / line

        def crossing(power: int) -> Array:
            end = 1 + first + totals.shape[1]
            found = np.bincount(cell[between] + 1, weight * ratio**power, end)
            return found[1 + first : end].astype(float)

        poor = totals[0] + crossing(0)
        if len(totals) == 1:
            return poor[None]
        if new_line == line * _TIE:  # They all have nothing.
            return np.stack([poor, poor, poor])
        # With u = welfare / line, gap and severity are the sums of 1 − u and 1 − 2u + u².
        linear = (totals[0] - totals[1] + crossing(1)) * (line / new_line)
        square = (totals[0] - 2 * totals[1] + totals[2] + crossing(2)) * (line / new_line) ** 2
        return np.stack([poor, poor - linear, poor - 2 * linear + square])
