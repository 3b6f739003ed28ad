"""Connections to the history's SQLite files that last for a whole run.

Dagster's SQLite storage makes a new SQLAlchemy engine for every statement, so that each event
opens the file, compiles its SQL afresh and waits for the disk. That took a quarter of the demo's
time. SQLAlchemy's own hooks let those engines share their connections and compiled statements.
"""

import sqlite3
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from sqlalchemy import Connection, Dialect, Engine, event


class _Lent(sqlite3.Connection):
    """A connection that closing only hands back."""

    idle: list["_Lent"]

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.cursors: list[sqlite3.Cursor] = []
        # With a write-ahead log, a power cut can then lose the last events, but spoil nothing.
        if self.execute("PRAGMA journal_mode").fetchall() == [("wal",)]:
            self.execute("PRAGMA synchronous = NORMAL")

    def cursor(self, *arguments: Any) -> Any:
        self.cursors.append(cursor := super().cursor(*arguments))
        return cursor

    def close(self) -> None:
        # A query that was not read to its end would keep this connection in the past.
        while self.cursors:
            self.cursors.pop().close()
        self.rollback()
        self.idle.append(self)


class _Statements(dict[tuple[object, ...], object]):
    """Compiled statements, whichever engine's copy of the SQLite dialect compiled them."""

    def get(self, key: tuple[object, ...], default: object = None) -> object:
        return super().get(_without_dialect(key), default)

    def __setitem__(self, key: tuple[object, ...], statement: object) -> None:
        super().__setitem__(_without_dialect(key), statement)


def _without_dialect(key: tuple[object, ...]) -> tuple[object, ...]:
    return tuple(part for part in key if not isinstance(part, Dialect))


@contextmanager
def lasting_connections() -> Iterator[None]:
    idle: dict[str, list[_Lent]] = defaultdict(list)
    statements = _Statements()

    def lend(dialect: Dialect, _: object, arguments: list[str], options: dict[str, Any]) -> Any:
        if dialect.name != "sqlite":
            return None
        spare = idle[arguments[0]]
        try:
            return spare.pop()
        except IndexError:
            connection = _Lent(*arguments, **options | {"check_same_thread": False})
            connection.idle = spare
            return connection

    def share_statements(connection: Connection) -> None:
        if connection.dialect.name == "sqlite":
            connection.execution_options(compiled_cache=statements)

    hooks: dict[str, Any] = {"do_connect": lend, "engine_connect": share_statements}
    for name, hook in hooks.items():
        event.listen(Engine, name, hook)
    try:
        yield
    finally:
        for name, hook in hooks.items():
            event.remove(Engine, name, hook)
        for spare in idle.values():
            for connection in spare:
                sqlite3.Connection.close(connection)
