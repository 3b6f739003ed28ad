"""What a step works with: earlier steps' tables, the SQL files, and a place for its own."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TypeAlias

import duckdb
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from lifeyears.assets.engine.hashing import checksum
from lifeyears.assets.engine.step import Step
from lifeyears.assets.engine.store import Store
from lifeyears.contracts import CONTRACTS
from lifeyears.contracts.provenance import STAGED_NOTES, STAGED_SOURCES
from lifeyears.contracts.table import Column, Contract
from lifeyears.notes import Note, Notes
from lifeyears.project.file_names import find_files
from lifeyears.quoting import identifier, literal, parquet
from lifeyears.readers.tables.origin import Origin
from lifeyears.sql import sql_text, tables_read

Rows: TypeAlias = pd.DataFrame | pa.Table | duckdb.DuckDBPyRelation


class Work:
    def __init__(self, step: Step, store: Store, connection: duckdb.DuckDBPyConnection) -> None:
        self.step, self.store, self.connection = step, store, connection
        self.notes = Notes()
        self.row_counts: dict[str, int] = {}
        self.sql_run: list[str] = []
        connection.execute("CREATE SCHEMA staging; CREATE SCHEMA marts")

    @property
    def files(self) -> list[Path]:
        """The input files that the step's paths name."""
        return find_files(list(self.step.paths))

    @property
    def scratch(self) -> Path:
        """A folder for temporary files. What a killed run leaves there, the next one clears."""
        return self.store.folder(self.step)

    def read(self, table: Contract, **equal_to: object) -> pd.DataFrame:
        """The rows of a table that the steps before this one made, in order of its key."""
        conditions = [f"{identifier(name)} = ${name}" for name in equal_to]
        key = ", ".join(identifier(column.name) for column in table.key)
        query = (
            f"FROM {self._parts(table)} WHERE {' AND '.join(conditions) or 'true'} ORDER BY {key}"
        )
        return self.connection.sql(query, params=equal_to).to_arrow_table().to_pandas()

    def sql(self, name: str) -> str:
        """The text of a SQL file, which the lineage page then shows."""
        self.sql_run.append(name)
        return sql_text(name)

    def transform(
        self, name: str, frames: Mapping[str, pd.DataFrame] = {}, **parameters: object
    ) -> duckdb.DuckDBPyRelation:
        """Run a SQL file on earlier steps' tables and on `frames`."""
        query = self.sql(name)
        for table in tables_read(query):
            parts = self._parts(CONTRACTS[table])
            self.connection.execute(f"CREATE OR REPLACE VIEW {table} AS FROM {parts}")
        for alias, frame in frames.items():
            self.connection.register(alias, frame)
        return self.connection.sql(query, params=parameters or None)

    def write(self, table: Contract, rows: Rows, **constants: object) -> None:
        """Store rows in a contract's shape. NaN and infinity, being undefined, become NULL."""
        target = literal(self.store.file(self.step, table))
        query = self._in_shape(table, rows, constants)
        copied = self.connection.execute(f"COPY ({query}) TO {target}")
        self.row_counts[table.name] = copied.fetchall()[0][0]

    def write_parts(
        self, table: Contract, parts: Iterable[pd.DataFrame], **constants: object
    ) -> None:
        """As `write`, for more rows than should be in memory at once."""
        schema = self.connection.sql(_no_rows(table)).to_arrow_table().schema
        file, self.row_counts[table.name] = self.store.file(self.step, table), 0
        text = [column.name for column in table.columns if column.type == "VARCHAR"]
        with pq.ParquetWriter(file, schema, use_dictionary=text) as writer:
            for rows in parts:
                writer.write(
                    self.connection.sql(self._in_shape(table, rows, constants)).to_arrow_table()
                )
                self.row_counts[table.name] += len(rows)

    def cite(self, origins: Iterable[Origin]) -> None:
        """Record the files that were read."""
        rows = pd.DataFrame(origins).drop_duplicates("file")
        rows = rows.assign(
            file=[self.store.folders.relative(file) for file in rows["file"]],
            sha256=rows["file"].map(checksum),
        )
        self.write(STAGED_SOURCES, rows, source=self.step.subject)

    def write_notes(self) -> None:
        notes = pd.DataFrame(list(self.notes.taken), columns=Note._fields)
        self.write(STAGED_NOTES, notes, subject=self.step.subject)

    def _in_shape(self, table: Contract, rows: Rows, constants: Mapping[str, object]) -> str:
        """A query of the rows, with the contract's columns and in order of its key."""
        if isinstance(rows, pd.DataFrame):
            if not len(rows):
                return _no_rows(table)
            rows = _as_arrow(rows[[each.name for each in table.columns if each.name in rows]])
        self.connection.register("written", rows)
        given = set(self.connection.table("written").columns)
        selected = ", ".join(_stored(column, given, constants) for column in table.columns)
        order = ", ".join(identifier(column.name) for column in table.key)
        return f"FROM (SELECT {selected} FROM written) ORDER BY {order}"

    def _parts(self, table: Contract) -> str:
        if files := self.store.files(table, self.step.needs):
            return parquet(files)
        return f"({_no_rows(table)})"


def _as_arrow(rows: pd.DataFrame) -> pa.Table:
    return pa.Table.from_pandas(rows, preserve_index=False, nthreads=1)


def _no_rows(table: Contract) -> str:
    nulls = (f"NULL::{column.type} AS {identifier(column.name)}" for column in table.columns)
    return f"SELECT {', '.join(nulls)} LIMIT 0"


def _stored(column: Column, given: set[str], constants: Mapping[str, object]) -> str:
    value = name = identifier(column.name)
    if column.name in constants:
        value = literal(constants[column.name])
    elif column.name not in given and column.nullable:
        value = "NULL"
    value = f"({value})::{column.type}"
    if column.type == "DOUBLE":
        value = f"CASE WHEN isfinite({value}) THEN {value} END"
    return f"{value} AS {name}"
