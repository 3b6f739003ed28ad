"""A survey's files as SQL tables: all that a project file's expressions can reach."""

import re
from collections.abc import Iterator, Mapping, Sequence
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
from lifeyears.readers.tables import cells
from lifeyears.readers.tables.files import Opener, opening
from lifeyears.readers.tables.origin import Origin
from lifeyears.readers.tables.table import Table
from lifeyears.spelling import plain

Expressions = Mapping[str, str | Sequence[str] | None]
_FAULTS = (duckdb.DataError, duckdb.ProgrammingError, duckdb.PermissionException)


class Sample:
    """The joined files. Only the columns that the block's expressions mention are loaded."""

    def __init__(self, block: Microdata, expressions: Expressions, opener: Opener) -> None:
        self.connection = opener.connection
        self.origins: list[Origin] = []
        self.tables: list[Table] = []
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
        self.sql = {key: self._compile(expression) for key, expression in expressions.items()}
        self._check_all()
        self.row_count = sum(each.row_count for each in self.origins)
        """The rows that `from` gives, before `where`."""
        if block.from_:
            join = Join(self.connection, list(block.files), self.source)
            with self._failing_on_data():
                self.row_count = join.check(self.sql.get("age"), self.sql["where"], opener.notes)

    @property
    def file_names(self) -> str:
        return listed(table.name for table in self.tables)

    def create(self, table: str, *, where: str = "true") -> None:
        """Make a table with a column for each expression, named by its key."""
        selected = ", ".join(f"{sql} AS {identifier(key)}" for key, sql in self.sql.items())
        with self._failing_on_data(where):
            self.connection.execute(
                f"CREATE TEMP TABLE {table} AS SELECT {selected} FROM {self.source}\nWHERE {where}"
            )

    def run(self, sql: str, *parameters: object) -> duckdb.DuckDBPyConnection:
        try:
            return self.connection.execute(sql, parameters)
        except _FAULTS as error:
            raise InputError(f"an expression fails on the data: {self._cause(error)}") from None

    def types(self, table: str) -> dict[str, str]:
        rows = self.connection.table(table)
        return dict(zip(rows.columns, map(str, rows.types), strict=True))

    def release_files(self) -> None:
        """Free the memory of the files' own tables, once `create` has taken what it needs."""
        parts = (identifier(f"cells {number}") for number in range(len(self.tables)))
        self.connection.execute("; ".join(f"DROP TABLE IF EXISTS {part}" for part in parts))

    def value_labels(self, expression: str) -> Mapping[object, str]:
        """The Stata or SPSS labels of a column's codes."""
        name = expression.rpartition(".")[2]
        found = (table.value_labels.get(table.find(name) or "") for table in self.tables)
        return next(filter(None, found), {})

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
                copy_with_numbers(table, part, columns)
                self.tables.append(table)
                with problems.gather(table.name):
                    parts.append(cells.with_natural_types(self.connection, part, table.decimal))
                row_count += len(self.connection.table(identifier(part)))
            self.origins.append(Origin(file, "survey microdata", row_count))
        problems.raise_any()
        stacked = " UNION ALL BY NAME ".join(parts)
        self.connection.execute(f"CREATE VIEW {identifier(name)} AS {stacked}")

    def _compile(self, expression: str | Sequence[str] | None) -> str:
        if not expression:
            return "NULL"
        if isinstance(expression, str):
            headers = (column for table in self.tables for column in table.header)
            is_column = expression in headers and not expression.isdigit()
            return identifier(expression) if is_column else f"({expression}\n)"
        parts = [self._compile(part) for part in expression]
        if len(parts) == 1:
            return parts[0]
        known = " AND ".join(f"{part} IS NOT NULL" for part in parts)
        fields = ", ".join(f"part{number}: {part}" for number, part in enumerate(parts))
        return f"CASE WHEN {known} THEN {{{fields}}} END"

    def _check_all(self) -> None:
        self._check("from", "1")
        problems = Problems()
        for key, sql in self.sql.items():
            if sql != "NULL":
                with problems.gather():
                    self._check(key, sql)
        problems.raise_any()

    def _check(self, key: str, sql: str) -> None:
        query = f"SELECT {sql} FROM {self.source}\nLIMIT 0"
        try:
            if len(self.connection.extract_statements(query)) != 1:
                raise InputError(f"`{key}` must be one SQL expression, with no second statement.")
            self.connection.sql(query)
        except duckdb.PermissionException:
            raise InputError(f"`{key}` may use only the tables that `files` names.") from None
        except duckdb.Error as error:
            if match := re.search(
                r'[Cc]olumn(?: named)? "([^"]+)"( not found|$)', _first_line(error)
            ):
                headers = (column for table in self.tables for column in table.header if column)
                raise InputError(
                    f'`{key}` names the column "{match[1]}", which is not in {self.file_names}. '
                    f"{suggestion(match[1], headers)}"
                ) from None
            raise InputError(f"`{key}` cannot be run as SQL: {self._cause(error)}") from None

    @contextmanager
    def _failing_on_data(self, where: str = "true") -> Iterator[None]:
        """DuckDB does not say which expression failed, so each is then tried alone."""
        try:
            yield
        except _FAULTS as together:
            for key, sql in {"from": "1", **self.sql}.items():
                rows = f"SELECT {sql} AS value FROM {self.source}\nWHERE "
                rows += "true" if key in ("from", "where") else where
                try:
                    self.connection.execute(f"SELECT max(hash(value)) FROM ({rows})")
                except _FAULTS as error:
                    raise InputError(f"`{key}` fails on the data: {self._cause(error)}") from None
            raise InputError(f"`where` fails on the data: {self._cause(together)}") from None

    def _cause(self, error: Exception) -> str:
        """DuckDB's first line, and the usual reasons why text meets a number."""
        cause = _first_line(error).removesuffix(".")
        if not re.search("VARCHAR|STRING_LITERAL|convert string", cause):
            return f"{cause}."
        if any(table.value_labels for table in self.tables):
            cause += ". Stata and SPSS columns hold codes, not labels: `lifeyears inspect` has both"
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
) -> Iterator[Sample]:
    """The block's files, with `where`, `psu`, `stratum` and `expressions` ready to run on them."""
    design = {"where": block.where or "true", "psu": block.psu, "stratum": block.stratum or "0"}
    with opening(block, scratch_in, notes) as opener:
        yield Sample(block, {**design, **expressions}, opener)


def _first_line(error: Exception) -> str:
    return str(error).partition("\n")[0]
