"""A life table, or a stack of them, and what follows from its two defining columns."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from lifeyears.methods import Array


@dataclass(frozen=True)
class LifeTable:
    """Intervals start at `ages`. In the last, all die, and `years_lived` is the life expectancy."""

    ages: Array
    death_probability: Array
    years_lived: Array
    """Years lived in the interval by those who die in it: the demographer's a."""

    def __getitem__(self, index: Any) -> "LifeTable":
        """Some tables of a stack."""
        return LifeTable(self.ages, self.death_probability[index], self.years_lived[index])

    @cached_property
    def survivors(self) -> Array:
        """The share of the cohort alive at the start of each interval."""
        survivors = np.ones_like(self.death_probability)
        survivors[..., 1:] = np.cumprod(1 - self.death_probability[..., :-1], axis=-1)
        return survivors

    @cached_property
    def years_per_entrant(self) -> Array:
        """Years lived in each interval by a person who reaches it."""
        widths = np.diff(self.ages, append=self.ages[-1])
        return widths + self.death_probability * (self.years_lived - widths)

    @property
    def deaths(self) -> Array:
        return self.survivors * self.death_probability

    @property
    def person_years(self) -> Array:
        return self.survivors * self.years_per_entrant

    @property
    def death_rate(self) -> Array:
        return self.death_probability / self.years_per_entrant

    @cached_property
    def life_expectancy(self) -> Array:
        return self.sullivan(1.0)

    def sullivan(self, weight: Array | float) -> Array:
        """Weighted years left at each age (Sullivan 1971).

        Summing back from the oldest age gives Σ w·L / l without dividing by survivors, which
        published tables round to zero.
        """
        years_left = weight * self.years_per_entrant
        survival = 1 - self.death_probability
        for age in reversed(range(len(self.ages) - 1)):
            years_left[..., age] += survival[..., age] * years_left[..., age + 1]
        return years_left

    def abridged(self, ages: Array) -> "LifeTable":
        """The table whose bands start at some of its ages. No life expectancy changes."""
        if len(ages) == len(self.ages):
            return self
        starts = self.ages.searchsorted(ages)
        probability = self.death_probability[..., : starts[-1] + 1].copy()
        probability[..., -1] = 1
        expectancy = self.life_expectancy[..., starts]
        if len(ages) <= starts[-1]:
            surviving = np.multiply.reduceat(1 - probability, starts, axis=-1)
            return from_expectancies(ages, 1 - surviving, expectancy)
        years_lived = self.years_lived[..., : len(ages)].copy()
        years_lived[..., -1] = expectancy[..., -1]
        return LifeTable(ages, probability, years_lived)

    def within_bands(self) -> "LifeTable":
        """The table with each closed interval's `years_lived` held between 0 and its width."""
        widths = np.diff(self.ages, append=np.inf)
        return LifeTable(self.ages, self.death_probability, np.clip(self.years_lived, 0, widths))


def from_expectancies(ages: Array, death_probability: Array, expectancy: Array) -> LifeTable:
    """A table published as q and e: e(x) = q·a + (1 − q)(n + e(x + n)), solved for a.

    Going back from the oldest age, each band makes up what rounding left unmet in the next.
    """
    lived, later = expectancy.copy(), expectancy[..., -1]
    for age, width in reversed(list(enumerate(np.diff(ages)))):
        risk = death_probability[..., age]
        surviving = (1 - risk) * (width + later)
        with np.errstate(divide="ignore", invalid="ignore"):
            needed = np.clip((expectancy[..., age] - surviving) / risk, 0, width)
        lived[..., age] = np.where(risk > 0, needed, width / 2)
        later = surviving + risk * lived[..., age]
    return LifeTable(ages, death_probability, lived)


def from_survivors(ages: Array, survivors: Array, person_years: Array) -> LifeTable:
    """A table published as l and L, in any radix."""
    widths = np.diff(ages, append=ages[-1])
    leaving = np.zeros_like(survivors)
    leaving[..., :-1] = survivors[..., 1:]
    deaths = survivors - leaving
    with np.errstate(divide="ignore", invalid="ignore"):
        probability = np.where(survivors > 0, deaths / survivors, 1.0)
        years_lived = (person_years - widths * leaving) / deaths
    return LifeTable(ages, probability, np.where(deaths > 0, years_lived, widths / 2))


def from_rates_and_years_lived(ages: Array, death_rate: Array, years_lived: Array) -> LifeTable:
    """Chiang's (1968) conversion of m and a. Where q would reach 1, the hazard is constant."""
    widths, rate = np.diff(ages), death_rate[..., :-1]
    lived = np.broadcast_to(years_lived, death_rate.shape)[..., :-1]
    probability = widths * rate / (1 + (widths - lived) * rate)
    if (impossible := probability >= 1).any():
        with np.errstate(divide="ignore", invalid="ignore"):
            probability = np.where(impossible, -np.expm1(-widths * rate), probability)
            lived = np.where(impossible, widths + 1 / rate - widths / probability, lived)
    open_rate = death_rate[..., -1:]
    return LifeTable(
        ages,
        np.concatenate([probability, np.ones_like(open_rate)], axis=-1),
        np.concatenate([lived, 1 / open_rate], axis=-1),
    )


def concatenated(stacks: Sequence[LifeTable]) -> LifeTable:
    """Stacks on the same ages, one after another along their first axis."""
    return LifeTable(
        stacks[0].ages,
        np.concatenate([each.death_probability for each in stacks]),
        np.concatenate([each.years_lived for each in stacks]),
    )
