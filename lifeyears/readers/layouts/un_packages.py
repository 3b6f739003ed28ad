"""The UN's files in R's `wpp` packages: a column per period, and the sex in the file's name."""

import re
from pathlib import PurePath

import pandas as pd

from lifeyears.notes import Notes
from lifeyears.project.sources import Source
from lifeyears.readers import labels
from lifeyears.readers.layouts import un
from lifeyears.readers.layouts.layout import Layout, Rows, found_columns, year_columns
from lifeyears.readers.tables.table import Table
from lifeyears.readers.tables.wide import read_wide

_SEXES = {"f": "female", "m": "male", "b": "both"}
_ABOVE_ANY_RATE = 20


def read_rates(table: Table, source: Source, notes: Notes) -> Rows:
    rows, places = _read(table, source, notes)
    # Places close at different ages, and leave the later ones blank.
    rows = rows.dropna(subset="value").rename(columns={"value": "death_rate"})
    return Rows(mortality=rows, places=places)


def read_population(table: Table, source: Source, notes: Notes) -> Rows:
    rows, places = _read(table, source, notes)
    return Rows(indicators=un.total_population(rows, table.name), places=places)


def read_values(table: Table, source: Source, notes: Notes) -> Rows:
    rows, places = _read(table, source, notes)
    series = "life_expectancy" if _is_named(table, "e0") else None
    return Rows(indicators=rows.assign(series=series), places=places)


def read_locations(table: Table, source: Source, notes: Notes) -> Rows:
    rows = table.read({"code": "country_code", "name": "name", "kind": "location_type"})
    _, places = un.located(rows.replace({"kind": {"4": "country"}}), table.name)
    return Rows(places=places)


def _read(table: Table, source: Source, notes: Notes) -> tuple[pd.DataFrame, pd.DataFrame]:
    text = found_columns(table, code=("country_code",), name=("name", "country"), age=("age",))
    periods = {re.sub(r"^\D+", "", column): column for column in year_columns(table)}
    wide, places = un.located(read_wide(table, text, periods).drop(columns="row"), table.name)
    if "age" in wide:
        wide = wide.assign(**labels.age_bands(wide.pop("age"), table.name))
    rows = wide.melt([name for name in wide if name not in periods], list(periods), "period")
    return un.dated(rows, table, source, notes).assign(**_sex(table)), places


def _sex(table: Table) -> dict[str, str]:
    pattern = r"(?i)(?<![a-z])(?:mx|e0|pop)_?([fmb])(?:t|proj[a-z]*)?(?![a-z])"
    letters = re.findall(pattern, table.name)
    return {"sex": _SEXES[letters[-1].lower()]} if letters else un.sex_in(table.name)


def _is_named(table: Table, start: str) -> bool:
    return any(part.casefold().startswith(start) for part in PurePath(table.name).parts)


def _is_by_period(table: Table) -> bool:
    """The World Bank's tables also have a "Country Code", but of letters."""
    return bool(
        table.has("country_code")
        and table.find("name", "country")
        and year_columns(table)
        and table.read({"code": "country_code"})["code"].dropna().str.isdigit().all()
    )


def _is_population(table: Table) -> bool:
    if _is_named(table, "pop") or _is_named(table, "mx") or not table.has("age"):
        return _is_named(table, "pop")
    first = next(iter(year_columns(table)))
    return bool(table.read({}, {"value": first})["value"].max() > _ABOVE_ANY_RATE)


LAYOUTS = [
    Layout(
        "UN population file",
        lambda table: _is_by_period(table) and _is_population(table),
        read_population,
        un.LICENCE,
        has_life_tables=False,
    ),
    Layout(
        "UN rate file",
        lambda table: table.has("age") and _is_by_period(table),
        read_rates,
        un.LICENCE,
    ),
    Layout(
        "UN life expectancy file",
        lambda table: _is_named(table, "e0") and _is_by_period(table),
        read_values,
        un.LICENCE,
        has_life_tables=False,
    ),
    Layout("UN values by period", _is_by_period, read_values, un.LICENCE, has_life_tables=False),
    Layout(
        "UN locations",
        lambda table: table.has("name", "country_code", "location_type"),
        read_locations,
        un.LICENCE,
    ),
]
