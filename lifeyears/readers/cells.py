"""How a cell of text becomes a number. It is all SQL, so that a large survey streams through."""

import re
from collections.abc import Iterable

import duckdb

from lifeyears.quoting import identifier, literal

MISSING = ("na", "n/a", "#n/a", "nan", "null", ".", "..", "...", "…", "-", "–", "—")

_EITHER = r"[-+]?[1-9]\d{0,2}[.,]\d{3}"
_NUMBER = {
    ".": r"[-+]?(\d*|[1-9]\d{0,2}(,\d{3})+)(\.\d+)?([eE][-+]?\d+)?",
    ",": r"[-+]?(\d*|[1-9]\d{0,2}(\.\d{3})+)(,\d+)?([eE][-+]?\d+)?",
}


def decimal_mark(sample: Iterable[str]) -> str | None:
    """The mark that most cells with a clear one use. `1,234` and `1.234` could be either."""
    votes = dict.fromkeys(_NUMBER, 0)
    for cell in sample:
        if not cell.isdigit() and not re.fullmatch(_EITHER, cell):
            for mark, pattern in _NUMBER.items():
                votes[mark] += bool(re.fullmatch(pattern, cell))
    return None if votes["."] == votes[","] else max(votes, key=votes.__getitem__)


def trimmed(cell: str) -> str:
    return f"nullif(trim({cell}), '')"


def is_missing(cell: str) -> str:
    return f"lower({cell}) IN ({', '.join(map(literal, MISSING))})"


def as_number(cell: str, decimal: str | None) -> str:
    """SQL for a cell's number: NULL where it holds none."""
    if decimal is None:
        return f"TRY_CAST({cell} AS DOUBLE)"
    thousands = "," if decimal == "." else "."
    digits = f"replace(replace({cell}, '{thousands}', ''), ',', '.')"
    return (
        f"CASE WHEN NOT contains({cell}, '{thousands}') "
        f"OR regexp_full_match({cell}, '{_NUMBER[decimal]}') THEN TRY_CAST({digits} AS DOUBLE) END"
    )


def misfit(cell: str, number: str) -> str:
    """SQL for the text of a cell that is neither a number nor a sign for a missing one."""
    unread = f"NOT coalesce(isfinite({number}), false)"
    return f"CASE WHEN {unread} THEN CASE WHEN NOT {is_missing(cell)} THEN {cell} END END"


def remedy(cell: str) -> str:
    if any(re.fullmatch(pattern, cell) for pattern in _NUMBER.values()):
        return 'Say which is the decimal mark, with decimal = "." or decimal = ",".'
    return "Correct it, or leave the cell empty."


def with_natural_types(
    connection: duckdb.DuckDBPyConnection, table: str, decimal: str | None
) -> str:
    """A query of a table in which each text column that holds only numbers is numeric.

    Ids with a leading zero, or with more digits than a number keeps, stay text.
    """
    rows = connection.table(identifier(table))
    selected = []
    for name, kind in zip(rows.columns, rows.types, strict=True):
        cell = value = identifier(name)
        if kind == "VARCHAR":
            number = as_number(cell, decimal)
            [(is_text, is_whole)] = connection.execute(
                rf"""SELECT bool_or({misfit(cell, number)} IS NOT NULL
                                    OR regexp_full_match({cell}, '0\d+|\d{{19,}}|.*_.*')),
                            bool_and(regexp_full_match({cell}, '-?\d+') OR {is_missing(cell)})
                     FROM (SELECT DISTINCT {cell} FROM {identifier(table)})"""
            ).fetchall()
            if not is_text:
                value = f"TRY_CAST({cell} AS BIGINT)" if is_whole else f"nullif({number}, 'NaN')"
        selected.append(f"{value} AS {cell}")
    return f"SELECT {', '.join(selected)} FROM {identifier(table)}"
