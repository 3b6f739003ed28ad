"""WHO's life tables of one place, with years and then sexes in two header rows."""

import re
from pathlib import PurePath

from lifeyears.notes import Notes
from lifeyears.problems import InputError
from lifeyears.project.sources import Source
from lifeyears.readers.labels.places import country_code, country_named
from lifeyears.readers.layouts import who
from lifeyears.readers.layouts.layout import Layout, Rows
from lifeyears.readers.tables.table import Table
from lifeyears.readers.tables.wide import read_wide
from lifeyears.spelling import sex_of, year_of

# Each indicator's label starts with its symbol. These are in the order of their codes.
_SYMBOLS = ("nmx", "nqx", "lx", "ndx", "nlx", "tx", "ex")
_CODES = {symbol: f"LIFE_00000000{number}" for number, symbol in enumerate(_SYMBOLS, 29)}


def read(table: Table, source: Source, notes: Notes) -> Rows:
    sexes = {
        str(position): sex for position, label in enumerate(table.header) if (sex := sex_of(label))
    }
    wide = read_wide(
        table, {"series": "Indicator", "age": "Age Group"}, {key: int(key) for key in sexes}
    )
    symbols = wide["series"].str.extract(r"(\w+)", expand=False).str.casefold()
    rows = wide.assign(series=symbols.map(_CODES)).melt(["series", "age"], list(sexes), "column")
    rows["sex"] = rows["column"].map(sexes)
    if years := _years(table):
        rows["year"] = rows["column"].map(years)
        if rows["year"].isna().any():
            raise InputError(f"{table.name} has a column of values with no year above it.")
    if not source.location and (location := _country_in_name(table.name)):
        rows["location"] = location
        notes.add("The country was taken from the name of WHO's file.", location)
    return who.life_table_rows(rows, table.name, notes)


def _years(table: Table) -> dict[str, int]:
    """The year above each column. A spreadsheet's merged cell holds it only in the first."""
    for row in reversed(table.above):
        years, year = {}, None
        for position, cell in enumerate([*row, *[""] * (len(table.header) - len(row))]):
            if year := year_of(cell) if cell else year:
                years[str(position)] = year
        if years:
            return years
    return {}


def _country_in_name(file: str) -> str | None:
    """Only a name or a three-letter code counts: lt.csv is not Lithuania."""
    for part in reversed(PurePath(file).parts):
        stem = re.sub(r"(?i)( ?\(\d+\))?\.(csv|tsv|txt|xlsx?|gz|zip)\b.*", "", part)
        if code := country_named(stem) or (stem if country_code(stem) == stem else None):
            return code
    return None


LAYOUT = Layout(
    "WHO cross-table",
    lambda table: table.has("Indicator", "Age Group") and any(map(sex_of, table.header)),
    read,
    who.LICENCE,
)
