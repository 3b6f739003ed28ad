"""The strata of a `[hale]` block whose mortality is a `[life_tables]` block: one for each table."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from lifeyears.contracts.sources import STAGED_LIFE_TABLES
from lifeyears.methods import Array
from lifeyears.models.drawn import CERTAIN, SURVEY, Drawn, Sampling
from lifeyears.models.health.hrql_weights import Weights, weights_of
from lifeyears.models.health.subgroups import Grouping, Subgroups
from lifeyears.models.health.table_weights import TableWeights
from lifeyears.models.life_tables.mortality import SEXES, Mortality
from lifeyears.models.life_tables.staged import staged_table
from lifeyears.models.surveys.age_profile import AgeProfile, sullivan
from lifeyears.models.work import Work
from lifeyears.problems import InputError, counted, listed
from lifeyears.project.health import Hale
from lifeyears.readers.labels.groups import joined
from lifeyears.readers.tables.selection import selected
from lifeyears.readers.tables.table import Table


class LifeTableStrata:
    def __init__(self, block: Hale, sampling: Sampling, work: Work) -> None:
        self.block, self.sampling = block, sampling
        self.work = work.among("source", [str(block.life_tables)])
        self.grouping = Grouping(block, pd.DataFrame(), work.notes)
        every = self.work.query("staging/table_labels").astype("str")
        tables = self._kept(every)
        self._known = set(every.itertuples(index=False, name=None))
        by_sex = tables.assign(sex=[list(SEXES)] * len(tables)).explode("sex")
        self.weights: Weights | None = weights_of(block, by_sex.drop_duplicates(), sampling, work)
        self.by_labels = dict(zip(joined(tables), tables.to_dict("records"), strict=True))
        """Each stratum's location, year and sex."""
        if self.weights:
            self._keep_those_with_weights(self.weights)
        else:
            work.notes.add("No quality of life is given, so every year counts in full.")

    def __iter__(self) -> Iterator["LifeTableStratum"]:
        places: dict[str, list[str]] = {}
        for name, labels in self.by_labels.items():
            places.setdefault(labels["location"], []).append(name)
        for place, names in places.items():
            rows = self._rows(place)
            yield from (LifeTableStratum(self, name, rows) for name in names)

    def __getitem__(self, name: str) -> "LifeTableStratum":
        return LifeTableStratum(self, name, self._rows(self.by_labels[name]["location"]))

    def weighted_sexes(self, labels: dict[str, str]) -> tuple[str, ...]:
        """Whose weights a table takes: its own sex's, or for both sexes without any, each one's."""
        if not self.weights or self.weights.has(labels):
            return (labels["sex"],)
        has_each = all(self.weights.has({**labels, "sex": sex}) for sex in SEXES)
        return SEXES if labels["sex"] == "both" and has_each else ()

    def has_each_sex(self, labels: dict[str, str]) -> bool:
        return all((labels["location"], labels["year"], sex) in self._known for sex in SEXES)

    def _rows(self, place: str) -> dict[tuple[int, str], pd.DataFrame]:
        rows = self.work.read(STAGED_LIFE_TABLES, location=place)
        return dict(iter(rows.groupby(["year", "sex"])))

    def _kept(self, tables: pd.DataFrame) -> pd.DataFrame:
        if not self.block.where:
            return tables
        connection = self.work.connection
        connection.register("table_labels", tables.set_axis(["c0", "c1", "c2"], axis=1))
        name = f"[life_tables.{self.block.life_tables}]"
        table = Table(name, connection, "table_labels", tuple(tables), ("VARCHAR",) * 3)
        table, dropped = selected(table, self.block.where)
        if dropped == len(tables):
            raise InputError(
                f"`where` keeps none of the tables of {name}. Their labels read like "
                f"{listed(joined(tables), 3)}."
            )
        self.work.notes.add(f"`where` left out {counted(dropped, 'table')} of {name}.")
        return tables.loc[table.read({"sex": "sex"}).index]

    def _keep_those_with_weights(self, weights: Weights) -> None:
        notes, heading = self.work.notes, f"[hrql.{self.block.hrql}]"
        sexes = {name: self.weighted_sexes(each) for name, each in self.by_labels.items()}
        lacking = [self.by_labels.pop(name) for name, own in sexes.items() if not own]
        if not self.by_labels:  # The weights' own refusal lists what they do have.
            weights.check((each, int(each["year"])) for each in lacking)
        weights.check(
            ({**each, "sex": sex}, int(each["year"]))
            for name, each in self.by_labels.items()
            for sex in sexes[name]
        )
        served = {each["location"] for each in self.by_labels.values()}
        if absent := sorted({each["location"] for each in lacking} - served):
            notes.add(
                f"{heading} has no weights for {counted(len(absent), 'place')}, whose tables are "
                f"left out: {listed(absent, None)}."
            )
            if isinstance(weights, TableWeights) and (unknown := weights.unmatched_places()):
                notes.warn(
                    "unknown_name",
                    f"{heading} has weights for {listed(unknown)}, which match no life table. If "
                    "they are among the places that were left out, spell them as those are.",
                )
        for place, sex in sorted({(each["location"], each["sex"]) for each in lacking}):
            if place in served:
                notes.add(f"{heading} has no weights for {sex}, so that table is left out.", place)
        pooled = {
            self.has_each_sex(each) for name, each in self.by_labels.items() if len(sexes[name]) > 1
        }
        if True in pooled:
            notes.add("Both sexes pool the results of women and men, at 1.05 boys born per girl.")
        if False in pooled:
            notes.add("A table of both sexes alone takes the mean of women's and men's weights.")


@dataclass
class LifeTableStratum:
    """One table, as a stratum that has a single group."""

    strata: LifeTableStrata
    name: str
    rows: dict[tuple[int, str], pd.DataFrame]
    """The staged rows of its place, by year and sex."""

    def __post_init__(self) -> None:
        self.block, self.own = self.strata.block, self.strata.by_labels[self.name]
        self.year, self.sex = int(self.own["year"]), self.own["sex"]
        self.columns = {"stratum": self.name, "year": self.year, "sex": self.sex}
        self.names = [f'"{self.name}"']
        self.labels: list[dict[str, str]] = [{}]
        self.sexes = self.strata.weighted_sexes(self.own)

    @cached_property
    def mortality(self) -> Mortality:
        """The table; or those of women and men, if each has weights and both together none."""
        has_each = self.sex == "both" and self.strata.has_each_sex(self.own)
        if has_each and self.sexes == SEXES:
            return self._stacked(SEXES)
        if has_each and self.rows[self.year, "both"]["is_pooled"].any():
            return self._stacked(SEXES).both_sexes()  # So that it has their draws.
        return self._stacked((self.sex,))

    @property
    def ages(self) -> Array:
        return self.mortality.ages

    @property
    def population(self) -> Array:
        return np.full((1, len(self.ages)), np.nan)

    @property
    def hrql(self) -> Array:
        """The estimated weights, before any cap."""
        return np.max([self._weights(sex, drawn=False) for sex in self.sexes], axis=0)

    def expectancies(self, subgroups: Subgroups) -> Iterator[tuple[slice, Drawn, Drawn]]:
        by_sex = {}
        for sex in self.sexes:
            weights = self._weights(sex, drawn=True)
            by_sex[sex] = Drawn(
                weights, {"age_start": self.ages}, SURVEY if len(weights) > 1 else CERTAIN
            )
        profile = AgeProfile(Drawn.side_by_side("sex", by_sex))
        hale = sullivan(self.mortality.discounted(self.block.discount_rate), profile)
        axes = {"subgroup": subgroups.names, "age_start": self.ages}
        life, hale = (
            each.at(sex=self.sex).apply(lambda values: values[:, None], axes)
            for each in (self.mortality.central().life_expectancy, hale)
        )
        yield slice(1), life, hale

    def _stacked(self, sexes: tuple[str, ...]) -> Mortality:
        strata = self.strata
        parts = [
            staged_table(self.rows[self.year, sex], strata.sampling, strata.work.notes)
            for sex in sexes
        ]
        return Mortality.stacked({"sex": sexes}, parts)

    def _weights(self, sex: str, *, drawn: bool) -> Array:
        if not self.strata.weights:
            return np.ones((1, len(self.ages)))
        return self.strata.weights.on({**self.own, "sex": sex}, self.year, self.ages, drawn=drawn)
