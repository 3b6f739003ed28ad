"""What the reader of a statistical program's file is given."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import duckdb

from lifeyears.notes import Notes
from lifeyears.project.block import FileBlock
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
    codebook: Path | None
    """The DDI codebook that gives the file's columns, if it is a fixed-width file."""


class Alternative(Table):
    """One of the data frames of an R workspace, which are never stacked unless `member` asks."""
