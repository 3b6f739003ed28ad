"""The columns that hold a table's values, where their headers do not say what they measure."""

import re
from collections.abc import Sequence

from lifeyears.readers.layouts.general.keys import Keys, is_numeric
from lifeyears.readers.tables.shapes.across import Column, split_headers
from lifeyears.readers.tables.shapes.printed import HEADING
from lifeyears.readers.tables.table import Table
from lifeyears.spelling import plain

VALUE = "value"
"""In `columns`, the cells under headers that name only a sex, a year, an age or a place."""

_ACROSS = ("sex", "year", "age", "location")
_VALUES = (VALUE, "OBS_VALUE", "valeur", "valor", "valore", "wert")
# Columns that describe a place, a series or a value, and so are never the value.
_DESCRIPTIONS = re.compile(
    r"code|continent|country(code|name)?|entity|flag|footnote|income(group)?|location|name|notes?"
    r"|(indicator|series)(code|name)?|iso[23]?c?|iso3?code|region|source|time(code)?|unit|yearcode"
)
_BOUNDS = re.compile(r"(?i)(.*[_ ])?(n[lu]|low(er)?|up(per)?|high|se|[lu]ci)([_ ].*)?")


def free_columns(table: Table, keys: Keys) -> list[int]:
    taken = {at for each in keys.values() for at in each}
    return [
        at
        for at, name in enumerate(table.header)
        if at not in taken and not (name == HEADING and table.parts)
    ]


def split_values(table: Table, keys: Keys, positions: Sequence[int]) -> list[Column]:
    """Some columns, with the labels in their headers that no column of the table gives."""
    return split_headers(table, positions, [kind for kind in _ACROSS if kind not in keys])


def numeric_columns(table: Table, keys: Keys) -> list[int]:
    """The columns that may hold values. One with no name must show that it holds numbers."""
    return [
        at
        for at in free_columns(table, keys)
        if is_numeric(table, at) and (table.parts_of(at) or any(table.sample[at]))
    ]


def candidates(table: Table, keys: Keys) -> list[int]:
    """The columns of which one should be the value: the first of these tests to leave any."""
    named = [at for at in free_columns(table, keys) if table.parts_of(at)]
    measures = [at for at in named if not _DESCRIPTIONS.fullmatch(plain(table.header[at]))]
    if len(measures or named) == 1:
        return measures or named
    numeric = [at for at in measures or named if is_numeric(table, at) and any(table.sample[at])]
    return [at for at in numeric if not _BOUNDS.fullmatch(table.header[at])] or numeric or measures


def headed_value(table: Table) -> int | None:
    """The column that is called the value, in SDMX or in one of six languages."""
    names = [name.partition(":")[0] for name in table.header]
    found = (
        at for value in _VALUES for at, name in enumerate(names) if plain(name) == plain(value)
    )
    return next(found, None)
