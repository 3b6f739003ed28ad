"""A step's pieces as Parquet files, in the shape that each table's contract gives."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import duckdb
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from lifeyears.contracts.table import Contract
from lifeyears.models.rows import Piece
from lifeyears.problems import StepError, listed

_BYTES_AT_ONCE = 16_000_000
_ROWS_AT_ONCE = 120_000
_TYPES = {
    "VARCHAR": pa.string(),
    "INTEGER": pa.int32(),
    "BIGINT": pa.int64(),
    "DOUBLE": pa.float64(),
    "BOOLEAN": pa.bool_(),
    "TIMESTAMP": pa.timestamp("us"),
}


def write_pieces(
    pieces: Iterable[Piece], files: Mapping[Contract, Path], constants: Mapping[str, str]
) -> dict[str, int]:
    """Write every file, and count its rows. `constants` fill the columns that a piece lacks."""
    with ExitStack() as stack:
        writers = {
            table.name: stack.enter_context(_Writer(table, file, constants))
            for table, file in files.items()
        }
        for table, rows in pieces:
            if table.name not in writers:
                raise StepError(f"gives rows of {table.name}, which is not among what it makes")
            for part in _in_arrow(rows):
                writers[table.name].add(part)
    return {name: writer.row_count for name, writer in writers.items()}


class _Writer:
    """Pieces are held until they are worth a row group, so that memory does not grow with them."""

    def __init__(self, table: Contract, file: Path, constants: Mapping[str, str]) -> None:
        self.table, self.constants = table, constants
        self.schema = pa.schema((each.name, _type(each.type)) for each in table.columns)
        # Lists hold draws, which neither compress nor repeat.
        scalars = [each.name for each in table.columns if not each.type.endswith("[]")]
        self.file = pq.ParquetWriter(
            file,
            self.schema,
            use_dictionary=[each.name for each in table.columns if each.type == "VARCHAR"],
            compression=dict.fromkeys(scalars, "snappy"),
            write_statistics=scalars,
        )
        self.held: list[pa.Table] = []
        self.bytes_held = self.row_count = 0

    def __enter__(self) -> "_Writer":
        return self

    def __exit__(self, failure: object, *_: object) -> None:
        with self.file:
            if not failure:
                self._flush()

    def add(self, rows: pa.Table) -> None:
        given, wanted = set(rows.column_names), set(self.table.names)
        if unknown := sorted(given - wanted):
            raise StepError(f"gives {self.table.name} a column that it lacks: {listed(unknown)}")
        if lacking := sorted(wanted - given - self.constants.keys()):
            raise StepError(f"gives {self.table.name} no {listed(lacking)}. For NULL, give None")
        for name in wanted - given:
            rows = rows.append_column(name, pa.repeat(self.constants[name], len(rows)))
        if len(rows):
            self.held.append(rows)
            self.row_count += len(rows)
            self.bytes_held += rows.get_total_buffer_size()
        if self.bytes_held > _BYTES_AT_ONCE:
            self._flush()

    def _flush(self) -> None:
        if self.held:
            rows = pa.concat_tables(self.held, promote_options="permissive").combine_chunks()
            columns = [_stored(rows[each.name], each.type) for each in self.schema]
            self.file.write(pa.table(columns, schema=self.schema), _ROWS_AT_ONCE)
        self.held, self.bytes_held = [], 0


def _type(name: str) -> pa.DataType:
    return pa.list_(_TYPES[name[:-2]]) if name.endswith("[]") else _TYPES[name]


def _in_arrow(rows: Any) -> Iterator[pa.Table]:
    if isinstance(rows, duckdb.DuckDBPyRelation):
        yield from (pa.table(batch) for batch in rows.to_arrow_reader(_ROWS_AT_ONCE))
    elif isinstance(rows, pd.DataFrame):
        table = pa.Table.from_pandas(rows, preserve_index=False, nthreads=1)
        # pandas holds a column with no value as floats, whatever it would have been.
        blank = pa.nulls(len(table))
        columns = [blank if each.null_count == len(each) else each for each in table.columns]
        yield pa.table(columns, table.column_names)
    else:
        yield rows


def _stored(values: pa.ChunkedArray, kind: pa.DataType) -> pa.ChunkedArray:
    """NaN and infinity, being undefined, become NULL."""
    if pa.types.is_floating(values.type):
        values = pc.if_else(pc.is_finite(values), values, None)
    return values.cast(kind)
