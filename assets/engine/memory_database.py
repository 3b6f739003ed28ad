"""An empty in-memory database for each step, in one DuckDB instance for the whole process."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path

import duckdb

from lifeyears.progress_bars import hide_progress_bar
from lifeyears.quoting import literal
from lifeyears.threads import THREADS


@contextmanager
def memory_database(spill: Path) -> Iterator[duckdb.DuckDBPyConnection]:
    """What does not fit in memory goes to the folder `spill`. One caller at a time."""
    instance, is_reusable = _instance(), False
    try:
        instance.execute(f"SET temp_directory = {literal(spill)}; ATTACH ':memory:' AS step")
        with instance.cursor() as connection:
            hide_progress_bar(connection)
            connection.execute("USE step")
            yield connection
        instance.execute("DETACH step")
        # An instance that has spilled cannot be given another folder.
        is_reusable = not spill.exists()
    finally:
        if not is_reusable:
            _instance.cache_clear()
            instance.close()


@contextmanager
def on_every_core(connection: duckdb.DuckDBPyConnection) -> Iterator[None]:
    """For queries whose last bits do not matter, because nothing is stored from them."""
    connection.execute(f"SET threads = {THREADS}")
    try:
        yield
    finally:
        connection.execute("SET threads = 1")


@cache
def _instance() -> duckdb.DuckDBPyConnection:
    """Starting one takes longer than building most marts."""
    # One thread adds numbers up in one order, so that the same seed gives the same bits.
    # The cache of files would grow with the number of surveys.
    return duckdb.connect(config={"threads": "1", "enable_external_file_cache": "false"})
