"""A text file or a sheet as it stands, for a second look at a table that was laid out to print."""

import csv
from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import dataclass
from typing import TextIO

from lifeyears.decoding import tidy
from lifeyears.notes import Notes
from lifeyears.readers.tables.separators import Dialect

MOST_BYTES = 10 * 10**6
"""A page is parsed in memory, cell by cell. Longer files are data, and were not laid out."""
_MOST_CELLS = 10 * 10**6

Reopen = Callable[[], AbstractContextManager[TextIO]]


@dataclass(frozen=True)
class Page:
    reopen: Reopen | None
    """None where the file is too long."""
    dialect: Dialect
    notes: Notes
    """What was left out or assumed in order to read the page as one plain table."""

    def rows(self) -> list[list[str]]:
        """Every row's cells, or none if they cannot be told apart for sure."""
        if not self.reopen:
            return []
        with self.reopen() as text:
            lines = map(self.dialect.separated, map(tidy, text))
            try:
                rows = [
                    [" ".join(cell.split()) for cell in row]
                    for row in self.dialect.split(lines, strict=True)
                ]
            except csv.Error:
                return []
        return rows if len(rows) * max(map(len, rows), default=0) <= _MOST_CELLS else []
