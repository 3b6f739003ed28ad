"""One rectangle of data from a file, whatever the file's format."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from itertools import combinations
from operator import methodcaller

import duckdb
import pandas as pd
from pandas.api.types import union_categoricals

from lifeyears.problems import InputError, counted, listed, suggestion
from lifeyears.quoting import identifier
from lifeyears.readers.tables import cells
from lifeyears.readers.tables.page import Page
from lifeyears.spelling import plain
from lifeyears.threads import in_threads

_SAMPLE_ROWS = 1000
_SAMPLE_CELLS = 100_000
_ROWS_AT_ONCE = 250_000
_UNIT = re.compile(
    r"(in |completed )?(years?|yrs)|persons|people|number|count|n|no\.|per person[- ]year"
    r"|n?[mq]\(?x\)?|iso ?[23]?|code|name",
    re.I,
)


@dataclass(frozen=True)
class Table:
    """Rows that stay in DuckDB until asked for. A text file's cells are all text."""

    name: str
    connection: duckdb.DuckDBPyConnection
    relation: str | Callable[[Sequence[int]], str]
    """SQL for the rows, with the columns c0, c1, ... in the header's order. A format that DuckDB
    cannot scan gives a function, which loads only the columns at some positions."""
    header: tuple[str, ...]
    types: tuple[str, ...]
    above: tuple[tuple[str, ...], ...] = ()
    """The rows above the header: titles, and the upper half of a two-row header."""
    decimal: str | None = None
    """The decimal mark of numbers held as text; None when each column must show its own."""
    value_labels: Mapping[str, Mapping[object, str]] = field(default_factory=dict)
    variable_labels: Mapping[str, str] = field(default_factory=dict)
    """What a Stata or SPSS file, or a row under the header, says of each column."""
    row_count: int | None = None
    """The number of rows, where opening the file has told it."""
    parts: tuple[tuple[str, ...], ...] = ()
    """Each column's cells, top down, where the header was put together from several rows."""
    page: Page | None = None
    sheet: str | None = None
    computed: tuple[str, ...] = ()
    """The last headers, which are a block's SQL expressions and no part of the file."""
    gives_categories: bool = False
    """Whether `read` gives text as categories, for a reader of millions of rows with few labels."""

    @cached_property
    def sample(self) -> list[list[str]]:
        """The first rows as text, column by column. A table with faulty rows has none."""
        positions = range(len(self.header))
        cells = ", ".join(f"trim(c{at}::VARCHAR)" for at in positions)
        count = max(20, min(_SAMPLE_ROWS, _SAMPLE_CELLS // len(positions)))
        try:
            rows = self.connection.execute(
                f"""SELECT cells FROM (SELECT [{cells}] AS cells FROM {self.rows()})
                    WHERE list_count(cells) > 0 LIMIT {count}"""
            ).fetchall()
        except duckdb.InvalidInputException:
            rows = []
        return [[(row[at] or "").removesuffix(".0") for (row,) in rows] for at in positions]

    def parts_of(self, position: int) -> tuple[str, ...]:
        if position < len(self.parts):
            return self.parts[position]
        return (self.header[position],) if self.header[position] else ()

    def named(self, name: str) -> list[int]:
        """The column of this name, or else every column that has it in some rows of its header."""
        if (column := self.find(name)) is not None:
            return [self.header.index(column)]
        found = [
            (at, " ".join(some))
            for at, parts in enumerate(self.parts)
            for count in range(1, len(parts))
            for some in combinations(parts, count)
        ]
        exact = {at for at, text in found if text == name}
        return sorted(exact or {at for at, text in found if _without_unit(text) == plain(name)})

    def find(self, *names: str) -> str | None:
        """The first of these columns that the table has, in any case or spacing."""
        for name in names:
            if name in self.header:
                return name
            for spelling in (plain, _without_unit):
                for column in self.header:
                    if spelling(column) == plain(name) != "":
                        return column
        return None

    def has(self, *names: str) -> bool:
        return all(self.find(name) for name in names)

    def require(self, name: str) -> str:
        if (column := self.find(name)) is None:
            known = filter(None, self.header)
            raise InputError(f'{self.name} has no column "{name}". {suggestion(name, known)}')
        return column

    def rows(self, positions: Iterable[int] | None = None) -> str:
        """SQL for the rows, with at least the columns at these positions."""
        if isinstance(self.relation, str):
            return self.relation
        return self.relation(sorted({*(positions or range(len(self.header)))}))

    def read(
        self, text: Mapping[str, str | int] = {}, numbers: Mapping[str, str | int] = {}
    ) -> pd.DataFrame:
        """Some columns, by name or position, under new names. `row` counts the rows of data.

        A Stata or SPSS code that is read as text gives way to its label.
        """
        return numbered(self.read_with_blanks(text, numbers))

    def read_with_blanks(
        self, text: Mapping[str, str | int] = {}, numbers: Mapping[str, str | int] = {}
    ) -> pd.DataFrame:
        """As `read`, without `row`, and with the rows in which all these columns are empty."""
        text_at = {alias: self._position(column) for alias, column in text.items()}
        number_at = {alias: self._position(column) for alias, column in numbers.items()}
        source = self.rows([*text_at.values(), *number_at.values()])
        marks = self._marks(source, number_at.values())
        selected = [f"{self._text(at)} AS {identifier(alias)}" for alias, at in text_at.items()]
        selected += [f"n{at} AS {identifier(alias)}" for alias, at in number_at.items()]
        # One column names each row's first unreadable cell, which costs next to no memory.
        misfits = " ".join(f"WHEN {self._misfit(at)} IS NOT NULL THEN '{at}'" for at in marks)
        selected.append(f"{f'CASE {misfits} END' if marks else 'NULL'}::TEXT AS _misfit")
        parsed = "".join(f", {self._number(at, mark)} AS n{at}" for at, mark in marks.items())
        source = f"(SELECT *{parsed} FROM {source})"
        rows = self._in_categories(f"SELECT {', '.join(selected)} FROM {source}")
        if faulty := sorted(map(int, rows.pop("_misfit").cat.categories)):
            raise InputError(*(self._unreadable(source, at) for at in faulty[:10]))
        for alias, at in text_at.items():
            rows[alias] = self._labels(rows[alias], at)
        return rows

    def are_same(self, first: int, second: int) -> bool:
        """Whether the columns at two positions hold the same in every row."""
        if first == second:
            return True
        differ = f"c{first}::TEXT IS DISTINCT FROM c{second}::TEXT"
        return self.query(
            f"SELECT 1 FROM {self.rows([first, second])} WHERE {differ} LIMIT 1"
        ).empty

    def count(self) -> int:
        if self.row_count is not None:
            return self.row_count
        return int(self.query(f"SELECT count(*) FROM {self.rows([0])}").iat[0, 0])

    def copy_to(self, name: str, columns: Iterable[str]) -> None:
        """Copy some columns into a DuckDB table for users' SQL, with their cells still untyped."""
        positions = {column: self._position(column) for column in columns}
        # SQL cannot tell `age` from `AGE`.
        for column in positions:
            self._one_of([at for each, at in positions.items() if each.lower() == column.lower()])
        selected = ", ".join(
            f"{self._cleaned(at)} AS {identifier(column)}" for column, at in positions.items()
        )
        source = self.rows(positions.values())
        self.query(f"CREATE TABLE {identifier(name)} AS SELECT {selected} FROM {source}")

    def _position(self, column: str | int) -> int:
        if isinstance(column, int):
            return column
        found = self.require(column)
        spelling = str if found == column else _without_unit
        return self._one_of(
            [at for at, name in enumerate(self.header) if spelling(name) == spelling(found)]
        )

    def _one_of(self, positions: list[int]) -> int:
        """The first of some columns of one name, which must all hold the same."""
        first, *twins = positions
        if not all(self.are_same(first, at) for at in twins):
            raise InputError(
                f'{self.name} has more than one column "{self.header[first]}", with different '
                f"values (columns {listed(at + 1 for at in positions)}). Rename all but one."
            )
        return first

    def _marks(self, source: str, positions: Iterable[int]) -> dict[int, str | None]:
        marks: dict[int, str | None] = dict.fromkeys(positions, self.decimal)
        if self.decimal is None:
            texts = {at: f"c{at}" for at in marks if self.types[at] == "VARCHAR"}
            with self._explaining():
                marks |= cells.column_marks(self.connection, source, texts)
        return marks

    def _cleaned(self, position: int) -> str:
        if self.types[position] == "VARCHAR":
            return cells.trimmed(f"c{position}")
        if self.types[position] in ("FLOAT", "DOUBLE"):
            return f"CASE WHEN NOT isnan(c{position}) THEN c{position} END"
        return f"c{position}"

    def _text(self, position: int) -> str:
        if self.types[position] == "VARCHAR":
            return f"c{position}"
        return rf"regexp_replace({self._cleaned(position)}::VARCHAR, '\.0+$', '')"

    def _labels(self, texts: pd.Series, position: int) -> pd.api.extensions.ExtensionArray:
        """A column's categories as labels. Each is tidied once, however many rows repeat it."""
        labels = cells.as_labels(self.connection, texts.cat.categories)
        if meanings := self.value_labels.get(self.header[position]):
            codes = {str(code).removesuffix(".0"): label for code, label in meanings.items()}
            labels = labels.replace(codes)
        each = pd.Categorical(labels) if self.gives_categories else labels.array
        return each.take(texts.cat.codes.to_numpy(), allow_fill=True)

    def _number(self, position: int, mark: str | None) -> str:
        if self.types[position] == "VARCHAR":
            return cells.as_number(f"c{position}", mark)
        return f"TRY_CAST({self._cleaned(position)} AS DOUBLE)"

    def _misfit(self, position: int) -> str:
        if self.types[position] in ("DOUBLE", "FLOAT", "BIGINT", "INTEGER"):
            return f"CASE WHEN isinf(n{position}) THEN n{position}::VARCHAR END"
        return cells.misfit(f"{self._cleaned(position)}::VARCHAR", f"n{position}")

    def _unreadable(self, source: str, position: int) -> str:
        misfits = self.query(f"SELECT {self._misfit(position)} FROM {source}").iloc[:, 0].dropna()
        return (
            f'column "{self.header[position]}" in {self.name} has {counted(misfits.size, "cell")} '
            f'that cannot be read as a number, such as "{misfits.iloc[0][:60]}" in data row '
            f"{misfits.index[0] + 1}. {cells.remedy(misfits.iloc[0])}"
        )

    def query(self, sql: str) -> pd.DataFrame:
        with self._explaining():
            if (rows := self.connection.sql(sql)) is None:
                return pd.DataFrame()
            return rows.to_arrow_table().to_pandas()

    def _in_categories(self, sql: str) -> pd.DataFrame:
        """As `query`. Text becomes categories as it arrives, so it is never all in memory."""
        to_pandas = methodcaller("to_pandas", strings_to_categorical=True, use_threads=False)
        with self._explaining():
            reader = self.connection.sql(sql).to_arrow_reader(_ROWS_AT_ONCE)
            parts = list(in_threads(to_pandas, reader)) or [to_pandas(reader.schema.empty_table())]
        columns = {
            name: _joined([part.pop(name) for part in parts]) for name in reader.schema.names
        }
        return pd.DataFrame(columns, copy=False)

    @contextmanager
    def _explaining(self) -> Iterator[None]:
        try:
            yield
        except (duckdb.InterruptException, duckdb.OutOfMemoryException):
            raise
        except (duckdb.Error, OSError) as error:
            cause = str(error).partition("\n")[0].removeprefix("Invalid Input Error: ")
            if not cause.startswith(self.name):
                cause = f"{self.name} cannot be read ({cause}). Check its quotes, or save it again."
            raise InputError(cause) from None


def numbered(rows: pd.DataFrame) -> pd.DataFrame:
    """The rows that hold anything, with their number in a first column, `row`."""
    is_filled = rows.notna().any(axis=1)
    rows = pd.concat([pd.Series(rows.index + 1, rows.index, name="row"), rows], axis=1)
    return rows if is_filled.all() else rows[is_filled]


def _joined(parts: list[pd.Series]) -> pd.Categorical | pd.Series:
    if len(parts) == 1 or parts[0].dtype != "category":
        return pd.concat(parts, ignore_index=True)
    # The categories of a part with no text at all have another type.
    return union_categoricals(
        [each.cat.rename_categories(each.cat.categories.astype("str")) for each in parts]
    )


@lru_cache(maxsize=1 << 14)
def _without_unit(header: str) -> str:
    """`Age (years)` is the age, but `Deaths (thousands)` are not the deaths."""
    if (match := re.fullmatch(r"(.+?) *[(\[](.*)[)\]]", header)) and _UNIT.fullmatch(match[2]):
        return plain(match[1])
    return plain(header)
