"""Text tables. DuckDB reads a copy that holds the rows of data alone, all of one width."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import chain
from pathlib import Path
from typing import TextIO

import duckdb

from lifeyears.decoding import NotATable, tidy
from lifeyears.notes import Notes
from lifeyears.problems import counted, listed
from lifeyears.quoting import file_name, literal
from lifeyears.readers.tables import cells, framing
from lifeyears.readers.tables.body import Body, FaultyRows
from lifeyears.readers.tables.page import Page, Reopen
from lifeyears.readers.tables.separators import Dialect, find_dialect
from lifeyears.readers.tables.table import Table

_BLOCK = 1 << 17
_LONGEST_LINE = 1 << 21
_SAMPLE_ROWS = 1000
_SCALE = re.compile(r"%|‰|000|\b(per ?(cent|mille)|thousand|million|billion)", re.I)


def read_delimited(
    text: TextIO,
    name: str,
    connection: duckdb.DuckDBPyConnection,
    copy: Path,
    notes: Notes,
    decimal: str | None = None,
    dialect: Dialect | None = None,
    reopen: Reopen | None = None,
) -> Table:
    blocks = _blocks(text, name)
    lines = io.StringIO(next(blocks, "")).readlines()
    try:
        dialect = dialect or find_dialect([line for line in lines if line.strip()][:200])
        rows, ends = _first_rows(lines, dialect)
    except csv.Error:
        raise NotATable(f"{name} is not a table: it has a cell of many pages.") from None
    if all(map(framing.is_blank, rows)):
        raise NotATable(f"{name} is empty.")
    frame = framing.find_frame(rows)
    _note_frame(frame, name, notes)
    above = frame.above
    if dialect.gap:
        above = tuple((" ".join(row),) for row in above)

    def table(relation: str, row_count: int | None = None) -> Table:
        return Table(
            name,
            connection,
            relation,
            frame.header,
            types=("VARCHAR",) * len(frame.header),
            above=above,
            decimal=decimal or _decimal_mark(rows[frame.start :], dialect),
            variable_labels=dict(zip(frame.header, frame.units, strict=False)),
            row_count=row_count,
            page=Page(reopen, dialect, notes),
        )

    columns = [f"c{position}" for position in range(len(frame.header))]
    skipped = ends[frame.start - 1]
    with copy.open("wb") as target:
        body = Body(name, frame.header, dialect, target, skipped, lines[ends[frame.top] - 1])
        try:
            body.write(chain(["".join(lines[skipped:])], blocks))
        except FaultyRows as fault:
            failing = ", ".join(f"error({literal(fault)})::TEXT AS {each}" for each in columns)
            fault.table = table(f"(SELECT {failing})")
            raise
    body.report(notes)
    return table(
        f"""read_csv({file_name(copy)}, columns = {dict.fromkeys(columns, "VARCHAR")},
                     delim = {literal(dialect.separator)}, quote = '"', escape = '"',
                     header = false, auto_detect = false, hive_partitioning = false,
                     buffer_size = {4 * _LONGEST_LINE})""",
        body.row_count,
    )


def _blocks(text: TextIO, name: str) -> Iterator[str]:
    """Runs of whole rows. The last is never a short one, so it holds all of a footer."""
    # The first and last runs are parsed row by row, so short rows go in shorter runs.
    line_length = _BLOCK // (text.read(_BLOCK).count("\n") + 1)
    size = min(max(_SAMPLE_ROWS * line_length, _BLOCK // 4), _BLOCK)
    text.seek(0)

    def read() -> str:
        block = text.read(size)
        is_quoted = '"' in block and block.count('"') % 2
        for _ in range(200):
            block += (line := text.readline(_LONGEST_LINE))
            if len(line) == _LONGEST_LINE:
                raise NotATable(f"{name} is not a table: a line has over two million characters.")
            if not (is_quoted := (is_quoted + line.count('"')) % 2):
                break
        return block

    block = read()
    while len(following := read()) >= size:
        yield tidy(block)
        block = following
    yield tidy(block + following)


def _first_rows(lines: list[str], dialect: Dialect) -> tuple[list[list[str]], list[int]]:
    """Some rows, and the line on which each ends. Comments and Excel's `sep=` count as blank."""
    reader = dialect.split(map(dialect.separated, lines[:_SAMPLE_ROWS]))
    rows, ends = [], []
    for row in reader:
        is_aside = row and re.match(r"sep=|# ", row[0], re.I) and framing.filled(row) == 1
        rows.append([] if is_aside else [cell.strip() for cell in row])
        ends.append(reader.line_num)
    return rows, ends


def _decimal_mark(rows: list[list[str]], dialect: Dialect) -> str | None:
    sample = set(chain.from_iterable(rows))
    if shown := cells.marks_shown(sample):
        return cells.only(shown)
    # Whoever separates cells with commas or spaces writes 1.234 for a little over one.
    is_english = dialect.separator == "," or dialect.gap
    return (
        "."
        if is_english and not any("," in cell and cells.is_number(cell) for cell in sample)
        else None
    )


def _note_frame(frame: framing.Frame, name: str, notes: Notes) -> None:
    if units := [cell for cell in frame.units if cell]:
        notes.warn(
            "doubtful_scale",
            f"{name}: the row under the header ({listed(dict.fromkeys(units), 3)}) was taken for "
            "units or descriptions and left out. No value was rescaled.",
            only_if=bool(_SCALE.search(" ".join(units))),
        )
    if frame.has_row_names:
        notes.add(
            f"{name} has one cell more in each row than in its header. The first was taken for "
            "the row's number, as R writes it."
        )
    wide = [row for row in frame.above[:-1] if framing.filled(row) > max(2, len(frame.header) / 2)]
    if any(sum(map(cells.is_number, row)) > 1 for row in wide):
        notes.warn(
            "rows_above_header",
            f"{name}: {counted(len(frame.above), 'row')} above the header were left out.",
        )
