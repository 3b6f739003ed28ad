"""A survey's files as SQL tables: all that a project file's expressions can reach."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path

import duckdb

from lifeyears.notes import Notes
from lifeyears.problems import InputError, Problems, listed, suggestion
from lifeyears.project.file_names import find_files
from lifeyears.project.microdata import Microdata
from lifeyears.quoting import identifier
from lifeyears.readers.surveys.joins import Join
from lifeyears.readers.surveys.plain_numbers import copy_with_numbers
from lifeyears.readers.surveys.privacy import data_fault, masked
from lifeyears.readers.tables import cells
from lifeyears.readers.tables.files import Opener, opening
from lifeyears.readers.tables.origin import Origin
from lifeyears.readers.tables.runaway import Guard
from lifeyears.readers.tables.table import Table
from lifeyears.spelling import plain

Expressions = Mapping[str, str | Sequence[str] | None]
_FAULTS = (duckdb.DataError, duckdb.ProgrammingError, duckdb.PermissionException)
_BARE = re.compile(r'"[^"]*"|\([\w.]+\n\)')
"""A column or a constant, which cannot run away unless `from` computes it."""


class Sample:
    """The joined files. Only the columns that the expressions mention are loaded, and `also`."""

    def __init__(
        self,
        block: Microdata,
        expressions: Expressions,
        opener: Opener,
        also: Callable[[str], object] = lambda column: False,
    ) -> None:
        self._also, self._stacks = also, dict[str, str]()
        self.connection, self.scratch = opener.connection, opener.scratch
        self.origins: list[Origin] = []
        self.tables: list[Table] = []
        self._has_from = bool(block.from_)
        self.source = block.from_ or identifier(next(iter(block.files)))
        mentions = plain(repr([self.source, *expressions.values()]))
        everything = re.search(r"\bnatural\b|\bcolumns\s*\(|\*\s*(,|from\b)", self.source, re.I)
        for name, paths in block.files.items():
            self._load(name, find_files(paths), opener, None if everything else mentions)
        # One thread adds numbers up in one order, so that the same seed gives the same bits.
        self.connection.execute(
            "SET threads = 1; SET python_enable_replacements = false; "
            "SET enable_external_access = false; SET lock_configuration = true"
        )
        self.row_count = sum(each.row_count for each in self.origins)
        """The rows that `from` gives, before `where`."""
        self.guard = Guard(self.connection, self.row_count)
        self.sql: dict[str, str] = {}
        """Each expression that is given, by its key."""
        self._check("from", "1")
        self.require(expressions)
        self._check_join(block, opener.notes)

    @property
    def file_names(self) -> str:
        return listed(table.name for table in self.tables)

    @property
    def headers(self) -> list[str]:
        return list(dict.fromkeys(each for table in self.tables for each in table.header if each))

    def require(self, expressions: Expressions) -> None:
        """Add expressions for `create`, and refuse those that cannot run."""
        problems = Problems()
        for key, expression in expressions.items():
            if expression:
                self.sql[key] = self._compile(expression)
                with problems.gather():
                    self._check(key, self.sql[key])
        problems.raise_any()

    def offer(self, key: str, column: str, *, is_flag: bool = False) -> bool:
        """Add a column's numbers for `create`, if `from` leaves it within reach."""
        sql = number_in(column, is_flag=is_flag)
        try:
            self.connection.sql(f"SELECT {sql} FROM {self.source}\n")
        except duckdb.Error:
            return False
        self.sql[key] = sql
        return True

    def rewrite(self, column: str, rewritten: Callable[[str], str]) -> bool:
        """Put an expression in place of a loaded column, in each file that has it, if any does."""
        found = False
        for name, rows in self._stacks.items():
            if column.casefold() in map(str.casefold, self.connection.sql(rows).columns):
                own, found = identifier(column), True
                self._define(name, f"SELECT * REPLACE ({rewritten(own)} AS {own}) FROM ({rows})")
        return found

    def create(self, table: str, *, where: str = "true") -> None:
        """Make a table with a column for each expression that is given, named by its key."""
        selected = ", ".join(f"{sql} AS {identifier(key)}" for key, sql in self.sql.items())
        with self._failing_on_data(where):
            self.connection.execute(
                f"CREATE TEMP TABLE {table} AS SELECT {selected} FROM {self.source}\nWHERE {where}"
            )

    def run(self, sql: str, **parameters: object) -> duckdb.DuckDBPyConnection:
        try:
            return self.connection.execute(sql, parameters)
        except _FAULTS as error:
            raise self._fault("an expression", error) from None

    def types(self, table: str) -> dict[str, str]:
        rows = self.connection.table(table)
        return dict(zip(rows.columns, map(str, rows.types), strict=True))

    def release_files(self) -> None:
        """Free the memory of the files' own tables, once `create` has taken what it needs."""
        parts = (identifier(f"cells {number}") for number in range(len(self.tables)))
        self.connection.execute("; ".join(f"DROP TABLE IF EXISTS {part}" for part in parts))

    def value_labels(self, expression: str) -> Mapping[object, str]:
        """The labels of a column's codes, in a file that has them."""
        name = expression.rpartition(".")[2].strip('"')
        found = (table.value_labels.get(table.find(name) or "") for table in self.tables)
        return next(filter(None, found), {})

    def _check_join(self, block: Microdata, notes: Notes) -> None:
        if block.from_:
            join = Join(self.connection, list(block.files), self.source)
            with self._failing_on_data():
                self.row_count = join.check(self.sql.get("age"), self.sql["where"], notes)

    def _load(self, name: str, files: list[Path], opener: Opener, mentions: str | None) -> None:
        def named(table: Table) -> list[str]:
            columns = dict.fromkeys(filter(None, table.header))
            return [each for each in columns if mentions is None or plain(each) in mentions]

        parts, problems = [], Problems()
        for file in files:
            row_count = 0
            for table in opener.tables_with(file, lambda each: len(named(each)) > 1, name):
                if not (columns := named(table)):
                    raise InputError(
                        f"{table.name} has none of the columns that the block names. Its own are "
                        f"{listed(filter(None, table.header), 30)}."
                    )
                part = f"cells {len(self.tables)}"
                columns += [each for each in table.header if each and self._also(each)]
                copy_with_numbers(table, part, dict.fromkeys(columns))
                self.tables.append(table)
                with problems.gather(table.name):
                    parts.append(self._typed(part, table))
                row_count += len(self.connection.table(identifier(part)))
            self.origins.append(Origin(file, "survey microdata", row_count))
        problems.raise_any()
        self._define(name, " UNION ALL BY NAME ".join(parts))

    def _typed(self, part: str, table: Table) -> str:
        try:
            return cells.with_natural_types(self.connection, part, table.decimal)
        except InputError as error:
            said = re.sub(r'such as "(.*?)"', lambda it: f'such as "{masked(it[1])}"', str(error))
            raise InputError(said) from None

    def _define(self, name: str, rows: str) -> None:
        self._stacks[name] = rows
        self.connection.execute(f"CREATE OR REPLACE VIEW {identifier(name)} AS {rows}")

    def _compile(self, expression: str | Sequence[str]) -> str:
        if isinstance(expression, str):
            is_column = expression in self.headers and not expression.isdigit()
            return identifier(expression) if is_column else f"({expression}\n)"
        parts = [self._compile(part) for part in expression]
        if len(parts) == 1:
            return parts[0]
        known = " AND ".join(f"{part} IS NOT NULL" for part in parts)
        fields = ", ".join(f"part{number}: {part}" for number, part in enumerate(parts))
        return f"CASE WHEN {known} THEN {{{fields}}} END"

    def _check(self, key: str, sql: str) -> None:
        query = f"SELECT {sql} FROM {self.source}\n"
        try:
            if len(self.connection.extract_statements(query)) != 1:
                raise InputError(f"`{key}` must be one SQL expression, with no second statement.")
            self.connection.sql(query)
            if self._has_from or not _BARE.fullmatch(sql):
                self.guard.examine(key, query)
        except duckdb.PermissionException:
            raise InputError(f"`{key}` may use only the tables that `files` names.") from None
        except duckdb.Error as error:
            if match := re.search(
                r'[Cc]olumn(?: named)? "([^"]+)"( not found|$)', _first_line(error)
            ):
                raise InputError(
                    f'`{key}` names the column "{match[1]}", which is not in {self.file_names}. '
                    f"{suggestion(match[1], self.headers)}"
                ) from None
            cause = self._with_hints(_first_line(error).removesuffix("."))
            raise InputError(f"`{key}` cannot be run as SQL: {cause}") from None

    @contextmanager
    def _failing_on_data(self, where: str = "true") -> Iterator[None]:
        """DuckDB does not say which expression failed, so each is then tried alone."""
        try:
            with self.guard.watching():
                yield
        except _FAULTS as together:
            for key, sql in {"from": "1", **self.sql}.items():
                rows = f"SELECT {sql} AS value FROM {self.source}\nWHERE "
                rows += "true" if key in ("from", "where") else where
                try:
                    with self.guard.watching():
                        self.connection.execute(f"SELECT max(hash(value)) FROM ({rows})")
                except _FAULTS as error:
                    raise self._fault(f"`{key}`", error) from None
            raise self._fault("`where`", together) from None

    def _fault(self, subject: str, error: duckdb.Error) -> InputError:
        if isinstance(error, duckdb.BinderException):  # It comes before any cell is read.
            cause = _first_line(error).removesuffix(".")
        else:
            cause = data_fault(error, " ".join([self.source, *self.sql.values()]))
        return InputError(f"{subject} fails on the data: {self._with_hints(cause)}")

    def _with_hints(self, cause: str) -> str:
        """The usual reasons why text meets a number."""
        if not re.search("VARCHAR|STRING_LITERAL|convert string", cause):
            return f"{cause}."
        if any(table.value_labels for table in self.tables):
            cause += ". Labelled columns hold codes, not labels: `lifeyears inspect` has both"
        return (
            f"{cause}. A column with a word or a leading zero is text: compare it with text in "
            "single quotes, or write TRY_CAST(column AS DOUBLE)."
        )


@contextmanager
def open_sample(
    block: Microdata,
    expressions: Expressions,
    scratch_in: Path | None = None,
    notes: Notes | None = None,
    also: Callable[[str], object] = lambda column: False,
) -> Iterator[Sample]:
    """The block's files, with `where`, `psu`, `stratum` and `expressions` ready to run on them."""
    design = {"where": block.where or "true", "psu": block.psu, "stratum": block.stratum or "0"}
    with opening(block, scratch_in, notes) as opener:
        yield Sample(block, {**design, **expressions}, opener, also)


def number_in(column: str, *, is_flag: bool = False) -> str:
    """SQL for a column's numbers. A text file holds a flag as TRUE or yes as often as 1."""
    number = f"TRY_CAST({column} AS DOUBLE)"
    return f"coalesce({number}, TRY_CAST({column} AS BOOLEAN)::DOUBLE)" if is_flag else number


def _first_line(error: Exception) -> str:
    return str(error).partition("\n")[0]
