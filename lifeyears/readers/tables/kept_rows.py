"""The rows of a user's own table that a block's `where` keeps."""

from collections.abc import Iterable
from pathlib import Path

from lifeyears.notes import Notes
from lifeyears.problems import InputError, counted, listed
from lifeyears.readers.tables.selection import selected
from lifeyears.readers.tables.table import Table


def kept(table: Table, where: str | None, values: Iterable[str], notes: Notes) -> Table:
    """The table as `selected` gives it, with a note of the rows that were left out."""
    table, dropped = selected(table, where, values)
    if dropped:
        notes.add(f"`where` left out {counted(dropped, 'row')} of {table.name}.")
    return table


def no_rows(files: Iterable[Path], where: str | None) -> InputError:
    left = " that `where` keeps" if where else ""
    return InputError(f"{listed(file.name for file in files)} has no rows of data{left}.")
