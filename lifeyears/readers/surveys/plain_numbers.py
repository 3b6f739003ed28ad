"""A short cut for a survey's columns of bare numbers, which need never be stored as text.

It gives the types and values that `cells.with_natural_types` would, in one scan of the file.
"""

import re
from collections.abc import Collection
from dataclasses import replace

import duckdb

from lifeyears.problems import InputError
from lifeyears.quoting import literal
from lifeyears.readers.tables import cells
from lifeyears.readers.tables.table import Table

_SAMPLE_ROWS = 500
# No leading zero, and too few digits to be an id that a number would round.
_PATTERNS = {
    "BIGINT": r"-?(0|[1-9]\d{0,17})",
    "DOUBLE": r"-?(0|[1-9]\d{0,14})(\.\d+)?([eE][-+]?\d\d?)?",
}
_MISSING = f"(?i:{'|'.join(map(re.escape, cells.MISSING))})"
_CELLS_IN_A_MATCH = 10


def copy_with_numbers(table: Table, name: str, columns: Collection[str]) -> None:
    """`Table.copy_to`, with a column as numbers if its first rows, and then all, prove plain."""
    try:
        if types := _types_of_first_rows(table, columns):
            _cast(table, types).copy_to(name, columns)
            return
    except duckdb.InterruptException:
        raise
    except (InputError, duckdb.Error):
        pass  # The usual way reads an odd cell, and explains a fault.
    table.copy_to(name, columns)


def _types_of_first_rows(table: Table, columns: Collection[str]) -> dict[int, str]:
    texts = [
        at
        for at, column in enumerate(table.header)
        if column in columns and table.types[at] == "VARCHAR"
    ]
    if not texts or not isinstance(table.relation, str):
        return {}
    selected = ", ".join(f"c{at}" for at in texts)
    query = f"SELECT {selected} FROM {table.relation} LIMIT {_SAMPLE_ROWS}"
    rows = table.connection.execute(query).fetchall()
    types: dict[int, str] = {}
    for at, *first in zip(texts, *rows, strict=True):
        given = {cell for cell in first if cell and cell.lower() not in cells.MISSING}
        for kind, pattern in _PATTERNS.items():
            if given and all(map(re.compile(pattern, re.ASCII).fullmatch, given)):
                types.setdefault(at, kind)
    return {at: kind for at, kind in types.items() if kind == "BIGINT" or table.decimal == "."}


def _cast(table: Table, types: dict[int, str]) -> Table:
    """The table with some columns as numbers. Reading it fails at a cell that is not plain."""
    casts = ", ".join(f"TRY_CAST(c{at} AS {kind}) AS c{at}" for at, kind in types.items())
    columns = list(types.items())
    is_plain = " AND ".join(
        _are_plain(dict(columns[start : start + _CELLS_IN_A_MATCH]))
        for start in range(0, len(columns), _CELLS_IN_A_MATCH)
    )
    checked = f"{table.relation} WHERE if({is_plain}, true, error('not a plain number'))"
    return replace(
        table,
        relation=f"(SELECT * REPLACE ({casts}) FROM {checked})",
        types=tuple(types.get(at, kind) for at, kind in enumerate(table.types)),
    )


def _are_plain(types: dict[int, str]) -> str:
    """SQL that tests several cells in one match, since starting a match is most of its cost."""
    joined = ", ';', ".join(f"c{at}" for at in types)
    pattern = ";".join(f"({_PATTERNS[kind]}|{_MISSING})?" for kind in types.values())
    return f"regexp_full_match(concat({joined}), {literal(pattern)})"
