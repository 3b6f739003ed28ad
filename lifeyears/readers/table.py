"""One rectangle of data from a file, whatever the file's format."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

import duckdb
import pandas as pd

from lifeyears.problems import InputError, counted, suggestion
from lifeyears.quoting import identifier
from lifeyears.readers import cells


def plain(name: str) -> str:
    """A header or label without its case, accents, spacing and punctuation."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKD", name).casefold())


@dataclass(frozen=True)
class Table:
    """Rows that stay in DuckDB until asked for. A text file's cells are all text."""

    name: str
    connection: duckdb.DuckDBPyConnection
    relation: str
    """SQL for the rows, with the columns c0, c1, ... in the header's order."""
    header: tuple[str, ...]
    types: tuple[str, ...]
    above: tuple[tuple[str, ...], ...] = ()
    """The rows above the header: titles, and the upper half of a two-row header."""
    decimal: str | None = None
    """The decimal mark of numbers held as text; None when nothing in the file shows it."""
    value_labels: Mapping[str, Mapping[object, str]] = field(default_factory=dict)

    def find(self, *names: str) -> str | None:
        """The first of these columns that the table has, in any case or spacing."""
        for name in names:
            if name in self.header:
                return name
            for column in self.header:
                if plain(column) == plain(name) != "":
                    return column
        return None

    def has(self, *names: str) -> bool:
        return all(self.find(name) for name in names)

    def require(self, name: str) -> str:
        if (column := self.find(name)) is None:
            raise InputError(f'{self.name} has no column "{name}". {suggestion(name, self.header)}')
        return column

    def read(
        self, text: Mapping[str, str | int] = {}, numbers: Mapping[str, str | int] = {}
    ) -> pd.DataFrame:
        """Some columns, by name or position, under new names. `row` counts the rows of data."""
        selected = ["row_number() OVER () AS row"]
        for alias, column in text.items():
            selected.append(f"{self._text(self._position(column))} AS {identifier(alias)}")
        for alias, column in numbers.items():
            position = self._position(column)
            selected.append(f"{self._number(position)} AS {identifier(alias)}")
            selected.append(f"{self._misfit(position)} AS {identifier('misfit ' + alias)}")
        rows = self._query(f"SELECT {', '.join(selected)} FROM {self.relation}")
        problems = []
        for alias, column in numbers.items():
            if (misfits := rows.pop(f"misfit {alias}").dropna()).size:
                name, first = self.header[self._position(column)], misfits.index[0]
                problems.append(
                    f'column "{name}" in {self.name} has {counted(misfits.size, "cell")} that '
                    f'cannot be read as a number, such as "{misfits[first]}" in data row '
                    f"{rows['row'][first]}. {cells.remedy(misfits[first])}"
                )
        if problems:
            raise InputError(*problems)
        return rows[rows.drop(columns="row").notna().any(axis=1)]

    def count(self) -> int:
        return int(self._query(f"SELECT count(*) FROM {self.relation}").iat[0, 0])

    def copy_to(self, name: str, columns: Iterable[str]) -> None:
        """Copy some columns into a DuckDB table for users' SQL, with their cells still untyped."""
        selected = ", ".join(
            f"{self._cleaned(self._position(column))} AS {identifier(column)}" for column in columns
        )
        self._query(f"CREATE TABLE {identifier(name)} AS SELECT {selected} FROM {self.relation}")

    def _position(self, column: str | int) -> int:
        return column if isinstance(column, int) else self.header.index(self.require(column))

    def _cleaned(self, position: int) -> str:
        if self.types[position] == "VARCHAR":
            return cells.trimmed(f"c{position}")
        if self.types[position] in ("FLOAT", "DOUBLE"):
            return f"CASE WHEN NOT isnan(c{position}) THEN c{position} END"
        return f"c{position}"

    def _text(self, position: int) -> str:
        if self.types[position] == "VARCHAR":
            return f"nfc_normalize({self._cleaned(position)})"
        return rf"regexp_replace({self._cleaned(position)}::VARCHAR, '\.0+$', '')"

    def _number(self, position: int) -> str:
        if self.types[position] == "VARCHAR":
            return cells.as_number(self._cleaned(position), self.decimal)
        return f"TRY_CAST({self._cleaned(position)} AS DOUBLE)"

    def _misfit(self, position: int) -> str:
        return cells.misfit(f"{self._cleaned(position)}::VARCHAR", self._number(position))

    def _query(self, sql: str) -> pd.DataFrame:
        try:
            rows = self.connection.sql(sql)
            return pd.DataFrame() if rows is None else rows.to_arrow_table().to_pandas()
        except duckdb.InvalidInputException as error:
            cause = [line for line in str(error).splitlines() if line.startswith("Expected")]
            raise InputError(
                f"{self.name} has a row that does not fit its header of {len(self.header)} columns"
                f"{f' ({cause[0]})' if cause else ''}. Quote any cell that holds the separator."
            ) from None
