"""Text tables: their encoding, separator, header row and decimal mark."""

import codecs
import csv
import shutil
from collections import Counter
from collections.abc import Sequence
from itertools import islice
from pathlib import Path
from statistics import median

import duckdb

from lifeyears.problems import InputError
from lifeyears.project.block import FileBlock
from lifeyears.quoting import file_name, literal
from lifeyears.readers import cells
from lifeyears.readers.table import Table

_SEPARATORS = "\t;|,"
_SAMPLE_LINES = 500


def read_delimited(
    file: Path, name: str, block: FileBlock, connection: duckdb.DuckDBPyConnection, copy: Path
) -> Table:
    """The table in a text file. DuckDB reads it from `copy`: its rows alone, in plain UTF-8."""
    with file.open(encoding=block.encoding or _encoding(file)) as text:
        lines = list(islice(text, _SAMPLE_LINES))
        separator = max(_SEPARATORS, key=lambda each: _regularity(lines, each))
        reader = csv.reader(lines, delimiter=separator)
        numbered = [([cell.strip() for cell in row], reader.line_num) for row in reader]
        rows = [row for row, _ in numbered]
        if not any(map(any, rows)):
            raise InputError(f"{name} is empty.")
        top = header_position(rows)
        with copy.open("w", encoding="utf-8", newline="\n") as body:
            body.writelines(lines[numbered[top][1] :])
            shutil.copyfileobj(text, body)

    header = ["", *rows[top]] if _lacks_row_name(rows, top) else rows[top]
    columns = ", ".join(f"c{position}: 'VARCHAR'" for position in range(len(header)))
    return Table(
        name,
        connection,
        f"""read_csv({file_name(copy)}, columns = {{{columns}}}, delim = {literal(separator)},
                     header = false, auto_detect = false, quote = '"', escape = '"',
                     hive_partitioning = false)""",
        tuple(header),
        types=("VARCHAR",) * len(header),
        above=tuple(tuple(row) for row in rows[:top] if any(row)),
        decimal=block.decimal
        or cells.decimal_mark(cell for row in rows[top + 1 :] for cell in row),
    )


def header_position(rows: Sequence[Sequence[str]]) -> int:
    """The first row that is as full as a typical one: titles above it have fewer cells."""
    filled = [sum(map(bool, row)) for row in rows]
    typical = median(filter(None, filled))
    return next(
        position
        for position, row in enumerate(rows)
        if any(row)
        and filled[position] + (not row[0] or _lacks_row_name(rows, position)) >= typical
    )


def _lacks_row_name(rows: Sequence[Sequence[str]], top: int) -> bool:
    """R's write.table starts each row with its number, and gives that column no name."""
    body = [row for row in rows[top + 1 :] if row]
    return (
        bool(body)
        and all(len(row) == len(rows[top]) + 1 and row[0].isdigit() for row in body)
        and any(row[-1] for row in body)
    )


def _regularity(lines: list[str], separator: str) -> int:
    """How many lines split into the most usual number of cells."""
    widths = Counter(len(row) for row in csv.reader(lines, delimiter=separator) if len(row) > 1)
    return max(widths.values(), default=0)


def _encoding(file: Path) -> str:
    decoder = codecs.getincrementaldecoder("utf-8")()
    with file.open("rb") as stream:
        try:
            while chunk := stream.read(1 << 20):
                decoder.decode(chunk)
        except UnicodeDecodeError:
            return "cp1252"
    return "utf-8-sig"
