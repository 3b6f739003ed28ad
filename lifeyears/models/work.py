"""What an analysis works with: its input tables, the SQL files, and a place for its notes."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

import duckdb
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from lifeyears.contracts.table import Contract
from lifeyears.models.drawn import Drawn
from lifeyears.notes import Notes
from lifeyears.problems import StepError
from lifeyears.quoting import identifier, parquet
from lifeyears.readers.tables.origin import Origin
from lifeyears.sql import sql_text, tables_read

Keeper = Callable[[Contract, Drawn, Mapping[str, object]], None]
"""Takes the draws behind a mart's headline estimates, and the labels that they share."""


class Part(NamedTuple):
    """The rows of a table that one block made: a Parquet file, or an Arrow table."""

    table: str
    rows: Path | pa.Table
    block: tuple[str, str] = ("", "")
    """The column that names the block, and its name, such as ("indicator", "gdp")."""


@dataclass(frozen=True)
class Work:
    parts: Sequence[Part]
    connection: duckdb.DuckDBPyConnection
    files: list[Path] = field(default_factory=list)
    """The files that the block's paths name."""
    scratch: Path | None = None
    """A folder for temporary files; by default, the system's."""
    keep_draws: Keeper | None = None
    """Set by a caller who wants the draws themselves."""
    notes: Notes = field(default_factory=Notes)
    origins: list[Origin] = field(default_factory=list)
    """The analysis adds each file that it reads."""
    sql_run: list[str] = field(default_factory=list)

    def among(self, column: str, names: Iterable[str]) -> "Work":
        """The same work, with only these of the blocks that `column` names. All must be given."""
        wanted = {(column, name) for name in names}
        if lacking := wanted - {part.block for part in self.parts}:
            raise StepError(f'reads the {column} "{min(lacking)[1]}", which it does not need')
        kept = [part for part in self.parts if part.block[0] != column or part.block in wanted]
        return replace(self, parts=kept)

    def read(self, table: Contract, **equal_to: object) -> pd.DataFrame:
        """A table's rows, in order of its key."""
        conditions = " AND ".join(f"{identifier(name)} = ${name}" for name in equal_to)
        key = ", ".join(identifier(column.name) for column in table.key)
        query = f"FROM {self._source(table.name)} WHERE {conditions or 'true'} ORDER BY {key}"
        return self.connection.sql(query, params=equal_to).to_arrow_table().to_pandas()

    def as_written(self, table: Contract) -> pa.Table:
        """One block's rows in their own order, which is the quick way to long lists."""
        [rows] = self._rows(table.name)
        if isinstance(rows, Path):
            with pq.ParquetFile(rows) as file:
                return file.read(use_threads=False)
        return rows

    def sql(self, name: str) -> str:
        """The text of a SQL file, which the lineage page then shows."""
        self.sql_run.append(name)
        return sql_text(name)

    def transform(
        self, name: str, frames: Mapping[str, pd.DataFrame] = {}, **parameters: object
    ) -> duckdb.DuckDBPyRelation:
        """Run a SQL file on the input tables and on `frames`."""
        query = self.sql(name)
        for table in sorted(tables_read(query)):
            self.connection.execute(
                f"CREATE SCHEMA IF NOT EXISTS {table.partition('.')[0]}; "
                f"CREATE OR REPLACE VIEW {table} AS FROM {self._source(table)}"
            )
        for alias, frame in frames.items():
            self.connection.register(alias, frame)
        return self.connection.sql(query, params=parameters or None)

    def query(
        self, name: str, frames: Mapping[str, pd.DataFrame] = {}, **parameters: object
    ) -> pd.DataFrame:
        """As `transform`, with the rows in a data frame."""
        return self.transform(name, frames, **parameters).to_arrow_table().to_pandas()

    def _rows(self, table: str) -> list[Path | pa.Table]:
        if not (found := [part.rows for part in self.parts if part.table == table]):
            raise StepError(f"reads {table}, which none of the steps that it needs makes")
        return found

    def _source(self, table: str) -> str:
        found = self._rows(table)
        if isinstance(found[0], Path):
            return parquet(found)
        self.connection.register(f"given {table}", pa.concat_tables(found))
        return identifier(f"given {table}")
