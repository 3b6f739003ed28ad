"""How a cell of text becomes a number. It is all SQL, so that a large survey streams through."""

import re
from collections.abc import Collection, Iterable, Mapping
from string import ascii_lowercase
from typing import TypeVar

import duckdb
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from lifeyears.problems import InputError
from lifeyears.quoting import identifier, literal

Column = TypeVar("Column")

MISSING = (
    *("na", "n/a", "n.a.", "<na>", "nan", "null", "#n/a", "#null!"),
    *(".", "..", "...", "…", ":", "-", "--", "–", "—"),
    *(f".{letter}" for letter in ascii_lowercase),  # Stata's special missing values
)


def _pattern(decimal: str, thousands: str) -> str:
    grouped = rf"[1-9]\d{{0,2}}([{thousands} '’]\d{{3}})+"
    in_lakhs = rf"[1-9]\d?([{thousands}]\d\d)+[{thousands}]\d{{3}}"
    fraction = rf"[{decimal}]\d+"
    ungrouped = rf"(\d+({fraction})?|{fraction})([eE][-+−]?\d+)?"
    return rf"[-+−]?([$€£] ?)?({ungrouped}|({grouped}|{in_lakhs})({fraction})?)( ?[$€£])?"


_NUMBER = {".": _pattern(".", ","), ",": _pattern(",", ".")}
_EITHER = r"[-+−]?([$€£] ?)?[1-9]\d{0,2}[.,]\d{3}( ?[$€£])?"
_ANY_NUMBER = re.compile("|".join(_NUMBER.values()))


def is_number(cell: str) -> bool:
    return bool(_ANY_NUMBER.fullmatch(cell))


def is_ambiguous(cell: str) -> bool:
    """`1,234` and `1.234` are each a little over one, or over a thousand."""
    return bool(re.fullmatch(_EITHER, cell))


def marks_shown(sample: Iterable[str]) -> set[str]:
    """The decimal marks that some cells leave in no doubt, as `0,5` and `1,234,567` do."""
    clear = [cell for cell in sample if ("." in cell or "," in cell) and not is_ambiguous(cell)]
    return {
        mark for mark, pattern in _NUMBER.items() if any(map(re.compile(pattern).fullmatch, clear))
    }


def column_marks(
    connection: duckdb.DuckDBPyConnection, relation: str, columns: Mapping[Column, str]
) -> dict[Column, str | None]:
    """The mark that most of each column's clear cells use; else the one that all the others do."""
    if not columns:
        return {}
    votes = ", ".join(
        f"[{_count_clear(cell, '.')}, {_count_clear(cell, ',')}]" for cell in columns.values()
    )
    [counts] = connection.execute(f"SELECT {votes} FROM {relation}").fetchall()
    own = ["." if points > commas else "," if commas else None for points, commas in counts]
    shared = only(set(filter(None, own)))
    return {column: mark or shared for column, mark in zip(columns, own, strict=True)}


def only(marks: Collection[str]) -> str | None:
    return next(iter(marks)) if len(marks) == 1 else None


def _count_clear(cell: str, mark: str) -> str:
    return (
        f"count(CASE WHEN {_has_mark(cell)} THEN CASE WHEN {_matches(cell, _NUMBER[mark])} "
        f"AND NOT {_matches(cell, _EITHER)} THEN 1 END END)"
    )


def _has_mark(cell: str) -> str:
    return f"(contains({cell}, '.') OR contains({cell}, ','))"


def _matches(cell: str, pattern: str) -> str:
    return f"regexp_full_match(trim({cell}), {literal(pattern)})"


def trimmed(cell: str) -> str:
    """SQL for a cell's text, with its accents composed. Most cells need nothing done to them."""
    needs_it = f"contains({cell}, ' ') OR strlen({cell}) <> length({cell}) OR {cell} = ''"
    return f"CASE WHEN {needs_it} THEN nullif(nfc_normalize(trim({cell})), '') ELSE {cell} END"


def as_labels(connection: duckdb.DuckDBPyConnection, texts: pd.Index) -> pd.Series:
    """Texts as labels. A code is the same label after a program has saved it as 12.0."""
    labels = pa.array(texts, pa.string())
    if pc.any(pc.match_substring_regex(labels, r"^$|^ | $|\.0$|[^[:ascii:]]")).as_py():
        whole = r"regexp_replace(trim(cell), '^(\d+)\.0$', '\1')"
        rows = connection.from_arrow(pa.table({"cell": labels}))
        labels = rows.select(
            f"if(suffix(cell, '.0'), {whole}, {trimmed('cell')})"
        ).to_arrow_table()[0]
    return pd.Series(labels.to_pandas(), dtype="str")


def is_missing(cell: str) -> str:
    return f"lower({cell}) IN ({', '.join(map(literal, MISSING))})"


def as_number(cell: str, decimal: str | None) -> str:
    """SQL for a cell's number: NULL where it holds none, or needs a mark and has not got one."""
    if decimal is None:
        unclear = f"{_has_mark(cell)} AND {_matches(cell, _EITHER)}"
        return f"CASE WHEN {unclear} THEN NULL ELSE {as_number(cell, '.')} END"
    bare = f"TRY_CAST({cell} AS DOUBLE)"
    if decimal == ",":
        pointed = f"TRY_CAST(replace({cell}, ',', '.') AS DOUBLE)"
        bare = f"CASE WHEN NOT contains({cell}, '.') THEN {pointed} END"
    stripped = f"regexp_replace({cell}, '[^-−0-9eE{decimal}]', '', 'g')"
    digits = f"TRY_CAST(translate({stripped}, ',−', '.-') AS DOUBLE)"
    # The pattern is tried only on the few cells that a plain cast cannot read.
    return f"coalesce({bare}, CASE WHEN {_matches(cell, _NUMBER[decimal])} THEN {digits} END)"


def misfit(cell: str, number: str) -> str:
    """SQL for the text of a cell that is neither a number nor a sign for a missing one."""
    unread = f"NOT coalesce(isfinite({number}), false)"
    return f"CASE WHEN {unread} THEN CASE WHEN NOT {is_missing(cell)} THEN {cell} END END"


def remedy(cell: str) -> str:
    if is_ambiguous(cell):
        return 'Say which is the decimal mark, with decimal = "." or decimal = ",".'
    if is_number(cell):
        return "Its decimal mark is not that of the other cells or of `decimal`: make them agree."
    return "Write it as a bare number, or leave the cell empty."


def with_natural_types(
    connection: duckdb.DuckDBPyConnection, table: str, decimal: str | None
) -> str:
    """A query of a table in which each text column that holds only numbers is numeric.

    Ids with a leading zero, or with more digits than a number keeps, stay text.
    """
    source = identifier(table)
    rows = connection.table(source)
    values = {name: identifier(name) for name in rows.columns}
    texts = {
        name: values[name]
        for name, kind in zip(rows.columns, rows.types, strict=True)
        if kind == "VARCHAR"
    }
    marks = dict.fromkeys(texts, decimal) if decimal else column_marks(connection, source, texts)
    for name, cell in texts.items():
        number = as_number(cell, marks[name])
        is_id = rf"regexp_full_match({cell}, '0\d+|\d{{19,}}|\d{{16,}}\.0*|.*_.*')"
        [(is_text, is_whole, unclear)] = connection.execute(
            rf"""SELECT bool_or({misfit(cell, number)} IS NOT NULL OR {is_id}),
                        bool_and(regexp_full_match({cell}, '-?\d+') OR {is_missing(cell)}),
                        max({cell}) FILTER ({marks[name] is None} AND {_matches(cell, _EITHER)})
                 FROM (SELECT DISTINCT {cell} FROM {source})"""
        ).fetchall()
        if unclear:
            # Left as text, `1.234` would pass a later cast as a little over one.
            raise InputError(
                f'column "{name}" has cells such as "{unclear}", which can be read in two '
                f"ways. {remedy(unclear)}"
            )
        if not is_text:
            values[name] = f"TRY_CAST({cell} AS BIGINT)" if is_whole else f"nullif({number}, 'NaN')"
    selected = ", ".join(f"{value} AS {identifier(name)}" for name, value in values.items())
    return f"SELECT {selected} FROM {source}"
