"""Poverty-free life expectancy: replicate i of a survey meets draw i of mortality."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from lifeyears.methods import Array, uncertainty
from lifeyears.methods.life_table import LifeTable, female_share
from lifeyears.models.mortality_draws import Sampling, central_table, drawn_tables
from lifeyears.models.poverty_bootstrap import SEXES, Totals
from lifeyears.models.stacks import long_table
from lifeyears.notes import Notes

_UNCERTAINTY = {
    (False, False): "none",
    (True, False): "survey",
    (False, True): "mortality",
    (True, True): "both",
}


@dataclass(frozen=True)
class Mortality:
    """One sex's life table, and its draws if its source has any uncertainty."""

    central: LifeTable
    draws: LifeTable | None

    def closed_at(self, open_age: float) -> "Mortality":
        return Mortality(
            self.central.closed_at(open_age), self.draws and self.draws.closed_at(open_age)
        )


def choose_year(tables: pd.DataFrame, wanted: int, notes: Notes) -> pd.DataFrame:
    """One place's tables for the year nearest to `wanted`: the earlier on a tie."""
    year = min(tables["year"].unique(), key=lambda each: (abs(each - wanted), each))
    if year != wanted:
        source, location = tables.iloc[0][["source", "location"]]
        notes.add(f"{source} has no life table for {wanted}, so {year}'s was used.", location)
    return tables[tables["year"] == year]


def mortality_by_sex(
    tables: pd.DataFrame, sampling: Sampling, notes: Notes
) -> dict[str, Mortality]:
    """The two sexes' tables of one place and year, on the same bands; else whichever it has."""
    sexes = set(tables["sex"])
    if sexes >= set(SEXES):
        tables = tables[tables["sex"] != "both"]
    else:
        source, location = tables.iloc[0][["source", "location"]]
        notes.add(f"{source} has tables for {' and '.join(sorted(sexes))} only.", location)
    found = {
        sex: Mortality(central_table(rows), drawn_tables(rows, sampling, notes))
        for sex, rows in tables.sort_values("age_start").groupby("sex")
    }
    open_age = min(each.central.ages[-1] for each in found.values())
    return {sex: each.closed_at(open_age) for sex, each in found.items()}


def poverty_free_years(mortality: dict[str, Mortality], replicates: pd.DataFrame) -> pd.DataFrame:
    """PFLE by sex and age, from one line's rows of `staging.poverty_replicates`."""
    central = {sex: each.central for sex, each in mortality.items()}
    drawn = {sex: each.draws or each.central for sex, each in mortality.items()}
    ages = next(iter(central.values())).ages
    poverty = {sex: Totals.of(replicates, sex).prevalence(ages) for sex in mortality}
    from_survey = all(draws is not None for _, draws in poverty.values())
    from_mortality = any(each.draws for each in mortality.values())

    life = _expectancies(central, dict.fromkeys(central, np.zeros_like(ages)))
    estimate = _expectancies(central, {sex: pair[0] for sex, pair in poverty.items()})
    draws = _expectancies(
        drawn, {sex: full if each is None else each for sex, (full, each) in poverty.items()}
    )
    return pd.concat(
        long_table(
            {"age_start": ages},
            sex=sex,
            life_expectancy=life[sex],
            estimate=estimate[sex],
            uncertainty=_UNCERTAINTY[from_survey, from_mortality]
            if draws[sex].ndim > 1
            else "none",
            **(uncertainty.interval(draws[sex]) if draws[sex].ndim > 1 else {}),
        )
        for sex in estimate
    )


def _expectancies(tables: dict[str, LifeTable], poverty: dict[str, Array]) -> dict[str, Array]:
    """Sullivan's method for each sex, and the two weighted by their survivors for both."""
    years = {sex: table.sullivan(1 - poverty[sex]) for sex, table in tables.items()}
    if set(years) == set(SEXES):
        share = female_share(tables["female"], tables["male"])
        years["both"] = share * years["female"] + (1 - share) * years["male"]
    return years
