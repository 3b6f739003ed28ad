"""Read-only questions to a published database, and their answers on the terminal."""

import csv
import json
import math
import re
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from decimal import Decimal
from itertools import chain, islice
from typing import Any

import duckdb
from rich import box
from rich.console import Console
from rich.table import Column, Table
from rich.text import Text

from lifeyears.problems import InputError
from lifeyears.project.folders import Folders

MOST_TABLE_ROWS = 1000
"""A whole mart would take minutes to lay out as a table."""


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
        # A read-only connection could still COPY over any file, the database's own too.
        database.execute("SET enable_external_access = false; SET lock_configuration = true")
        if not database.extract_statements(sql):
            raise InputError('the query is empty. "SHOW TABLES" lists the marts.')
        try:
            database.execute(sql)
        except duckdb.PermissionException:
            raise InputError(
                "a query reads the published database, and no other file. To save its answer, "
                "add `--format csv > FILE`."
            ) from None
        columns = [each[0] for each in database.description]
        rows = chain.from_iterable(iter(lambda: database.fetchmany(10_000), []))
        if style == "csv":
            csv.writer(sys.stdout, lineterminator="\n").writerows(chain([columns], rows))
        elif style == "json":
            _print_json(columns, rows)
        else:
            print_table(columns, list(islice(rows, MOST_TABLE_ROWS)))
            if rest := sum(1 for _ in rows):
                print(f" ... and {rest:,} more. `--format csv` prints every row.")


def _print_json(columns: Sequence[str], rows: Iterator[Sequence[Any]]) -> None:
    if repeated := [name for name in columns if columns.count(name) > 1]:
        raise InputError(f'JSON cannot hold two columns named "{repeated[0]}". Rename one with AS.')
    print(json.dumps([_plain(dict(zip(columns, row, strict=True))) for row in rows]))


def print_table(columns: Sequence[str], rows: Sequence[Sequence[Any]]) -> None:
    def column(position: int) -> Column:
        is_numeric = any(isinstance(row[position], int | float | Decimal) for row in rows)
        return Column(
            Text(columns[position]), justify="right" if is_numeric else "left", overflow="fold"
        )

    table = Table(*map(column, range(len(columns))), box=box.SIMPLE_HEAD, show_edge=False)
    for row in rows:
        table.add_row(*(Text(shown(value)) for value in row))
    Console(width=None if sys.stdout.isatty() else 10_000).print(table)


def shown(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, float):  # Eight digits, but never fewer than the whole number has.
        value = round(value, 1) if abs(value) >= 1e7 else float(f"{value:.8g}")
    text = str(value)
    return re.sub(r"[\x00-\x1f\x7f-\x9f]", lambda control: repr(control[0])[1:-1], text)


def _plain(value: object) -> object:
    """A value as strict JSON can hold it. DuckDB's x / 0 is infinite, and becomes null."""
    match value:
        case dict():
            return {str(key): _plain(each) for key, each in value.items()}
        case list() | tuple():
            return [_plain(each) for each in value]
        case float() | Decimal():
            return float(value) if math.isfinite(value) else None
        case None | int():
            return value
    return str(value)
