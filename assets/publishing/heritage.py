"""What the last database hands on to the next: its revisions, and the analysts' work."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import duckdb

from lifeyears.assets.publishing.analysts_work import keep_analysts_objects, refuse_entangled
from lifeyears.assets.publishing.migration import migrate
from lifeyears.assets.publishing.old_database import attached, is_damage, is_readable
from lifeyears.contracts import CONTRACTS
from lifeyears.contracts.provenance import REVISIONS
from lifeyears.project.model import Project
from lifeyears.quoting import identifier
from lifeyears.sql import sql_text, tables_read

_MOVES_KEPT = 10


class Heritage:
    """`old` is a copy of the last database, or is absent. One that is damaged hands on no more."""

    def __init__(self, old: Path, draft: Path, project: Project) -> None:
        self.old, self.draft, self.folders = old, draft, project.folders
        self.notices: list[str] = []
        self.is_damaged = False
        if old.exists() and not is_readable(old, self.folders.database):
            self._give_up()
        if self._is_there:
            with self._unless_damaged():
                refuse_entangled(old, self.folders.database)
                if obstacle := migrate(old, project):
                    self.notices.append(
                        "the database keeps its newer storage version, which DuckDB 1.x may not "
                        f"open, for the sake of what analysts saved in it: {obstacle}."
                    )

    def log_revisions(self) -> None:
        """Add all that this refresh changed to the draft, for the project's checks to judge."""
        self._insert(sql_text("marts/revisions"))

    def hand_on(self) -> None:
        """Keep each measure's largest moves, and add the earlier revisions and analysts' work."""
        if self.old.exists():
            with attached(write=self.draft) as connection:
                connection.execute(f"DELETE FROM {REVISIONS.name} WHERE rank > {_MOVES_KEPT}")
        self._insert("FROM old.marts.revisions")
        if self._is_there:
            with self._unless_damaged():
                keep_analysts_objects(self.old, self.draft)

    def _insert(self, query: str) -> None:
        if self._is_there:
            with self._unless_damaged(), attached(write=self.draft, stored=self.old) as connection:
                _lay_out_as_today(connection, tables_read(query))
                connection.execute(f"INSERT INTO {REVISIONS.name} BY NAME {query}; CHECKPOINT")

    @property
    def _is_there(self) -> bool:
        return self.old.exists() and not self.is_damaged

    @contextmanager
    def _unless_damaged(self) -> Iterator[None]:
        try:
            yield
        except duckdb.Error as error:
            if not is_damage(error):
                raise
            self._give_up()

    def _give_up(self) -> None:
        self.is_damaged = True
        self.notices.append(
            f"the last database could not be read in full. It is kept as {self.folders.damaged}."
        )


def _lay_out_as_today(connection: duckdb.DuckDBPyConnection, marts: set[str]) -> None:
    """Show the stored marts as `old`, even those that it lacks in whole or in part."""
    present = connection.execute(
        "SELECT lower('marts.' || table_name), column_name FROM duckdb_columns() "
        "WHERE database_name = 'stored' AND schema_name = 'marts' "
        "AND table_oid IN (SELECT table_oid FROM duckdb_tables())"
    ).fetchall()
    connection.execute("ATTACH ':memory:' AS old; CREATE SCHEMA old.marts")
    for mart in map(CONTRACTS.__getitem__, marts):
        kept = {column for table, column in present if table == mart.name}
        columns = ", ".join(
            identifier(each.name)
            if each.name in kept
            else f"NULL::{each.type} AS {identifier(each.name)}"
            for each in mart.columns
        )
        rows = f"FROM stored.{mart.name}" if kept else "WHERE false"
        connection.execute(f"CREATE VIEW old.{mart.name} AS SELECT {columns} {rows}")
