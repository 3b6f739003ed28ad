"""Users' text as SQL names and values, so that it stays text."""

import glob
from collections.abc import Iterable
from pathlib import Path


def identifier(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def literal(text: object) -> str:
    return "'" + str(text).replace("'", "''") + "'"


def file_name(file: Path) -> str:
    """A path for DuckDB's readers, which would take the brackets in a name for a pattern."""
    return literal(glob.escape(str(file)))


def parquet(files: Iterable[Path]) -> str:
    return f"read_parquet([{', '.join(map(file_name, files))}], hive_partitioning = false)"
