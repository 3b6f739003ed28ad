"""One stratum's groups as arrays, and the life tables of any pooling of them, draw by draw.

The first axis of a rate or weight holds the estimate and then the draws, if there are any. Each
group has its own random streams, so its draws are the same in every distribution that pools it,
and can be made again when they are too many to keep.
"""

import json
from collections.abc import Iterator, Mapping, Sequence

import numpy as np
import pandas as pd

from lifeyears.methods import Array
from lifeyears.methods.uncertainty import rates_from_counts
from lifeyears.models.drawn import CERTAIN, SURVEY, Drawn, Sampling
from lifeyears.models.health.group_cells import complete_cells
from lifeyears.models.health.hrql_weights import Weights, weights_of
from lifeyears.models.health.subgroups import Grouping, Subgroups
from lifeyears.models.life_tables.mortality import Mortality
from lifeyears.models.surveys.age_profile import AgeProfile, sullivan
from lifeyears.models.work import Work
from lifeyears.project.health import Hale

_VALUES_KEPT = 4_000_000
_VALUES_PER_BLOCK = 200_000


class GroupStrata:
    """The strata of a block that reads group data, and what they share."""

    def __init__(self, block: Hale, sampling: Sampling, work: Work) -> None:
        self.block, self.sampling, self.cells = block, sampling, complete_cells(block, work)
        groups = self.cells.drop_duplicates(["stratum", "labels"])
        self.by_labels: dict[str, dict[str, str]] = dict(
            zip(groups["stratum"], map(json.loads, groups["by_labels"]), strict=True)
        )
        """Each stratum's label in each `by` column."""
        wanted = [
            (self.by_labels[stratum] | json.loads(labels), None if pd.isna(year) else int(year))
            for stratum, labels, year in groups[["stratum", "labels", "year"]].to_numpy()
        ]
        labels = pd.DataFrame([each for each, _ in wanted], range(len(wanted)))
        self.grouping = Grouping(block, labels, work.notes)
        self.weights = weights_of(block, labels, sampling, work)
        self.notes = work.notes
        if self.weights:
            self.weights.check(wanted)

    def __iter__(self) -> Iterator["GroupStratum"]:
        return (GroupStratum(self, own) for _, own in self.cells.groupby("stratum"))

    def __getitem__(self, name: str) -> "GroupStratum":
        return GroupStratum(self, self.cells[self.cells["stratum"] == name])


class GroupStratum:
    def __init__(self, strata: GroupStrata, cells: pd.DataFrame) -> None:
        self.block, self.weights, self.sampling = strata.block, strata.weights, strata.sampling
        self.ages = np.unique(cells["age_start"].to_numpy(float))
        groups = cells.iloc[:: len(self.ages)]
        self.key = groups["analysis"].iloc[0], groups["stratum"].iloc[0]
        self.name, self._by_labels = self.key[1], strata.by_labels[self.key[1]]
        self.columns = {
            name: None if pd.isna(label := groups[name].iloc[0]) else label
            for name in ("stratum", "year", "sex")
        }
        """What the marts say of the stratum."""
        self.names = groups["name"].tolist()
        self.labels = [json.loads(text) for text in groups["labels"]]
        self.population, self.deaths, self.death_rate, self.hrql, self.hrql_se = (
            cells[name].to_numpy(float).reshape(len(groups), -1)
            for name in ("population", "deaths", "death_rate", "hrql", "hrql_se")
        )
        self.final_age = (
            float(cells["age_end"].max()) if self.block.convention == "handbook" else None
        )
        if self.weights:
            each = (self._given(self.weights, group, drawn=False) for group in range(len(groups)))
            self.hrql = np.concatenate(list(each))
        elif self.block.has_weights:
            for group in np.flatnonzero(~(np.abs(self.hrql[:, 0]) > 0)):
                self._profile(self.hrql[group][None]).note_misfits(
                    self.ages, "the file", strata.notes
                )
        else:
            self.hrql = np.ones_like(self.hrql)
        size = (1 + self.sampling.draws) * len(self.ages)
        self.block_size = max(1, _VALUES_PER_BLOCK // size)
        """How many subgroups to take at a time."""
        self._room = _VALUES_KEPT // size
        self._kept: dict[int, tuple[Array, Array]] = {}

    def expectancies(self, subgroups: Subgroups) -> Iterator[tuple[slice, Drawn, Drawn]]:
        """A few subgroups at a time: their positions, their life expectancy and their HALE."""
        positions = range(len(subgroups.names))
        for start in positions[:: self.block_size]:
            part = slice(start, start + self.block_size)
            mortality, quality = self.lives(subgroups.chosen(positions[part]))
            hale = sullivan(mortality.discounted(self.block.discount_rate, self.final_age), quality)
            yield part, mortality.central().life_expectancy, hale

    def lives(self, subgroups: Mapping[str, list[int]]) -> tuple[Mortality, AgeProfile]:
        """The tables and weights of some subgroups, each named with the groups that it pools."""
        rates, weights, open_from = zip(*map(self._subgroup, subgroups.values()), strict=True)
        axes = {"subgroup": list(subgroups), "age_start": self.ages}
        mortality = Mortality.from_rates(
            Drawn(_stacked(rates), axes),
            self.block.convention,
            final_age=self.final_age,
            open_from=np.array(open_from),
        )
        sources = SURVEY if max(map(len, weights)) > 1 else CERTAIN
        return mortality, AgeProfile(Drawn(_stacked(weights), axes, sources))

    def _subgroup(self, members: list[int]) -> tuple[Array, Array, int]:
        """Pooled rates and weights, and the position at which the open band starts."""
        rate, weight = self._drawn(members[0])
        if len(members) > 1:
            rate, weight = np.zeros_like(rate), np.zeros_like(weight[:1])
            for member, share in zip(members, _shares(self.population[members]), strict=True):
                own_rate, own_weight = self._drawn(member)
                rate += share * own_rate
                weight = weight + share * own_weight
        start = self._open_from(rate[0])
        if start < len(self.ages) - 1:
            people = self.population[members, start:].sum(axis=0)
            # With nobody to weigh the bands by, the last one with deaths stands for them all.
            share = people / people.sum() if people[0] > 0 else np.eye(len(people))[0]
            rate, weight = rate.copy(), weight.copy()
            for values in (rate, weight):
                values[:, start:] = (values[:, start:] @ share)[:, None]
        return rate, weight, start

    def _open_from(self, rate: Array) -> int:
        deadly = np.flatnonzero(rate)
        return len(self.ages) - 1 if self.final_age or not len(deadly) else int(deadly[-1])

    def _drawn(self, group: int) -> tuple[Array, Array]:
        if group in self._kept:
            return self._kept[group]
        drawn = self._rates(group), self._weights(group)
        if len(self._kept) < self._room:
            self._kept[group] = drawn
        return drawn

    def _rates(self, group: int) -> Array:
        rate = self.death_rate[group]
        if "deaths" not in self.block.named:
            return rate[None]
        bands = slice(self._open_from(rate) + 1)
        deaths, people = self.deaths[group, bands], self.population[group, bands]
        drawn = rates_from_counts(
            deaths, people, self.sampling.draws, self._stream(group, "deaths")
        )
        rates = np.empty((1 + len(drawn), len(rate)), order="F")
        rates[:] = rate
        np.copyto(rates[1:, bands], drawn, where=people > 0)
        return rates

    def _weights(self, group: int) -> Array:
        if self.weights:
            return self._given(self.weights, group, drawn=True)
        weights, error = np.minimum(self.hrql[group][None], 1), self.hrql_se[group]
        if not np.isnan(error).all():
            shape = (self.sampling.draws, len(error))
            drawn = self._stream(group, "hrql").normal(weights[0], np.nan_to_num(error), shape)
            weights = np.vstack([weights, drawn])
        return self._profile(weights).on({"age_start": self.ages}).values

    def _given(self, weights: Weights, group: int, *, drawn: bool) -> Array:
        labels, year = self._by_labels | self.labels[group], self.columns["year"]
        return weights.on(labels, year and int(year), self.ages, drawn=drawn)

    def _profile(self, weights: Array) -> AgeProfile:
        """The file's own weights, which children may lack."""
        total = Drawn(weights, {"age_start": self.ages})
        return AgeProfile(total, child_weight=self.block.child_weight).without_unasked()

    def _stream(self, group: int, what: str) -> np.random.Generator:
        return self.sampling.stream("hale", *self.key, *self.labels[group].values(), what)


def _shares(population: Array) -> Array:
    """Each group's share of each age band. Where nobody lives, the shares are equal."""
    people = np.where(population.any(axis=0), population, 1)
    return people / people.sum(axis=0)


def _stacked(parts: Sequence[Array]) -> Array:
    """Draws × subgroups × ages, with draws adjacent in memory, as sums over age and sorts want."""
    draws, ages = max(each.shape for each in parts)
    stack = np.empty((draws, len(parts), ages), order="F")
    for number, part in enumerate(parts):
        stack[:, number] = part
    return stack
