"""Staged life tables as `Mortality`, with the draws that their source's uncertainty allows."""

import numpy as np
import pandas as pd

from lifeyears.methods import Indices, separation, uncertainty
from lifeyears.methods.life_table import LifeTable
from lifeyears.models.drawn import Sampling
from lifeyears.models.life_tables.mortality import Mortality
from lifeyears.notes import Notes

_COLUMNS = ("death_probability", "years_lived")


def central_tables(rows: pd.DataFrame, positions: Indices) -> Mortality:
    """The tables whose rows of `staging.life_tables` are at these positions: tables × ages."""
    ages = rows["age_start"].to_numpy(float)[positions[0]]
    columns = (rows[name].to_numpy(float)[positions[None]] for name in _COLUMNS)
    return Mortality(LifeTable(ages, *columns), {"table": range(len(positions))})


def staged_table(rows: pd.DataFrame, sampling: Sampling, notes: Notes) -> Mortality:
    """One table with its draws, from its rows in order of age."""
    central = LifeTable(*(rows[name].to_numpy(float) for name in ("age_start", *_COLUMNS)))
    draws = _draws(central, rows, sampling, notes)
    return Mortality(central[None]).with_draws(draws) if draws else Mortality(central[None])


def _draws(
    central: LifeTable, rows: pd.DataFrame, sampling: Sampling, notes: Notes
) -> LifeTable | None:
    """The source's own draws, else draws from its counts, else from its bounds."""
    source, location, year, sex = (
        rows[name].iat[0] for name in ("source", "location", "year", "sex")
    )

    if rows["probability_draws"].notna().all():
        given = LifeTable(
            central.ages,
            np.stack(rows["probability_draws"].tolist(), axis=-1),
            np.stack(rows["years_lived_draws"].tolist(), axis=-1),
        )
        if (count := len(given.years_lived)) < sampling.draws:
            notes.add(f"{source} has {count} draws, which were cycled to make {sampling.draws}.")
        elif count > sampling.draws:
            notes.add(f"{source} has {count} draws, of which the first {sampling.draws} were used.")
        return given[np.arange(sampling.draws) % count]

    if rows["deaths"].notna().all() and rows["deaths"].iat[-1] > 0:
        random = sampling.stream("deaths", source, location, year, sex)
        deaths, population = rows["deaths"].to_numpy(), rows["population"].to_numpy()
        rates = uncertainty.rates_from_counts(deaths, population, sampling.draws, random)
        return separation.with_rates(central, rates, sex)

    if rows["bounded"].notna().any():
        random = sampling.stream("bounds", source, location, year)
        are_rates = rows["bounded"].dropna().iat[0] == "death_rate"
        lower, upper = (rows[name].to_numpy(float) for name in ("lower", "upper"))
        deviates = random.standard_normal(sampling.draws)
        return separation.within_bounds(central, lower, upper, deviates, sex, are_rates=are_rates)
    return None
