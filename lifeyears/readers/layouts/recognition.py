"""The known layouts of life tables and indicators, and the reading of a file in any of them."""

import re
from dataclasses import dataclass, replace
from pathlib import Path

import pandas as pd

from lifeyears.notes import Notes
from lifeyears.problems import InputError, listed
from lifeyears.project.file_names import is_document
from lifeyears.project.sources import IndicatorSource, Source
from lifeyears.readers.labels.places import country_code
from lifeyears.readers.layouts import (
    gbd,
    hmd,
    own_tables,
    un_bulk,
    un_packages,
    un_workbook,
    undp,
    who_cross_table,
    who_records,
    world_bank,
)
from lifeyears.readers.layouts.layout import INDICATOR_KEY, Layout, Rows, chosen_series
from lifeyears.readers.layouts.series_tables import coded_column
from lifeyears.readers.tables.origin import Origin
from lifeyears.readers.tables.table import Table

# The first that recognises a table reads it.
LAYOUTS = [
    *who_records.LAYOUTS,
    who_cross_table.LAYOUT,
    *un_bulk.LAYOUTS,
    un_workbook.LAYOUT,
    *un_packages.LAYOUTS,
    *gbd.LAYOUTS,
    hmd.LAYOUT,
    undp.LAYOUT,
    *world_bank.LAYOUTS,
    own_tables.LIFE_TABLE,
    own_tables.INDICATOR,
]
_EXAMPLES = {"location": '"BOL"', "year": "2019", "sex": '"female"'}


@dataclass(frozen=True)
class Contents:
    """What a file holds, table by table."""

    origin: Origin
    parts: list[Rows]
    agreed: set[str]
    """The block's keys that supplied a column, or that say only what the file says."""


def recognise(table: Table) -> Layout | None:
    return next((layout for layout in LAYOUTS if layout.recognises(table)), None)


def known_tables(tables: list[Table], source: Source, notes: Notes) -> list[tuple[Table, Layout]]:
    """A file's tables that are to be read. Almost any sheet of remarks could pass for an indicator,
    so of those only the first counts, with any that have the same columns."""
    # DataBank's "Series - Metadata" repeats the data, and then goes on as another table.
    data = [table for table in tables if "Series - Metadata" not in table.name] or tables
    known = [(table, layout) for table in data if (layout := recognise(table))]
    loose = [table for table, layout in known if layout is own_tables.INDICATOR]
    if len(loose) < len(known):
        known = [each for each in known if each[1] is not own_tables.INDICATOR]
    elif loose:
        code = chosen_series(source)
        first = next((table for table in loose if code and coded_column(table, code)), loose[0])
        known = [each for each in known if each[0].header == first.header]
    used = [table.name for table, _ in known]
    if used and (others := [table.name for table in tables if table.name not in used]):
        notes.add(f"Left out, as holding nothing to use: {listed(others)}.")
    return known


def read_contents(
    file: Path, known: list[tuple[Table, Layout]], source: Source, notes: Notes
) -> Contents:
    agreed: set[str] = set()
    parts = [
        _completed(layout.read(table, source, notes), table.name, source, agreed)
        for table, layout in known
        if layout.has_life_tables or isinstance(source, IndicatorSource)
    ]
    row_count = sum(table.count() for table, _ in known)
    return Contents(
        Origin(file, layout_names(known), row_count, known[0][1].licence), parts, agreed
    )


def layout_names(known: list[tuple[Table, Layout]]) -> str:
    return listed(dict.fromkeys(layout.name for _, layout in known))


def unrecognised(file: Path, tables: list[Table]) -> str:
    columns = listed(column[:60] for table in tables for column in table.header if column)
    return (
        f"{file.name} is in no known layout: its columns are {columns}. A life table of your own "
        "needs location, year, sex, age and death_rate; an indicator, location and a value."
    )


def is_documentation(file: Path) -> bool:
    """Whether a file in a folder of downloads is plainly not a table."""
    pattern = r"(?i)read_?me|citation|licen[cs]e|codebook|metadata|index\.json|\.toml$"
    return is_document(file.name) or bool(re.search(pattern, file.name))


def given_keys(source: Source) -> dict[str, str | int]:
    """The place, year and sex that a block supplies."""
    location = source.location
    if location and source.countries:
        location = country_code(location) or location
    keys = {"location": location, "year": source.year, "sex": source.sex}
    return {name: value for name, value in keys.items() if value}


def _completed(rows: Rows, file: str, source: Source, agreed: set[str]) -> Rows:
    """The rows with the block's keys in place of the columns that they lack."""
    given = given_keys(source)

    def filled(part: pd.DataFrame | None, needed: list[str]) -> pd.DataFrame | None:
        if part is None or part.empty:
            return None
        part = part.assign(**{name: value for name, value in given.items() if name not in part})
        agreed.update(name for name, value in given.items() if (part[name] == value).all())
        if lacking := [name for name in needed if name not in part]:
            keys = listed(f"{name} = {_EXAMPLES[name]}" for name in lacking)
            named = listed(name.replace("location", "place") for name in lacking)
            raise InputError(
                f"{file} names no {named}. Give it the {'columns' if lacking[1:] else 'column'} "
                f"{listed(lacking)}, or say what all its rows share, such as with {keys}."
            )
        return part

    return replace(
        rows,
        mortality=filled(rows.mortality, INDICATOR_KEY),
        expectancies=filled(rows.expectancies, INDICATOR_KEY),
        indicators=filled(rows.indicators, ["location"]),
    )
