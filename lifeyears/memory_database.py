"""Empty in-memory databases, in DuckDB instances that are used again.

Starting an instance takes longer than reading a small file or building most marts.
"""

import os
import time
from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

import duckdb

from lifeyears.progress_bars import hide_progress_bar
from lifeyears.quoting import identifier, literal
from lifeyears.threads import THREADS

_IDLE = defaultdict[object, list[duckdb.DuckDBPyConnection]](list)
"""The instances that wait, by their settings."""
# Only closing an instance gives back all its memory, and a long job does not notice a new start.
_BRIEF_SECONDS = 1


@contextmanager
def memory_database(
    spill: Path | None = None, **settings: str | int
) -> Iterator[duckdb.DuckDBPyConnection]:
    """A connection with DuckDB's `settings`. What does not fit in memory goes to `spill`.

    A caller that changes a setting must change it back, or lock the settings.
    """
    idle = _IDLE[tuple(settings.items())]
    try:
        instance = idle.pop()
    except IndexError:
        instance = _started(settings)
    start = time.monotonic()
    try:
        spilling = f"SET temp_directory = {literal(spill)}; " if spill else ""
        instance.execute(f"{spilling}ATTACH ':memory:' AS memory")
        with instance.cursor() as connection:
            hide_progress_bar(connection)
            yield connection.execute("USE memory")
    finally:
        if time.monotonic() - start < _BRIEF_SECONDS and _is_cleared(instance):
            idle.append(instance)
        else:
            instance.close()


@contextmanager
def on_every_core(connection: duckdb.DuckDBPyConnection) -> Iterator[None]:
    """For queries whose last bits do not matter, because nothing is stored from them."""
    connection.execute(f"SET threads = {THREADS}")
    try:
        yield
    finally:
        connection.execute("SET threads = 1")


def _started(settings: Mapping[str, str | int]) -> duckdb.DuckDBPyConnection:
    # The cache of files would grow with the number of surveys.
    instance = duckdb.connect(config={"enable_external_file_cache": "false", **settings})
    return instance.execute("ATTACH ':memory:' AS idle; USE idle; DETACH memory")


def _is_cleared(instance: duckdb.DuckDBPyConnection) -> bool:
    """DuckDB refuses, if the instance has spilled, has been locked or has met a fatal error."""
    try:
        found = instance.execute("RESET temp_directory; FROM duckdb_databases()").fetchall()
        for name in {name for name, *_ in found} - {"idle", "system", "temp"}:
            instance.execute(f"DETACH {identifier(name)}")
    except duckdb.Error:
        return False
    return True


def _close_idle() -> None:
    """A fork would have them without their threads, and then hang or crash."""
    for idle in list(_IDLE.values()):
        with suppress(IndexError):  # Another thread may take the last.
            while idle:
                idle.pop().close()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=_close_idle)
