"""The known layouts of life tables and indicators, and the reading of a source's files."""

from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from lifeyears.notes import Notes
from lifeyears.problems import InputError, Problems, listed, suggestion
from lifeyears.project.sources import IndicatorSource, LifeTableSource, Source
from lifeyears.readers import own_tables, who_export, world_bank
from lifeyears.readers.files import opening
from lifeyears.readers.layout import MORTALITY_KEY, MORTALITY_VALUES, Layout, Rows
from lifeyears.readers.places import place_name
from lifeyears.readers.table import Table

# The first that recognises a table reads it.
LAYOUTS = [
    who_export.LAYOUT,
    world_bank.BULK,
    world_bank.COUNTRIES,
    own_tables.LIFE_TABLE,
    own_tables.INDICATOR,
]


class Origin(NamedTuple):
    """What was read from a file, for `marts.sources`."""

    file: Path
    layout: str
    row_count: int
    licence: str | None = None


@dataclass(frozen=True)
class Reading:
    rows: pd.DataFrame
    places: pd.DataFrame
    origins: list[Origin]


def recognise(table: Table) -> Layout | None:
    return next((layout for layout in LAYOUTS if layout.recognises(table)), None)


def read_mortality(source: LifeTableSource, files: list[Path], notes: Notes) -> Reading:
    found, origins = _read_all(source, files, notes)
    if not (parts := [each.mortality for each in found if each.mortality is not None]):
        raise InputError(f"{_described(origins)}, which holds no life table.")
    rows = pd.concat(parts, ignore_index=True)
    if source.years:
        if absent := sorted(set(source.years) - set(rows["year"].unique())):
            raise InputError(
                f"`years` asks for {listed(absent)}, but the files hold "
                f"{listed(sorted(rows['year'].unique()), 20)}."
            )
        rows = rows[rows["year"].isin(source.years)]
    rows = rows.reindex(columns=[*MORTALITY_KEY, "age_end", *MORTALITY_VALUES])
    return Reading(rows, _places(rows, found), origins)


def read_indicator(source: IndicatorSource, files: list[Path], notes: Notes) -> Reading:
    found, origins = _read_all(source, files, notes)
    if not (parts := [each.indicators for each in found if each.indicators is not None]):
        raise InputError(f"{_described(origins)}, which holds no indicator.")
    rows = pd.concat(parts).reindex(columns=["series", "location", "year", "sex", "value"])
    rows = _one_series(rows, source.code).dropna(subset="value")
    rows = rows.assign(sex=rows["sex"].astype("str").fillna("both")).drop_duplicates()
    if rows.empty:
        raise InputError(f"{listed(file.name for file in files)} has no values.")
    if (clashes := rows[rows.duplicated(["location", "year", "sex"], keep=False)]).size:
        first = clashes.sort_values(["location", "year", "sex"]).iloc[:2]
        location, year = first.iloc[0][["location", "year"]]
        raise InputError(
            f"{location}{'' if pd.isna(year) else f' in {year:.0f}'} has two values, "
            f"{listed(first['value'])}; {len(clashes)} rows conflict in all. Keep one of each."
        )
    return Reading(rows, _places(rows, found), origins)


def _read_all(source: Source, files: list[Path], notes: Notes) -> tuple[list[Rows], list[Origin]]:
    problems, found, origins = Problems(), [], []
    with opening(source) as opener:
        for file in files:
            with problems.gather():
                tables = opener.tables(file)
                known = [(table, layout) for table in tables if (layout := recognise(table))]
                if not known:
                    raise InputError(_unrecognised(file, tables))
                found += [layout.read(table, source, notes) for table, layout in known]
                names = listed(dict.fromkeys(layout.name for _, layout in known))
                row_count = sum(table.count() for table, _ in known)
                origins.append(Origin(file, names, row_count, known[0][1].licence))
    problems.raise_any()
    return found, origins


def _one_series(rows: pd.DataFrame, code: str | None) -> pd.DataFrame:
    series = list(rows["series"].dropna().unique())
    if code and series:
        rows = rows[rows["series"].str.casefold() == code.casefold()]
        if rows.empty:
            raise InputError(f'the files hold no series "{code}". {suggestion(code, series)}')
    elif len(series) > 1:
        raise InputError(f"the files hold several series: {listed(series)}. Pick one with `code`.")
    return rows.drop(columns="series")


def _places(rows: pd.DataFrame, found: list[Rows]) -> pd.DataFrame:
    """Every place in the rows, with whatever any of the files says of it."""
    columns = ["location", "name", "region", "income_group", "is_aggregate"]
    present = pd.DataFrame({"location": rows["location"].unique()})
    described = pd.concat([present, *(each.places for each in found if each.places is not None)])
    places = present.join(
        described.reindex(columns=columns).groupby("location").first(), "location"
    )
    return places.assign(
        name=places["name"].astype("str").fillna(places["location"].map(place_name)),
        is_aggregate=places["is_aggregate"].eq(True),
    )


def _described(origins: list[Origin]) -> str:
    return listed(f"{origin.file.name} was read as {origin.layout}" for origin in origins)


def _unrecognised(file: Path, tables: list[Table]) -> str:
    columns = listed(column for table in tables for column in table.header if column)
    return (
        f"{file.name} is in no known layout: its columns are {columns}. A life table of your own "
        "needs location, year, sex, age and death_rate; an indicator, location and a value."
    )
