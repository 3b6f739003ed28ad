"""Values by place, in any of the shapes that people give them: long, or a column for each year."""

import re
from collections.abc import Mapping

import pandas as pd

from lifeyears.notes import Notes
from lifeyears.problems import InputError, listed
from lifeyears.readers import labels
from lifeyears.readers.layouts.layout import found_columns
from lifeyears.readers.tables.table import Table
from lifeyears.readers.tables.wide import read_wide
from lifeyears.spelling import plain, year_of

# Columns that describe a place or a series, and so are never the value.
_DESCRIPTIONS = frozenset(
    """code continent country countrycode countryname entity flag footnote income incomegroup
    indicator indicatorcode indicatorname iso iso2 iso2c iso3 iso3c iso3code isocode location name
    note notes region series seriescode seriesname source time timecode unit yearcode
    """.split()  # noqa: SIM905
)


def read_series(
    table: Table, places: Mapping[str, str], code: str | None, notes: Notes
) -> pd.DataFrame:
    """`value`, the `places` columns, and those of `series`, `year` and `sex` that the table has."""
    text = _keys(table) | dict(places)
    if years := year_columns(table):
        wide = read_wide(table, text, {str(year): column for column, year in years.items()})
        rows = wide.melt(list(text), list(map(str, years.values())), "year", "value")
    else:
        column = _value_column(table, code, "series" in text, notes)
        rows = table.read(text, {"value": column}).drop(columns="row")
    rows = rows.dropna(subset="value")
    if "year" in rows:
        rows["year"] = labels.years(rows["year"], table.name)
    if "sex" in rows:
        rows["sex"] = labels.sexes(rows["sex"], table.name)
    return rows


def year_columns(table: Table) -> dict[str, int]:
    """The columns headed 2010, `2010 [YR2010]` as DataBank has it, or X2010 as R does."""
    if "year" in _keys(table):
        return {}
    found = {
        column: year_of(re.sub(r"(?i)^(x|y|yr)_?|\W*\[?yr\d+\W*$", "", column))
        for column in table.header
    }
    return {column: year for column, year in found.items() if year}


def value_columns(table: Table) -> list[str]:
    """The columns that may hold the values of a long table."""
    keys = _keys(table).values()
    others = [column for column in table.header if column and column not in keys]
    places = ("location", "country", "countryname", "countrycode", "entity", "iso3")
    return [column for column in others if plain(column) not in _DESCRIPTIONS] or [
        column for column in others if plain(column) not in places
    ]


def coded_column(table: Table, code: str) -> str | None:
    """The column that `code` names, also where DataBank heads it "Population [SP.POP.TOTL]"."""
    bracketed = (each for each in table.header if each.casefold().endswith(f"[{code.casefold()}]"))
    return table.find(code) or next(bracketed, None)


def _keys(table: Table) -> dict[str, str]:
    return found_columns(
        table,
        series=("Indicator Code", "Series Code", "series", "indicator", "Series Name"),
        year=("year", "time", "period"),
        sex=("sex", "gender"),
    )


def _value_column(table: Table, code: str | None, has_series: bool, notes: Notes) -> str:
    if code and (column := coded_column(table, code)):
        return column
    columns = value_columns(table)
    if len(columns) == 1:
        if code and not has_series and plain(columns[0]) != "value":
            notes.warn(
                "unknown_name", f'{table.name} has no column "{code}", so "{columns[0]}" was used.'
            )
        return columns[0]
    if (value := table.find("value")) and (has_series or not code):
        return value
    if code:
        return table.require(code)
    raise InputError(
        f"{table.name} should have one column of values, and has {listed(columns, 20) or 'none'}. "
        "Name the one to use with `code`."
    )
