"""A weight for each age band, and Sullivan's method, which lays it on a life table."""

from dataclasses import dataclass, replace

import numpy as np

from lifeyears.methods import Array, prevalence
from lifeyears.models.drawn import Drawn
from lifeyears.models.life_tables.mortality import Mortality
from lifeyears.models.rows import Axes
from lifeyears.notes import Notes
from lifeyears.problems import listed

_YOUNG = 30
"""Surveys of adults start by this age, so their first band may stand for children."""


def sullivan(mortality: Mortality, profile: "AgeProfile") -> Drawn:
    """The years left at each age, each counted at the profile's weight (Sullivan 1971)."""
    return profile.on(mortality.axes).through(mortality.years)


@dataclass(frozen=True)
class AgeProfile:
    """Weights such as the share who are not poor, or quality of life. The last axis is `age_start`.

    An interval of a life table takes the mean of the bands that it spans: by their `people`, or
    without those by their years. Ages below the first band take that band's weight, unless
    there is a `child_weight`.
    """

    total: Drawn
    """The weight itself; or with `people`, its sum over them."""
    people: Drawn | None = None
    """A survey's summed sampling weights, on the same axes."""
    is_open_at_first_age: bool = False
    """Whether an open interval takes the weight of its first age alone, whatever bands follow."""
    child_weight: float | None = None
    """The weight of the ages below the first band, in a profile without `people`."""

    @property
    def bands(self) -> Array:
        return np.asarray(self.total.axes["age_start"], float)

    def complement(self) -> "AgeProfile":
        """One minus each weight."""
        return replace(self, total=self.people - self.total if self.people else 1 - self.total)

    def on(self, axes: Axes) -> Drawn:
        """The weights in the intervals of `age_start`, and by `sex` if both have that axis."""
        ages = np.asarray(axes["age_start"], float)
        if "sex" in self.total.axes and "sex" in axes:
            by_sex = {sex: self._of_sex(sex).on(axes) for sex in axes["sex"]}
            return Drawn.side_by_side("sex", by_sex)
        laid = {**self.total.axes, "age_start": ages}
        if self.people:
            pooled = prevalence.bands_of_intervals(ages, self.bands, self.people.estimate)
            whole = self.people.values @ pooled
            return self.total.apply(lambda part: prevalence.shares(part @ pooled, whole), laid)
        if self.child_weight is not None and self.bands[0] > ages[0]:
            return self._from_birth(self.child_weight).on(axes)
        if np.array_equal(ages, self.bands):
            return self.total
        years = self._years(ages)
        return self.total.apply(lambda weight: weight @ years / years.sum(axis=0), laid)

    def without_unasked(self) -> "AgeProfile":
        """Without the first bands that have no weight: none, or beside a `child_weight`, zero."""
        weight = self.total.estimate
        is_asked = ~np.isnan(weight) & ((weight != 0) | (self.child_weight is None))
        if not (first := int(is_asked.argmax())):
            return self
        axes = {"age_start": self.bands[first:]}
        return replace(self, total=self.total.apply(lambda values: values[:, first:], axes))

    def note_misfits(self, ages: Array, name: str, notes: Notes) -> None:
        """Say where the bands of the profile called `name` differ from a life table's."""
        if wide := [f"{age:g}" for age in ages[np.count_nonzero(self._years(ages), axis=0) > 1]]:
            notes.add(
                f"The band from age {listed(wide)} spans several bands of {name}, and takes their "
                "mean over its years."
            )
        if self.bands[0] > ages[0] and self.child_weight is not None:
            notes.add(
                f"Ages below {self.bands[0]:g} take the `child_weight` of {self.child_weight:g}."
            )
        elif self.bands[0] > max(ages[0], _YOUNG):
            notes.warn(
                "ages_not_covered",
                f"Ages below {self.bands[0]:g} take the weight of the first band of {name}, though "
                f"the young are usually healthier. Use the results from age {self.bands[0]:g} on, "
                "or give the younger ages a `child_weight`.",
            )
        elif self.bands[0] > ages[0]:
            notes.add(f"Ages below {self.bands[0]:g} take the weight of the first band of {name}.")
        elif self.child_weight is not None:
            notes.add(f"`child_weight` plays no part where {name} has weights from the first age.")
        if self.is_open_at_first_age and self.bands[-1] > ages[-1]:
            notes.warn(
                "ages_not_covered",
                f"The last band takes the weight of age {ages[-1]:g} throughout, though {name} has "
                "older bands. End its bands at that age too.",
            )

    def _from_birth(self, weight: float) -> "AgeProfile":
        total = self.total.apply(
            lambda values: np.insert(values, 0, weight, axis=-1),
            {**self.total.axes, "age_start": np.insert(self.bands, 0, 0)},
        )
        return replace(self, total=total, child_weight=None)

    def _years(self, ages: Array) -> Array:
        end = ages[-1] + 1 if self.is_open_at_first_age else None
        return prevalence.years_shared(ages, self.bands, end)

    def _of_sex(self, sex: str) -> "AgeProfile":
        """A sex's own weights; else all together, for `both` or from a profile of `both` alone."""
        sexes = [sex] if sex in self.total.axes["sex"] else self.total.axes["sex"]

        def together(values: Drawn) -> Drawn:
            first, *others = (values.at(sex=each) for each in sexes)
            return sum(others, first)

        if self.people:
            return replace(self, total=together(self.total), people=together(self.people))
        return replace(self, total=together(self.total) * (1 / len(sexes)))
