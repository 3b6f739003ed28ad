"""Connections to the history's log of events that last for a whole run.

Dagster's SQLite storage makes a new SQLAlchemy engine for every statement, so that each event
opens the file, compiles its SQL afresh and waits for the disk. That took a third of the demo's
time. For the length of a run, the storage is given its connections from one engine instead.
"""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

import dagster as dg
import sqlalchemy as sa

_PATIENCE_SECONDS = 30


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


@contextmanager
def lasting_connections(instance: dg.DagsterInstance) -> Iterator[None]:
    storage: Any = instance.event_log_storage
    if "index_connection" in vars(storage):  # An outer block has done it.
        yield
        return
    engine, idle = _engine(storage.get_db_path())
    methods = {
        "run_connection": lambda run_id: engine.begin(),
        "index_connection": engine.begin,
        "has_table": cache(storage.has_table),
    }
    vars(storage).update(methods)
    try:
        yield
    finally:
        for name in methods:
            delattr(storage, name)
        while idle:
            sqlite3.Connection.close(idle.pop())


@cache
def _engine(file: str) -> tuple[sa.Engine, list[_Lent]]:
    """An engine, which keeps the statements that it has compiled, and its idle connections."""
    idle: list[_Lent] = []

    def lend() -> _Lent:
        try:
            return idle.pop()
        except IndexError:
            connection = _Lent(file, _PATIENCE_SECONDS, check_same_thread=False)
            connection.idle = idle
            return connection

    return sa.create_engine("sqlite://", creator=lend, poolclass=sa.NullPool), idle
