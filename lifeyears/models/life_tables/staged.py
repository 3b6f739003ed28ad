"""Staged life tables as `Mortality`, with the draws that their source's uncertainty allows."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from lifeyears.methods import Indices, separation, uncertainty
from lifeyears.methods.life_table import LifeTable
from lifeyears.models.drawn import Sampling
from lifeyears.models.life_tables.mortality import Mortality
from lifeyears.notes import Notes

_COLUMNS = ("death_probability", "years_lived")

TableRows: TypeAlias = Mapping[str, Any] | pd.DataFrame
"""One table's rows of `staging.life_tables`, in order of age."""


def central_tables(rows: pd.DataFrame, positions: Indices) -> Mortality:
    """The tables whose rows of `staging.life_tables` are at these positions: tables × ages."""
    ages = rows["age_start"].to_numpy(float)[positions[0]]
    columns = (rows[name].to_numpy(float)[positions[None]] for name in _COLUMNS)
    return Mortality(LifeTable(ages, *columns), {"table": range(len(positions))})


def tables_by(rows: pd.DataFrame, key: Sequence[str]) -> Iterator[tuple[Any, TableRows]]:
    """Each table's key and rows, as plain arrays: a data frame costs more than the draws do."""
    columns = {name: rows[name].to_numpy() for name in rows.columns}
    for labels, positions in sorted(rows.groupby(list(key)).indices.items()):
        yield labels, {name: values[positions] for name, values in columns.items()}


def staged_table(rows: TableRows, sampling: Sampling, notes: Notes) -> Mortality:
    """One table with its draws."""
    central = LifeTable(*(np.asarray(rows[name], float) for name in ("age_start", *_COLUMNS)))
    draws = _draws(central, rows, sampling, notes)
    return Mortality(central[None]).with_draws(draws) if draws else Mortality(central[None])


def _draws(
    central: LifeTable, rows: TableRows, sampling: Sampling, notes: Notes
) -> LifeTable | None:
    """The source's own draws, else draws from its counts, else from its bounds."""
    source, location, year, sex = (
        np.asarray(rows[name])[0] for name in ("source", "location", "year", "sex")
    )

    if pd.notna(rows["probability_draws"]).all():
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

    deaths, population = (np.asarray(rows[name], float) for name in ("deaths", "population"))
    if not np.isnan(deaths).any() and deaths[-1] > 0:
        random = sampling.stream("deaths", source, location, year, sex)
        rates = uncertainty.rates_from_counts(deaths, population, sampling.draws, random)
        return separation.with_rates(central, rates, sex)

    bounded = np.asarray(rows["bounded"])
    if (is_bounded := pd.notna(bounded)).any():
        random = sampling.stream("bounds", source, location, year)
        are_rates = bounded[is_bounded][0] == "death_rate"
        lower, upper = (np.asarray(rows[name], float) for name in ("lower", "upper"))
        deviates = random.standard_normal(sampling.draws)
        return separation.within_bounds(central, lower, upper, deviates, sex, are_rates=are_rates)
    return None
