"""What the reader of a statistical program's file is given."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path

import duckdb

from lifeyears.notes import Notes
from lifeyears.project.block import FileBlock
from lifeyears.project.codebooks import Description
from lifeyears.readers.tables.table import Table


@dataclass(frozen=True)
class Request:
    file: Path
    """The file, already unpacked."""
    name: str
    block: FileBlock
    connection: duckdb.DuckDBPyConnection
    scratch: Path
    notes: Notes
    pick: Callable[[list[str]], list[str]] | None
    """Which of the things inside the file the block's `member` names, if it has that key."""
    codebook: Description | None
    """Where the file's columns are given, if it is a fixed-width file."""

    def chosen(self, tables: Mapping[str, Table]) -> list[Table]:
        """The file's tables that `member` names, or else all of them, as alternatives."""
        if self.pick:
            return [tables[name] for name in self.pick(list(tables))]
        return [Alternative(**vars(table)) for table in tables.values()]


class Alternative(Table):
    """One of several tables in a file, such as an R workspace. Only `member` can stack them."""
