"""Columns that a group file has to spare, which show whether it is read as it was meant."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from lifeyears.notes import Notes
from lifeyears.problems import counted
from lifeyears.readers.tables.table import Table
from lifeyears.spelling import names_years, plain, year_of

_HEADERS = {
    "death_rate": ("death_rate", "mortality_rate", "crude_rate", "mx", "nmx"),
    "deaths": ("deaths",),
    "expectancy": ("life_expectancy", "ex"),
}
_PROBABILITY = ("qx", "nqx", "q", "deathprobability", "probabilityofdying", "probabilityofdeath")
_FEW_DEATHS = 20
_ABOVE_THE_POPULATION = 2


def stated_expectancy(table: Table) -> pd.Series | float:
    """The file's own life expectancy in each row, if it has any."""
    column = table.find(*_HEADERS["expectancy"])
    return _numbers(table, column)[0] if column else np.nan


def stated_year(table: Table) -> pd.Series | float:
    """Each row's year, if the file has a column of them."""
    for column in filter(None, [table.find("year"), *filter(names_years, table.header)]):
        labels = table.read({"year": table.header.index(column)})["year"].dropna()
        years = labels.map({label: year_of(label) for label in labels.unique()}).astype(float)
        if years.between(1700, 2300).mean() > 0.5:  # "Years lived" has a year's header too.
            return years
    return np.nan


def compare_rates(table: Table, rows: pd.DataFrame, named: Mapping[str, str], notes: Notes) -> None:
    """Warn where a file's deaths, population and rate do not agree, in any unit of the rate."""
    for key, others in (("death_rate", _PROBABILITY), ("death_probability", ("mx", "nmx"))):
        if "deaths" not in named and plain(named.get(key, "")) in others:
            other = "death_probability" if key == "death_rate" else "death_rate"
            notes.warn(
                "implausible_age_pattern",
                f'`{key}` is the column "{named[key]}", which usually holds the `{other}`. A '
                "probability of dying is for the whole band, and a rate is for one year.",
            )
    if "population" not in rows or "death_probability" in named:
        return
    spare = "death_rate" if "deaths" in named else "deaths"
    if not (column := named.get(spare) or table.find(*_HEADERS[spare])):
        return
    stated, step = _numbers(table, column)
    people = rows["population"]
    derived = rows["deaths"] / people if "deaths" in named else rows["death_rate"] * people
    deaths = rows["deaths"] if "deaths" in named else stated
    pairs = pd.DataFrame({"stated": stated, "derived": derived, "deaths": deaths}, rows.index)
    pairs = pairs[(pairs["deaths"] >= _FEW_DEATHS) & (pairs > 0).all(axis=1) & (people > 0)]
    if pairs.empty:
        return
    pairs["derived"] *= 10 ** np.round(np.log10(pairs["stated"] / pairs["derived"]).median())
    rounding = (
        step
        if "deaths" in named
        else pairs["derived"] * _step(rows["death_rate"]) / rows["death_rate"]
    )
    excess = (pairs["stated"] - pairs["derived"]).abs() - 0.05 * pairs["derived"] - rounding
    if (count := int((excess > 0).sum())) > 0:
        worst = (excess / pairs["derived"]).idxmax()
        source = (
            "`deaths` over `population`" if "deaths" in named else "the rate times `population`"
        )
        notes.warn(
            "rates_disagree",
            f'Column "{column}" in {table.name} disagrees with {source} in '
            f"{counted(count, 'row')}: data row {rows['row'][worst]} has "
            f"{pairs['stated'][worst]:.5g} for {pairs['derived'][worst]:.5g}. Check that `columns` "
            "names the right ones.",
        )


def compare_sample_sizes(rows: pd.DataFrame, file: str, notes: Notes) -> None:
    """Warn where `sample_size` is no count. Beside rates, the population may be none either."""
    size = rows["sample_size"]
    if "deaths" in rows and (size > _ABOVE_THE_POPULATION * rows["population"]).mean() > 0.1:
        fault = "is far above the population. Give the count of respondents, without weights"
    elif size.between(0, 1, "neither").any():
        fault = "is below 1. Give the count of respondents, and not thousands of them"
    else:
        return
    notes.warn("doubtful_scale", f"In some rows of {file}, `sample_size` {fault}.")


def _numbers(table: Table, column: str) -> tuple[pd.Series, float]:
    """A column that nobody asked for may hold anything. Also the unit of its last digit."""
    cells = table.read({"cell": table.header.index(table.require(column))})["cell"].astype("str")
    numbers = pd.to_numeric(
        cells.str.replace(",", ".") if table.decimal == "," else cells, "coerce"
    )
    return numbers.astype(float), _step(numbers)


def _step(numbers: pd.Series) -> float:
    values = numbers.dropna().to_numpy(float)
    places = (n for n in range(7) if np.allclose(values, values.round(n), rtol=1e-9, atol=0))
    return 10.0 ** -next(places, 9)
