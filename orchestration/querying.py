"""Read-only questions to a published database, and their answers on the terminal."""

import csv
import json
import re
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from decimal import Decimal
from typing import Any

import duckdb
from rich import box
from rich.console import Console
from rich.table import Column, Table
from rich.text import Text

from lifeyears.problems import InputError
from lifeyears.project.folders import Folders


@contextmanager
def published(folders: Folders) -> Iterator[duckdb.DuckDBPyConnection]:
    if not folders.database.exists():
        raise InputError(f"{folders.database} does not exist yet. `lifeyears run` builds it.")
    try:
        with duckdb.connect(folders.database, read_only=True) as database:
            database.execute("SET search_path = 'marts,main'; SET enable_progress_bar = false")
            yield database
    except duckdb.Error as error:
        raise InputError(str(error)) from None


def print_query(folders: Folders, sql: str, style: str) -> None:
    with published(folders) as database:
        rows = database.execute(sql).fetchall()
        columns = [each[0] for each in database.description]
    if style == "csv":
        csv.writer(sys.stdout, lineterminator="\n").writerows([columns, *rows])
    elif style == "json":
        print(json.dumps([dict(zip(columns, row, strict=True)) for row in rows], default=_plain))
    else:
        print_table(columns, rows)


def print_table(columns: Sequence[str], rows: Sequence[Sequence[Any]]) -> None:
    def column(position: int) -> Column:
        is_numeric = any(isinstance(row[position], int | float | Decimal) for row in rows)
        return Column(
            Text(columns[position]), justify="right" if is_numeric else "left", overflow="fold"
        )

    table = Table(*map(column, range(len(columns))), box=box.SIMPLE_HEAD, show_edge=False)
    for row in rows:
        table.add_row(*(Text(_shown(value)) for value in row))
    Console(width=None if sys.stdout.isatty() else 10_000).print(table)


def _shown(value: object) -> str:
    if value is None:
        return ""
    text = f"{value:.8g}" if isinstance(value, float) else str(value)
    return re.sub(r"[\x00-\x1f\x7f-\x9f]", lambda control: repr(control[0])[1:-1], text)


def _plain(value: object) -> object:
    return float(value) if isinstance(value, Decimal) else str(value)
