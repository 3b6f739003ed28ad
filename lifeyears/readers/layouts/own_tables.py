"""Users' own life tables and indicators, under the headers that docs/sources.md gives."""

import re
from functools import reduce

import pandas as pd

from lifeyears.notes import Notes
from lifeyears.problems import InputError, listed
from lifeyears.project.sources import Source
from lifeyears.readers import labels
from lifeyears.readers.labels.places import aggregates_among, locate
from lifeyears.readers.layouts.layout import (
    MORTALITY_VALUES,
    Layout,
    Rows,
    chosen_series,
    found_columns,
    looks_scaled,
    rates_per,
)
from lifeyears.readers.layouts.series_tables import read_series, value_columns
from lifeyears.readers.tables.table import Table

_CODES = ("iso3", "iso3c", "iso3_code", "iso_code", "iso", "country_code")
_PLACES = ("location", *_CODES, "country", "country_name", "entity")
_AGES = ("age", "age_start", "age_group", "age_band")
_SYMBOLS = {
    "death_rate": ("mx", "nmx", "mortality_rate"),
    "death_probability": ("qx", "nqx"),
    "years_lived": ("ax", "nax"),
    "life_expectancy": ("ex",),
    "population": ("pop", "exposure"),
}
# Only their case tells these two apart.
_CASED_SYMBOLS = {"survivors": r"l_?\(?x\)?", "person_years": r"n?_?L_?\(?x\)?"}
_SCALED = ["death_rate", "death_probability", "lower", "upper"]


def read_life_table(table: Table, source: Source, notes: Notes) -> Rows:
    if not (numbers := mortality_columns(table)):
        raise InputError(
            f"{table.name} has the columns {listed(table.header, 20)}. A life table needs "
            "death_rate, or death_probability, or deaths and population."
        )
    text = found_columns(
        table, year=("year", "period"), sex=("sex", "gender"), age=(*_AGES, "x"), draw=("draw",)
    )
    rows = table.read(text | place_columns(table), numbers)
    rows = labels.without_all_ages(rows, "age", table.name, notes)
    rows = _located(rows, table, source, notes).assign(**labels.age_bands(rows["age"], table.name))
    if "year" in rows:
        rows["year"] = labels.years(rows["year"], table.name)
    if "sex" in rows:
        rows["sex"] = labels.sexes(rows["sex"], table.name)
    if people := rates_per(source):
        rows = rows.assign(**rows.filter(_SCALED) / people)
    else:
        _refuse_scaled_rates(rows, table)
    if "deaths" in rows and "population" in rows:
        rows["population"] = _in_persons(rows, table, people)
    return Rows(mortality=rows.drop(columns=["row", "age"]), places=_aggregates(rows, source))


def read_indicator(table: Table, source: Source, notes: Notes) -> Rows:
    rows = read_series(table, place_columns(table), chosen_series(source), notes)
    rows = _located(rows, table, source, notes)
    return Rows(indicators=rows, places=_aggregates(rows, source))


def place_columns(table: Table) -> dict[str, str]:
    """The columns that name places, codes before names. `location` is always taken alone."""
    found = found_columns(table, **{name: (name,) for name in _PLACES})
    return {"location": found["location"]} if "location" in found else found


def mortality_columns(table: Table) -> dict[str, str]:
    names = {name: (name, *_SYMBOLS.get(name, ())) for name in MORTALITY_VALUES}
    found = found_columns(table, **names)
    if "deaths" in found and "person_years" in found and "survivors" not in found:
        found.setdefault("population", found.pop("person_years"))
    for name, symbol in _CASED_SYMBOLS.items():
        if columns := [column for column in table.header if re.fullmatch(symbol, column)]:
            found.setdefault(name, columns[0])
    return found


def has_mortality(table: Table) -> bool:
    """Any table of people may have a population or bounds; these columns are about dying."""
    return bool(mortality_columns(table).keys() - {"population", "person_years", "lower", "upper"})


def _located(rows: pd.DataFrame, table: Table, source: Source, notes: Notes) -> pd.DataFrame:
    if not (columns := list(place_columns(table))):
        return rows
    names = reduce(pd.Series.fillna, (rows[column] for column in columns))
    located = locate(names, table.name, notes, countries=source.countries)
    return rows.drop(columns=columns).assign(location=located)


def _aggregates(rows: pd.DataFrame, source: Source) -> pd.DataFrame | None:
    if source.countries and "location" in rows:
        return aggregates_among(rows["location"].unique())
    return None


def _refuse_scaled_rates(rows: pd.DataFrame, table: Table) -> None:
    if "death_rate" in rows and (high := rows[looks_scaled(rows)]).size:
        worst = high.loc[high["death_rate"].idxmax()]
        people = 100_000 if worst["death_rate"] > 2_000 else 1_000
        raise InputError(
            f"{table.name} has a death_rate of {worst['death_rate']:g} at age {worst['age']} "
            f"(data row {worst['row']}), so its rates look like per {people:,}. Say how many "
            f"people they are per, with rates_per = {people}, or correct the row."
        )


def _in_persons(rows: pd.DataFrame, table: Table, people: float | None) -> pd.Series:
    """The population, which in thousands makes the deaths a rate per 1,000."""
    counted = rows[rows["age_start"] < 90].dropna(subset=["deaths", "population"])
    deaths, population = counted["deaths"].sum(), counted["population"].sum()
    if not 0 < population < 2 * deaths:
        return rows["population"]
    if people and people * population >= 2 * deaths:
        return people * rows["population"]
    raise InputError(
        f"{table.name} has {deaths:,.0f} deaths among {population:,.0f} people under 90, so its "
        "population looks like thousands. Say so with rates_per = 1000, or give it in persons."
    )


def _is_life_table(table: Table) -> bool:
    if has_mortality(table):
        return bool(table.find(*_AGES, "x"))
    # With nothing beside it, a column called "age" is an indicator's values.
    return bool(table.find(*_AGES) and place_columns(table) and len(value_columns(table)) > 1)


def _is_indicator(table: Table) -> bool:
    return bool(place_columns(table)) or (table.has("year") and len(table.header) == 2)


LIFE_TABLE = Layout("own life table", _is_life_table, read_life_table)
INDICATOR = Layout("own indicator", _is_indicator, read_indicator, has_life_tables=False)
