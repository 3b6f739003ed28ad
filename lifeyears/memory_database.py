"""Empty in-memory databases, in DuckDB instances that are used again.

Starting an instance takes longer than reading a small file or building most marts.
"""

import os
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import duckdb

from lifeyears.progress_bars import hide_progress_bar
from lifeyears.quoting import identifier, literal
from lifeyears.threads import THREADS

# By process, because a fork has its parent's instances without their threads.
_IDLE = defaultdict[int, list[duckdb.DuckDBPyConnection]](list)


@contextmanager
def memory_database(
    spill: Path | None = None, **settings: object
) -> Iterator[duckdb.DuckDBPyConnection]:
    """A connection with DuckDB's `settings`. What does not fit in memory goes to `spill`."""
    settings |= {"temp_directory": spill} if spill else {}
    idle = _IDLE[os.getpid()]
    try:
        instance = idle.pop()
    except IndexError:
        instance = _started()
    try:
        changes = "".join(f"SET {name} = {literal(value)}; " for name, value in settings.items())
        instance.execute(f"{changes}ATTACH ':memory:' AS memory")
        with instance.cursor() as connection:
            hide_progress_bar(connection)
            yield connection.execute("USE memory")
    finally:
        idle.append(instance) if _is_cleared(instance, list(settings)) else instance.close()


@contextmanager
def on_every_core(connection: duckdb.DuckDBPyConnection) -> Iterator[None]:
    """For queries whose last bits do not matter, because nothing is stored from them."""
    connection.execute(f"SET threads = {THREADS}")
    try:
        yield
    finally:
        connection.execute("SET threads = 1")


def _started() -> duckdb.DuckDBPyConnection:
    # The cache of files would grow with the number of surveys.
    instance = duckdb.connect(config={"enable_external_file_cache": "false"})
    return instance.execute("ATTACH ':memory:' AS idle; USE idle; DETACH memory")


def _is_cleared(instance: duckdb.DuckDBPyConnection, settings: list[str]) -> bool:
    """DuckDB refuses, if the instance has spilled, has been locked or has met a fatal error."""
    try:
        attached = instance.execute("SHOW DATABASES").fetchall()
        instance.execute(
            "".join(f"RESET {name}; " for name in {*settings, "temp_directory"})
            + "".join(f"DETACH {identifier(name)}; " for (name,) in attached if name != "idle")
        )
    except duckdb.Error:
        return False
    return True
