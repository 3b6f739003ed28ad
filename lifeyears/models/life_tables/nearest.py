"""The life tables that meet a survey, with their draws."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from lifeyears.methods import Array
from lifeyears.methods.life_table import LifeTable, female_share
from lifeyears.models.drawn import CERTAIN, MORTALITY, Drawn, Sources
from lifeyears.models.life_tables.staged import Sampling, central_table, drawn_tables
from lifeyears.models.surveys.tally import SEXES, Profile
from lifeyears.notes import Notes


@dataclass(frozen=True)
class Mortality:
    """One place's tables, shaped (the central table, then its draws) × sexes × ages."""

    location: str
    year: int
    sexes: tuple[str, ...]
    table: LifeTable
    sources: Sources = CERTAIN

    @property
    def axes(self) -> dict[str, Sequence[str] | Array]:
        """The labels of what `years` returns."""
        sexes = (*SEXES, "both") if self.sexes == SEXES else self.sexes
        return {"sex": sexes, "age_start": self.table.ages}

    @cached_property
    def life_expectancy(self) -> Drawn:
        return self.years(Drawn(np.ones(1)))

    def free_of(self, poverty: Profile, measure: str = "poor") -> Drawn:
        """Poverty-free life expectancy, or with `gap` or `severity` its adjusted forms."""
        share = poverty.share(self.sexes, self.table.ages, measure)
        return self.years(Drawn(1 - share.values, share.sources))

    def years(self, weight: Drawn) -> Drawn:
        """Sullivan's method for each sex, and the two weighted by their survivors for both."""
        years = self.table.sullivan(weight.values)
        if self.sexes == SEXES:
            both = self._female_share * years[:, 0] + (1 - self._female_share) * years[:, 1]
            years = np.concatenate([years, both[:, None]], axis=1)
        return Drawn(years, self.sources | weight.sources)

    def central(self) -> "Mortality":
        return Mortality(self.location, self.year, self.sexes, self.table[:1])

    def of_sex(self, sex: str) -> "Mortality":
        table = self.table[:, [self.sexes.index(sex)]]
        return Mortality(self.location, self.year, (sex,), table, self.sources)

    @cached_property
    def _female_share(self) -> Array:
        return female_share(self.table[:, 0], self.table[:, 1])


class NearestTables:
    """The rows of sql/staging/pfle_life_tables.sql, as `Mortality` on demand."""

    def __init__(self, rows: pd.DataFrame, sampling: Sampling, notes: Notes) -> None:
        self.rows, self.sampling, self.notes = rows, sampling, notes
        self._positions = rows.groupby(["source", "location", "wanted_year"]).indices
        self._made: dict[tuple[str, str, int], Mortality] = {}

    def get(self, source: str, location: str, year: int) -> Mortality | None:
        key = (source, location, year)
        if key in self._positions and key not in self._made:
            self._made[key] = self._mortality(self.rows.iloc[self._positions[key]], *key[:2])
        return self._made.get(key)

    def _mortality(self, rows: pd.DataFrame, source: str, location: str) -> Mortality:
        """The two sexes' tables on the same bands; else whichever the source has."""
        sex_of_row = rows["sex"].to_numpy()
        found = set(sex_of_row)
        sexes = SEXES if found >= set(SEXES) else tuple(sorted(found))
        if sexes != SEXES:
            self.notes.add(f"{source} has tables for {' and '.join(sexes)} only.", location)
        by_sex = [rows[sex_of_row == sex] for sex in sexes]
        central = [central_table(each) for each in by_sex]
        drawn = [drawn_tables(each, self.sampling, self.notes) for each in by_sex]
        open_age = min(each.ages[-1] for each in central)
        ages = central[0].closed_at(open_age).ages

        count = 1 + self.sampling.draws if any(drawn) else 1
        probability, years_lived = np.empty((2, count, len(sexes), len(ages)))
        for sex, (table, draws) in enumerate(zip(central, drawn, strict=True)):
            for part, given in ((slice(1), table), (slice(1, None), draws or table)):
                closed = given.closed_at(open_age)
                probability[part, sex] = closed.death_probability
                years_lived[part, sex] = closed.years_lived
        stack = LifeTable(ages, probability, years_lived)
        sources = MORTALITY if any(drawn) else CERTAIN
        return Mortality(location, int(rows["year"].iat[0]), sexes, stack, sources)
