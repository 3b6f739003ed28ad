"""Life tables with their draws, for any labelled places or groups."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, reduce
from typing import Literal

import numpy as np

from lifeyears.methods import Array, Indices, group_tables, life_table, separation
from lifeyears.methods.life_table import LifeTable
from lifeyears.models.drawn import CERTAIN, MORTALITY, Drawn, Sources
from lifeyears.models.rows import Axes

SEXES = ("female", "male")
BIRTHS = np.array([1, 1.05])
"""Girls and boys born, for each girl."""

Convention = Literal["un", "chiang", "handbook"]
"""The rule for when in a band people die: see methods/separation.py and group_tables.py."""


@dataclass(frozen=True)
class Mortality:
    """`table` is shaped (the central table, then any draws) × the axes of `labels` × ages."""

    table: LifeTable
    labels: Axes = field(default_factory=dict)
    location: str = ""
    """With `year`, whose tables these are, if they are all of one place and year."""
    year: int = 0

    @classmethod
    def from_rates(
        cls,
        rate: Drawn,
        convention: Convention = "un",
        *,
        sex: str = "both",
        final_age: float | None = None,
        open_from: Indices | None = None,
    ) -> "Mortality":
        """`un` takes the `sex`, `handbook` needs a `final_age`, and `chiang` takes `open_from`."""
        ages, labels = _ages_and_labels(rate)
        if convention == "handbook" and final_age:
            return cls(group_tables.handbook(ages, rate.values, final_age), labels)
        if convention == "chiang":
            return cls(group_tables.chiang(ages, rate.values, open_from), labels)
        return cls(separation.from_rates(ages, rate.values, sex), labels)

    @classmethod
    def from_probabilities(
        cls, risk: Drawn, sex: str, open_expectancy: Array, settled: float = 1e-9
    ) -> "Mortality":
        """Under the UN's rules. Where `open_expectancy` is NaN, it is extrapolated."""
        ages, labels = _ages_and_labels(risk)
        table = separation.from_probabilities(ages, risk.values, sex, open_expectancy, settled)
        return cls(table, labels)

    @classmethod
    def stacked(cls, labels: Axes, parts: Sequence["Mortality"]) -> "Mortality":
        """A part for each combination of the labels, on the ages at which all start a band.

        A part that has no draws is the same in every draw.
        """
        ages = reduce(np.intersect1d, (each.ages for each in parts))
        count, inner = max(each.count for each in parts), parts[0].table.years_lived.shape[1:-1]
        columns = np.empty((2, count, len(parts), *inner, len(ages)))
        for number, part in enumerate(parts):
            table = part.table.abridged(ages)
            columns[0, :, number] = table.death_probability
            columns[1, :, number] = table.years_lived
        shape = (2, count, *map(len, labels.values()), *inner, len(ages))
        return cls(LifeTable(ages, *columns.reshape(shape)), {**labels, **parts[0].labels})

    def with_draws(self, draws: LifeTable) -> "Mortality":
        return replace(self, table=life_table.concatenated([self.table[:1], draws]))

    @property
    def ages(self) -> Array:
        return self.table.ages

    @property
    def count(self) -> int:
        """The central table and its draws."""
        return len(self.table.years_lived)

    @property
    def sources(self) -> Sources:
        return MORTALITY if self.count > 1 else CERTAIN

    @property
    def axes(self) -> Axes:
        return {**self.labels, "age_start": self.ages}

    @property
    def sexes(self) -> tuple[str, ...]:
        return tuple(self.labels.get("sex", ()))

    def central(self) -> "Mortality":
        return replace(self, table=self.table[:1])

    def of_sex(self, sex: str) -> "Mortality":
        table = self.table[(slice(None),) * self._sex_axis + ([self.sexes.index(sex)],)]
        return replace(self, table=table, labels={**self.labels, "sex": (sex,)})

    def abridged(self, ages: Array) -> "Mortality":
        """In wider bands, which start at some of its ages. No life expectancy changes."""
        return replace(self, table=self.table.abridged(ages))

    def closed_at(self, open_age: float) -> "Mortality":
        return self.abridged(self.ages[self.ages <= open_age])

    def discounted(self, rate: float, final_age: float | None = None) -> "Mortality":
        return replace(self, table=group_tables.discounted(self.table, rate, final_age))

    @cached_property
    def life_expectancy(self) -> Drawn:
        return self.years(Drawn(np.ones(1)))

    def years(self, weight: Drawn) -> Drawn:
        """Weighted years left at each age. Women and men are followed by both together."""
        years, axes = self.table.sullivan(weight.on(self.axes)), self.axes
        if self.sexes == SEXES:
            female, male = np.split(years, 2, self._sex_axis)
            both = self._female_share * female + (1 - self._female_share) * male
            years = np.concatenate([years, both], self._sex_axis)
            axes = {**axes, "sex": (*SEXES, "both")}
        return Drawn(years, axes, self.sources | weight.sources)

    def both_sexes(self) -> "Mortality":
        """The table of women and men together, in which `years` gives their life expectancy."""
        alive = self._born * self.table.survivors
        columns = (alive, alive * self.table.years_per_entrant)
        survivors, person_years = (each.sum(self._sex_axis, keepdims=True) for each in columns)
        table = life_table.from_survivors(self.ages, survivors, person_years).within_bands()
        return replace(self, table=table, labels={**self.labels, "sex": ("both",)})

    @property
    def _sex_axis(self) -> int:
        return 1 + list(self.labels).index("sex")

    @property
    def _born(self) -> Array:
        return Drawn.of(BIRTHS, {"sex": SEXES}).on(self.axes)

    @cached_property
    def _female_share(self) -> Array:
        female, male = np.split(self._born * self.table.survivors, 2, self._sex_axis)
        alive = female + male
        return np.divide(female, alive, out=np.full_like(alive, 0.5), where=alive > 0)


def _ages_and_labels(values: Drawn) -> tuple[Array, Axes]:
    labels = dict(values.axes)
    return np.asarray(labels.pop("age_start"), float), labels
