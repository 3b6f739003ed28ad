"""The marts of a run, held in memory, with their findings, figures and report."""

import os
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from html import escape
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING

import duckdb
import pandas as pd

from lifeyears.contracts.provenance import FORMAT_VERSION
from lifeyears.problems import InputError, counted, suggestion
from lifeyears.progress_bars import hide_progress_bar
from lifeyears.quoting import identifier, literal

if TYPE_CHECKING:
    import altair as alt

    from lifeyears.api.draws import KeptDraws
    from lifeyears.report.figures import Figure, Section


class Results:
    """The checked marts of an analysis. It holds no file open, so it never blocks a refresh.

    `results["pfle"]` is a mart or view as a pandas data frame; `results.marts` lists them.
    """

    def __init__(
        self, database: duckdb.DuckDBPyConnection, draws: "KeptDraws | None" = None
    ) -> None:
        self._database, self._draws = database, draws

    def __getitem__(self, name: str) -> pd.DataFrame:
        name = name.removeprefix("marts.")
        if name not in self:
            raise InputError(f'there is no mart "{name}". {suggestion(name, self)}')
        return self.query(f"FROM marts.{identifier(name)}")

    def __iter__(self) -> Iterator[str]:
        """The name of every mart and view, with rows or without."""
        query = "SELECT table_name FROM information_schema.tables WHERE table_schema = 'marts'"
        return iter(sorted(self.query(query)["table_name"]))

    def __contains__(self, name: object) -> bool:
        return name in list(self)

    @property
    def marts(self) -> dict[str, int]:
        """The marts that have rows, with the number of each one's."""
        rows = self.query(
            "SELECT table_name, estimated_size FROM duckdb_tables() "
            "WHERE schema_name = 'marts' AND estimated_size > 0 ORDER BY ALL"
        )
        return dict(zip(rows["table_name"], rows["estimated_size"].tolist(), strict=True))

    @property
    def notes(self) -> pd.DataFrame:
        """`marts.data_notes`: every warning, and all that was dropped, filled or assumed."""
        return self["data_notes"]

    def query(self, sql: str) -> pd.DataFrame:
        """The answer to a question in DuckDB's SQL. `pfle` may stand for `marts.pfle`."""
        with self._database.cursor() as cursor:
            try:
                cursor.execute("SET search_path = 'marts,main'; BEGIN TRANSACTION READ ONLY")
                return cursor.execute(sql).df()
            except duckdb.Error as error:
                raise InputError(str(error)) from None

    def draws(self, mart: str) -> pd.DataFrame:
        """The draws of `pfle` or `hale` at the first age, or of the means in `realization`.

        A row holds the mart's key, the number of the `draw` and its `value`. Rows with one number
        belong together, so a quantity of your own is computed within each. An estimate that has no
        interval has no rows.
        """
        if self._draws is None:
            raise InputError("the draws were not kept. Ask for them with keep_draws=True.")
        return self._draws.of(mart.removeprefix("marts."))

    @property
    def findings(self) -> list[str]:
        """The sentences that open each section of the report."""
        return [sentence for section in self._sections for sentence in section.findings]

    @property
    def figures(self) -> list[str]:
        """The names of the report's charts."""
        return list(self._charts)

    def figure(self, name: str, **choices: object) -> "alt.LayerChart":
        """One of the report's charts, as the report first shows it, to restyle or save.

        `choices` set its menus by column, as in `sex="female"` or `year=2010`.
        """
        from lifeyears.report.charts import standalone_chart

        if name not in self._charts:
            raise InputError(f'there is no figure "{name}". {suggestion(name, self._charts)}')
        section, figure = self._charts[name]
        return standalone_chart(figure, section.opening, choices)

    def report(self, path: str | os.PathLike[str]) -> Path:
        """Write the report, one HTML file that opens offline, and return its path."""
        from lifeyears.report import write_report

        with TemporaryDirectory(prefix="lifeyears-") as folder:
            copy, target = Path(folder, "results.duckdb"), Path(path).expanduser()
            with self._database.cursor() as cursor:
                cursor.execute(f"ATTACH {literal(copy)} AS copy")
                try:
                    cursor.execute("COPY FROM DATABASE memory TO copy")
                finally:
                    cursor.execute("DETACH copy")
            try:
                write_report(copy, target)
            except OSError as error:
                raise InputError(f"{target} cannot be written: {error.strerror}.") from None
        return target

    def __repr__(self) -> str:
        marts = ", ".join(f"{name} ({rows:,})" for name, rows in self.marts.items())
        return "\n".join([*self._remarks(), *self.findings, f"Marts, with their rows: {marts}."])

    def _repr_html_(self) -> str:
        parts = [f"<p><strong>{escape(remark)}</strong></p>" for remark in self._remarks()]
        for section in self._sections:
            parts.append(f"<h4>{escape(section.title)}</h4>")
            parts += [f"<p>{escape(sentence)}</p>" for sentence in section.findings]
        marts = pd.DataFrame(self.marts.items(), columns=["mart", "rows"])
        return "\n".join([*parts, marts.to_html(index=False)])

    def _remarks(self) -> Iterator[str]:
        if self["about"]["is_synthetic"].any():
            yield "Synthetic data: the places and their numbers are made up."
        if count := int(self.notes["is_warning"].sum()):
            yield f"{counted(count, 'warning')}: see `notes`."

    @cached_property
    def _sections(self) -> "list[Section]":
        from lifeyears.report.marts import Marts
        from lifeyears.report.page import sections_of

        with self._database.cursor() as cursor:
            return sections_of(Marts(cursor))

    @cached_property
    def _charts(self) -> "dict[str, tuple[Section, Figure]]":
        pairs = ((section, figure) for section in self._sections for figure in section.figures)
        return {figure.name: (section, figure) for section, figure in pairs if figure.layers}


def empty_database() -> duckdb.DuckDBPyConnection:
    database = duckdb.connect()
    hide_progress_bar(database)
    return database


def copy_of(file: Path) -> duckdb.DuckDBPyConnection:
    """A published database's tables and views, analysts' own too, copied into memory."""
    if not file.exists():
        raise InputError(f"{file} does not exist yet. `lifeyears.run` builds it.")
    database = empty_database()
    try:
        database.execute(f"ATTACH {literal(file)} AS published (READ_ONLY, TYPE duckdb)")
        [(version,)] = database.sql("SELECT format_version FROM published.marts.about").fetchall()
        if version > FORMAT_VERSION:
            raise InputError(f"{file} was written by a later lifeyears. Upgrade to open it.")
        own = "WHERE database_name = 'published' AND NOT internal"
        tables = database.sql(f"SELECT schema_name, table_name FROM duckdb_tables() {own}")
        for schema, table in tables.fetchall():
            name = f"{identifier(schema)}.{identifier(table)}"
            database.execute(
                f"CREATE SCHEMA IF NOT EXISTS {identifier(schema)}; "
                f"CREATE TABLE {name} AS FROM published.{name}"
            )
        views = [sql for (sql,) in database.sql(f"SELECT sql FROM duckdb_views() {own}").fetchall()]
        database.execute("DETACH published")
    except duckdb.Error as error:
        raise InputError(f"{file} cannot be read: {error}") from None
    _create_views(database, views)
    return database


def _create_views(database: duckdb.DuckDBPyConnection, views: list[str]) -> None:
    """A view may rest on another, and an analyst's may rest on something that is gone."""
    waiting = list(views)
    for sql in views:
        with suppress(duckdb.Error):
            database.execute(sql)
            waiting.remove(sql)
    if 0 < len(waiting) < len(views):
        _create_views(database, waiting)
