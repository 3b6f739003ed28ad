"""Each source's life tables for a place, in the year nearest to the one that is wanted."""

from collections.abc import Iterable
from dataclasses import replace

import pandas as pd

from lifeyears.models.drawn import Sampling
from lifeyears.models.life_tables.mortality import SEXES, Mortality
from lifeyears.models.life_tables.staged import staged_table
from lifeyears.models.work import Work
from lifeyears.problems import InputError


class NearestTables:
    """The tables of some places and years, which are drawn on demand."""

    def __init__(self, wanted: Iterable[tuple[str, int]], sampling: Sampling, work: Work) -> None:
        places = pd.DataFrame(sorted(set(wanted)), columns=["location", "wanted_year"])
        first, last = places["location"].iloc[[0, -1]]
        self.rows = work.query(
            "staging/nearest_tables", {"wanted": places}, first_location=first, last_location=last
        )
        self.sampling, self.notes = sampling, work.notes
        self._positions = self.rows.groupby(["source", "location", "wanted_year"]).indices
        self._made: dict[tuple[str, str, int], Mortality] = {}

    def get(self, source: str, location: str, year: int) -> Mortality | None:
        """The two sexes' tables on the same bands; else whichever the source has."""
        key = (source, location, year)
        if key in self._positions and key not in self._made:
            self._made[key] = self._mortality(self.rows.iloc[self._positions[key]], *key[:2])
        return self._made.get(key)

    def _mortality(self, rows: pd.DataFrame, source: str, location: str) -> Mortality:
        sex_of_row = rows["sex"].to_numpy()
        found = set(sex_of_row)
        sexes = SEXES if found >= set(SEXES) else tuple(sorted(found))
        if sexes != SEXES:
            self.notes.add(f"{source} has tables for {' and '.join(sexes)} only.", location)
        parts = [staged_table(rows[sex_of_row == sex], self.sampling, self.notes) for sex in sexes]
        mortality = Mortality.stacked({"sex": sexes}, parts)
        if len(mortality.ages) < 2:
            raise InputError(
                f"in life_tables.{source}, the sexes' tables for {location} have no age bands in "
                "common. Give them the same bands."
            )
        if any(
            len(each.closed_at(mortality.ages[-1]).ages) > len(mortality.ages) for each in parts
        ):
            self.notes.add(
                f"In {source} the sexes have different age bands, so both were abridged to the "
                "ages that they share. No life expectancy changes.",
                location,
            )
        return replace(mortality, location=location, year=int(rows["year"].iat[0]))
