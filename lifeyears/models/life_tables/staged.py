"""Staged life tables back as arrays, with the draws that their source's uncertainty allows."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from lifeyears.methods import separation, uncertainty
from lifeyears.methods.life_table import LifeTable
from lifeyears.notes import Notes


@dataclass(frozen=True)
class Sampling:
    """How many draws a project makes, and the seed of every stream."""

    draws: int
    seed: int


def central_table(rows: pd.DataFrame) -> LifeTable:
    """One table, from its rows of `staging.life_tables` in order of age."""
    return LifeTable(
        *(rows[name].to_numpy(float) for name in ("age_start", "death_probability", "years_lived"))
    )


def drawn_tables(rows: pd.DataFrame, sampling: Sampling, notes: Notes) -> LifeTable | None:
    """One table's draws, stacked: the source's own, else from counts, else from bounds."""
    central = central_table(rows)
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
        random = uncertainty.stream(sampling.seed, "deaths", source, location, year, sex)
        deaths, population = rows["deaths"].to_numpy(), rows["population"].to_numpy()
        rates = uncertainty.rates_from_counts(deaths, population, sampling.draws, random)
        return separation.with_rates(central, rates, sex)

    if rows["bounded"].notna().any():
        random = uncertainty.stream(sampling.seed, "bounds", source, location, year)
        bounded = rows["bounded"].dropna().iat[0]
        value, lower, upper = (rows[name].to_numpy(float) for name in (bounded, "lower", "upper"))
        values = uncertainty.within_bounds(
            value,
            lower,
            upper,
            random.standard_normal(sampling.draws),
            is_probability=bounded == "death_probability",
        )
        if bounded == "death_rate":
            return separation.with_rates(central, values, sex)
        return separation.with_probabilities(central, values, sex)
    return None
