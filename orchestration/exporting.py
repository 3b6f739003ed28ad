"""Every mart as CSV, Parquet or one workbook, in which users' text stays text."""

import sys
from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import duckdb

from lifeyears.contracts import MARTS
from lifeyears.orchestration.querying import published
from lifeyears.problems import InputError, counted
from lifeyears.project.folders import Folders
from lifeyears.quoting import identifier, literal

WORKBOOK = "lifeyears.xlsx"
ROWS_PER_SHEET = 1_048_575
_CHARACTERS_PER_CELL = 32_767
_SYNTHETIC = "SYNTHETIC: the places and their numbers are made up."


def export_marts(folders: Folders, target: Path, style: str) -> None:
    """Files are moved into place only when all are written, so a failure spoils none."""
    with published(folders) as database:
        # Not every table of the schema: analysts may keep their own there.
        marts = dict(sorted((mart.table, mart.description) for mart in MARTS))
        is_synthetic = bool(database.sql("FROM marts.about WHERE is_synthetic").fetchall())
        try:
            target.mkdir(parents=True, exist_ok=True)
            with TemporaryDirectory(dir=target, prefix=".export-") as scratch:
                if style in ("csv", "parquet"):
                    for mart in marts:
                        _write_file(database, mart, Path(scratch, f"{mart}.{style}"), style)
                else:
                    _write_workbook(database, marts, Path(scratch, WORKBOOK), is_synthetic)
                for file in Path(scratch).iterdir():
                    file.replace(target / file.name)
        except OSError as error:
            raise InputError(f"nothing can be written to {target}: {error.strerror}.") from None
    print(f"Wrote {counted(len(marts), 'mart')} to {target}.", *[_SYNTHETIC] * is_synthetic)


def _write_file(database: duckdb.DuckDBPyConnection, mart: str, file: Path, style: str) -> None:
    rows = database.table(f"marts.{identifier(mart)}")
    selected = []
    for name, kind in zip(rows.columns, rows.types, strict=True):
        value = column = identifier(name)
        # CSV has no types, so a spreadsheet would run text that starts as a formula does.
        runs = rf"regexp_matches({column}, '^\s*[=+@-]') AND TRY_CAST({column} AS DOUBLE) IS NULL"
        if style == "csv" and kind == "VARCHAR" and (count := len(rows.filter(runs))):
            value = f"if({runs}, '''' || {column}, {column})"
            print(
                f"{mart}.{name}: an apostrophe was put before {counted(count, 'value')} that a "
                "spreadsheet would run. Parquet and xlsx keep them as typed.",
                file=sys.stderr,
            )
        selected.append(f"{value} AS {column}")
    query = f"SELECT {', '.join(selected)} FROM marts.{identifier(mart)}"
    database.execute(f"COPY ({query}) TO {literal(file)} (FORMAT {style})")


def _write_workbook(
    database: duckdb.DuckDBPyConnection, marts: dict[str, str], file: Path, is_synthetic: bool
) -> None:
    """A sheet of contents, then a sheet for each mart, or several where Excel's rows run out."""
    import xlsxwriter

    options = {"constant_memory": True, "default_date_format": "yyyy-mm-dd hh:mm"}
    with xlsxwriter.Workbook(file, options) as workbook:
        contents = [(_SYNTHETIC, "")] * is_synthetic + list(marts.items())
        _write_sheet(workbook, "contents", ["mart", "description"], contents)
        for mart in marts:
            rows = database.table(f"marts.{identifier(mart)}")
            for part, _ in enumerate(range(0, len(rows) or 1, ROWS_PER_SHEET)):
                name = f"{mart[:27]} {part + 1}" if part else mart[:31]
                batch = rows.limit(ROWS_PER_SHEET, part * ROWS_PER_SHEET).fetchall()
                _write_sheet(workbook, name, rows.columns, batch)


def _write_sheet(
    workbook: Any, name: str, columns: Sequence[str], rows: Sequence[Sequence[object]]
) -> None:
    sheet = workbook.add_worksheet(name)
    sheet.add_write_handler(str, _write_text)
    sheet.freeze_panes(1, 0)
    sheet.set_column(0, len(columns) - 1, 18)
    sheet.write_row(0, 0, columns, workbook.add_format({"bold": True}))
    for number, row in enumerate(rows, start=1):
        sheet.write_row(number, 0, row)


def _write_text(sheet: Any, row: int, column: int, text: str, *style: Any) -> int:
    """Left to itself, XlsxWriter takes text for a formula, a link or its own markup."""
    if len(text) > _CHARACTERS_PER_CELL:
        print(f"{sheet.name}: a text was cut to the length of Excel's cells.", file=sys.stderr)
        text = text[:_CHARACTERS_PER_CELL]
    if text.startswith("<r>"):
        return sheet.write_rich_string(row, column, text[0], text[1], text[2:])
    return sheet.write_string(row, column, text, *style)
