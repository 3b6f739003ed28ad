"""A source's finished life tables: put on other bands, pooled over the sexes, and made rows."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from lifeyears.contracts.sources import LIFESPAN_VARIATION, STAGED_LIFE_TABLES
from lifeyears.methods import Array, separation, uncertainty
from lifeyears.methods.life_table import LifeTable
from lifeyears.methods.lifespans.variation import variation
from lifeyears.models.life_tables.findings import Names
from lifeyears.models.life_tables.mortality import SEXES, Mortality
from lifeyears.models.life_tables.source_stacks import CELL, names_of
from lifeyears.models.rows import Piece, as_lists, rows_of
from lifeyears.notes import Notes
from lifeyears.problems import InputError

RADIX = 100_000
BESIDE = ("deaths", "population", "lower", "upper")
_ADULT_AGES = (10, 15)
"""Lifespan variation is also given from these ages, where children's deaths do not rule it."""


@dataclass(frozen=True)
class SourceTables:
    """Tables with the same bands and the same number of the source's own draws."""

    keys: pd.DataFrame
    """A row for each table: its location, year and sex, and whether `bounds_are_rates`."""
    mortality: Mortality
    beside: Mapping[str, Array] = field(default_factory=dict)
    """Those of BESIDE that the source gives, from which draws can be made: tables × ages."""
    is_pooled: bool = False

    @cached_property
    def central(self) -> LifeTable:
        return self.mortality.table[0]

    @property
    def names(self) -> Names:
        return names_of(self.keys)

    def on_bands(
        self, open_age: int | None, abridge: bool, every_start: Array, notes: Notes
    ) -> "SourceTables":
        """As a block's keys ask. No life expectancy changes, and the uncertainty is kept."""
        ages = self.mortality.ages
        if open_age is not None and open_age > ages[-1] and open_age in every_start:
            for place in self.keys["location"].unique():
                notes.add(f"A table ends at age {ages[-1]:g}, before `open_age`.", place)
        elif open_age is not None and open_age not in ages[1:]:
            nearest = ages[1:][np.abs(ages[1:] - open_age).argmin()]
            raise InputError(
                f"`open_age` is {open_age}, but {self.names.of(0)} cannot be closed there: it "
                f"needs an age at which a band starts, after the first. Try open_age = {nearest:g}."
            )
        is_kept = ages <= (open_age or np.inf)
        if abridge:
            widths = np.diff(ages, prepend=-np.inf, append=ages[-1] + 1)
            is_within = (widths[:-1] == 1) & (widths[1:] == 1) & (ages % 5 > 0) & (ages > 1)
            is_kept &= ~is_within | (ages == open_age)
            is_kept[-1] |= is_kept.sum() == 1
        if is_kept.all():
            return self
        mortality = self.mortality.abridged(ages[is_kept])
        keys = self.keys.assign(bounds_are_rates=True)
        table = mortality.table[0]
        return SourceTables(keys, mortality, self._counts_on(table) | self._bounds_on(table))

    def rows(self) -> Piece:
        table, draws = self.central, self.mortality.table[1:]
        columns: dict[str, Any] = dict.fromkeys(
            (*BESIDE, "bounded", "probability_draws", "years_lived_draws")
        )
        if "lower" in self.beside:
            kinds = pa.array(["death_probability", "death_rate"])
            is_rate = self.keys["bounds_are_rates"].to_numpy(int).repeat(len(table.ages))
            columns["bounded"] = kinds.take(
                pa.array(is_rate, mask=np.isnan(self.beside["lower"]).ravel())
            )
        if self.mortality.count > 1:
            columns["probability_draws"] = as_lists(draws.death_probability)
            columns["years_lived_draws"] = as_lists(draws.years_lived)
        return STAGED_LIFE_TABLES, self._keyed(
            table.ages,
            age_end=np.append(table.ages[1:], np.nan),
            death_rate=table.death_rate,
            death_probability=table.death_probability,
            survivors=RADIX * table.survivors,
            person_years=RADIX * table.person_years,
            life_expectancy=table.life_expectancy,
            years_lived=table.years_lived,
            is_pooled=self.is_pooled,
            has_draws=self.mortality.count > 1,
            **columns | dict(self.beside),
        )

    def variation(self) -> Piece:
        ages = self.central.ages
        starts = [0, *(1 + np.flatnonzero(np.isin(ages[1:-1], _ADULT_AGES)))]
        measures = [variation(self.central, start) for start in starts]
        columns = {name: np.stack([each[name] for each in measures], -1) for name in measures[0]}
        return LIFESPAN_VARIATION, self._keyed(ages[starts], **columns)

    def summary(self) -> pd.DataFrame:
        """A row for each table, with what is compared between tables."""
        deaths = self.beside["deaths"].sum(axis=1) if "deaths" in self.beside else np.nan
        return (
            self.keys[CELL]
            .astype({"location": "str", "sex": "str"})
            .assign(
                first_age=self.central.ages[0],
                life_expectancy=self.central.life_expectancy[:, 0],
                deaths=deaths,
            )
        )

    def _keyed(self, ages: Array, **columns: Any) -> pa.Table:
        table = np.arange(len(self.keys)).repeat(len(ages))
        keys = {name: pa.array(np.asarray(self.keys[name])).take(table) for name in CELL}
        rows = rows_of({"table": range(len(self.keys)), "age_start": ages}, **keys, **columns)
        return rows.drop_columns("table")

    def _counts_on(self, table: LifeTable) -> dict[str, Array]:
        """Deaths add up. The population is that which gives them the wider band's own rate."""
        if "deaths" not in self.beside or "population" not in self.beside:
            return {}
        starts, rate = self.central.ages.searchsorted(table.ages), table.death_rate
        deaths, people = (np.add.reduceat(self.beside[name], starts, 1) for name in BESIDE[:2])
        np.divide(deaths, rate, out=people, where=(deaths > 0) & (rate > 0))
        return {"deaths": deaths, "population": people}

    def _bounds_on(self, table: LifeTable) -> dict[str, Array]:
        """The wider bands' rates, in the tables that lie on the lower and on the upper bounds."""
        if "lower" not in self.beside:
            return {}
        lower = self.beside["lower"]
        upper = self.beside.get("upper", np.full_like(lower, np.nan))
        rates = np.full((2, *table.years_lived.shape), np.nan)
        sides = uncertainty.NORMAL_975 * np.array([-1, 1])
        for at in np.flatnonzero(~np.isnan(lower).all(axis=1)):
            sex, is_rate = (self.keys[name].iat[at] for name in ("sex", "bounds_are_rates"))
            edges = separation.within_bounds(
                self.central[at], lower[at], upper[at], sides, sex, are_rates=is_rate
            )
            rates[:, at] = edges.abridged(table.ages).death_rate
        rate = table.death_rate
        return {"lower": np.minimum(rates[0], rate), "upper": np.maximum(rates[1], rate)}


def pooled_sexes(found: Sequence[SourceTables], notes: Notes) -> Iterator[SourceTables]:
    """Both-sex tables where the source has none, on the ages that the two sexes share."""
    where = {
        key: (part, table)
        for part, each in enumerate(found)
        for table, key in enumerate(zip(*(each.keys[name].tolist() for name in CELL), strict=True))
    }
    pairs: dict[tuple[int, int], list[tuple[int, int]]] = {}
    for (place, year, sex), female in where.items():
        male = where.get((place, year, "male"))
        if sex == "female" and male and (place, year, "both") not in where:
            pairs.setdefault((female[0], male[0]), []).append((female[1], male[1]))
    for parts, rows in pairs.items():
        labels, tables = {"table": range(len(rows))}, np.transpose(rows)
        by_sex = [
            Mortality(found[part].central[None, own], labels)
            for part, own in zip(parts, tables, strict=True)
        ]
        if len(np.intersect1d(by_sex[0].ages, by_sex[1].ages)) > 1:
            notes.add("Both-sex tables pool the two sexes' at 1.05 boys per girl.")
            pooled = Mortality.stacked({"sex": SEXES}, by_sex).both_sexes()
            keys = found[parts[0]].keys.iloc[tables[0]].assign(sex="both")
            yield SourceTables(keys, Mortality(pooled.table[:, 0], labels), is_pooled=True)
