"""Stata and SPSS files. Columns hold codes, and special or user-defined missing values are NULL."""

import codecs
import re
from collections.abc import Sequence
from functools import cache
from itertools import count
from pathlib import Path
from tempfile import mkdtemp
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq
import pyreadstat

from lifeyears.decoding import tidy
from lifeyears.problems import InputError
from lifeyears.quoting import file_name
from lifeyears.readers.tables.statistical.request import Request
from lifeyears.readers.tables.table import Table

# pyreadstat makes a Python object of each cell, so a chunk of this many takes about 150 MB.
_CELLS_AT_ONCE = 3_000_000
_DATE_FORMAT = re.compile(r"%-?(d|t[dcC])|[AEJS]?DATE|D?TIME|YMDHMS")


def read_labelled(request: Request, kind: str) -> Table:
    """A `dta` or `sav` file, of which only the columns that are asked for are ever loaded."""
    file, name, block = request.file, request.name, request.block
    encoding = None
    if block.encoding and not _is_unicode(file):
        encoding = codecs.lookup(block.encoding).name

    def read(**options: Any) -> tuple[dict[str, Any], Any]:
        reader = getattr(pyreadstat, f"read_{kind}")
        try:
            return reader(file, encoding=encoding, output_format="dict", **options)
        except (pyreadstat.ReadstatError, pyreadstat.PyreadstatError, ValueError) as error:
            is_encoding = any(word in str(error) for word in ("encoding", "codec", "character"))
            raise InputError(
                f"{name} cannot be read ({error}). "
                + ("Name its code page with `encoding`." if is_encoding else "Save it again.")
            ) from None

    _, details = read(metadataonly=True)
    names = details.column_names
    types = tuple(
        _sql_type(details.readstat_variable_types[each], details.original_variable_types.get(each))
        for each in names
    )

    @cache
    def load(positions: tuple[int, ...]) -> str:
        folder, size = Path(mkdtemp(dir=request.scratch)), max(1, _CELLS_AT_ONCE // len(positions))
        for part in count():
            wanted = [names[at] for at in positions]
            chunk, _ = read(usecols=wanted, row_offset=part * size, row_limit=size)
            rows = pa.table({f"c{at}": _column(chunk[names[at]], types[at]) for at in positions})
            pq.write_table(rows, folder / f"{part:06}.parquet")
            if len(rows) < size or (part + 1) * size == details.number_rows:
                break
        files = ", ".join(map(file_name, sorted(folder.iterdir())))
        return f"read_parquet([{files}], union_by_name = true, hive_partitioning = false)"

    def relation(positions: Sequence[int]) -> str:
        return load(tuple(positions))

    return Table(
        name,
        request.connection,
        relation,
        tuple(map(tidy, names)),
        types,
        decimal=block.decimal,
        value_labels={
            tidy(column): {code: tidy(label).strip() for code, label in labels.items()}
            for column, labels in details.variable_value_labels.items()
        },
        variable_labels={
            tidy(column): label for column, label in details.column_names_to_labels.items() if label
        },
        row_count=details.number_rows,
    )


def _is_unicode(file: Path) -> bool:
    """Stata's files are from version 14 on, and SPSS's say so among their first records."""
    with file.open("rb") as stream:
        start = stream.read(1 << 22)
    return bool(re.search(rb"<release>1(1[89]|2\d)<|\x05\0\0\0UTF-8", start))


def _column(values: Sequence[Any], sql_type: str) -> pa.Array:
    column = pa.array(values, from_pandas=True)
    arrow_type = {"VARCHAR": pa.string(), "BIGINT": pa.int64(), "DOUBLE": pa.float64()}
    return column.cast(arrow_type.get(sql_type, column.type))


def _sql_type(stored: str, shown_as: str | None) -> str:
    if stored == "string":
        return "VARCHAR"
    if _DATE_FORMAT.match(shown_as or ""):
        return "DATE"
    return "BIGINT" if stored.startswith("int") else "DOUBLE"
