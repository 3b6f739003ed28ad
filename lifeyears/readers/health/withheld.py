"""Small counts that a publisher withholds, and shows as "<5" or "c". None is ever read as zero."""

import re
from collections.abc import Iterable
from dataclasses import replace

from lifeyears.notes import Notes
from lifeyears.problems import InputError, counted, listed
from lifeyears.quoting import literal
from lifeyears.readers.tables import cells
from lifeyears.readers.tables.table import Table

_MARK = re.compile(
    r"(?i)(<=?|≤|under|less than|fewer than) ?\d+|1 ?[-–] ?\d\d?|[*~#†!]{1,3}|[\[(:]? ?[cdsux][])]?"
    r"|\[?(supp(r|ressed)?|confidential|withheld|censored|masked|redacted|np|n\.p|low)\.?]?"
)
HOW_TO_ASSUME = "Give the count to assume for a withheld cell, such as `suppressed` = 2.5"


def with_assumed_counts(
    table: Table, columns: Iterable[str], count: float | None, notes: Notes, *, signs: bool = False
) -> Table:
    """The table with `count` in the withheld cells of some columns. Without one they are refused.

    With `signs`, a sign for a missing value, such as ":", is taken as withheld too.
    """
    positions = [table.header.index(table.require(column)) for column in dict.fromkeys(columns)]
    if not (positions := [at for at in positions if table.types[at] == "VARCHAR"]):
        return table
    texts = ", ".join(f"trim(c{at})" for at in positions)
    found = table.connection.sql(
        f"SELECT cell, count(*) FROM (SELECT unnest([{texts}]) AS cell FROM {table.rows()}) "
        "WHERE cell <> '' AND TRY_CAST(cell AS DOUBLE) ISNULL GROUP BY cell ORDER BY cell"
    ).fetchall()
    marks = {
        cell: times
        for cell, times in found
        if _MARK.fullmatch(cell) or (signs and cell.lower() in cells.MISSING)
    }
    if not marks:
        return table
    shown = listed(f'"{cell}"' for cell in marks)
    finding = f"{table.name} has {counted(sum(marks.values()), 'count')} withheld, shown as {shown}"
    if count is None:
        raise InputError(f'{finding}. {HOW_TO_ASSUME} for "<5", or merge the age bands.')
    notes.add(f"{finding}. Each is taken as {count:g}, the value of `suppressed`.")
    # With no decimal mark, the count reads the same in a file of any locale.
    assumed = literal(f"{round(count * 1000)}e-3" if count % 1 else f"{count:.0f}")
    withheld = ", ".join(map(literal, marks))
    filled = ", ".join(
        f"if(trim(c{at}) IN ({withheld}), {assumed}, c{at}) AS c{at}" for at in positions
    )
    return replace(table, relation=f"(SELECT * REPLACE ({filled}) FROM {table.rows()})")
