"""The database that a refresh replaces: who holds it, and what analysts have saved in it."""

import re
import shutil
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import duckdb

from lifeyears.contracts.provenance import FORMAT_VERSION
from lifeyears.problems import InputError
from lifeyears.quoting import identifier, literal

_PATIENCE_SECONDS = 10
_OBJECTS = """
    SELECT 'TABLE', schema_name, table_name FROM duckdb_tables() WHERE database_name = $name
    UNION SELECT 'VIEW', schema_name, view_name FROM duckdb_views() WHERE database_name = $name
    UNION SELECT 'MACRO', schema_name, function_name FROM duckdb_functions()
        WHERE database_name = $name
    UNION SELECT 'SEQUENCE', schema_name, sequence_name FROM duckdb_sequences()
        WHERE database_name = $name
    UNION SELECT 'TYPE', schema_name, type_name FROM duckdb_types()
        WHERE database_name = $name AND NOT internal
    UNION SELECT 'SCHEMA', schema_name, '' FROM duckdb_schemas() WHERE database_name = $name
"""


class HeldError(RuntimeError):
    """Another process has the database open for writing."""


def log_of(database: Path) -> Path:
    """The write-ahead log, which holds what a writer has committed since it last closed."""
    return Path(f"{database}.wal")


@contextmanager
def attached(*, write: Path | None = None, **read: Path) -> Iterator[duckdb.DuckDBPyConnection]:
    """A connection to the database `write`, or to memory, with others read-only by name."""
    with duckdb.connect(write or ":memory:") as connection:
        connection.execute("SET enable_progress_bar = false")
        for name, file in read.items():
            connection.execute(f"ATTACH {literal(file)} AS {name} (READ_ONLY, TYPE duckdb)")
        yield connection


@contextmanager
def copied(database: Path, copy: Path) -> Iterator[None]:
    """Copy the database, if there is one, and keep writers out of it until the block ends."""
    with ExitStack() as stack:
        if database.exists():
            # Closing any handle on a file drops all of a process's locks on it, so this one lasts.
            source = stack.enter_context(database.open("rb"))
            _keep_writers_out(database, stack)
            with copy.open("wb") as target:
                shutil.copyfileobj(source, target)
            if log_of(database).exists():
                shutil.copyfile(log_of(database), log_of(copy))
        yield


def _keep_writers_out(database: Path, stack: ExitStack) -> None:
    if log_of(database).exists():
        _absorb_log(database)
    deadline = time.monotonic() + _PATIENCE_SECONDS
    while holder := _try_to_read(database, stack):
        if time.monotonic() > deadline:
            raise HeldError(f"{database} is open for writing in {holder}.")
        time.sleep(0.25)


def _try_to_read(database: Path, stack: ExitStack) -> str | None:
    """Take a reader's lock, or name the writer that prevents it. A damaged file needs no lock."""
    try:
        stack.enter_context(attached(old=database))
    except duckdb.Error as error:
        if "newer version of DuckDB" in str(error):
            raise _later_format(database, "a later DuckDB") from None
        if re.search("Could not set lock|already open in", str(error)):
            holder = re.search(
                r"(?:held|open) in\s+(.*?\(PID \d+\)(?: by user [\w-]+)?)", str(error)
            )
            return holder[1] if holder else "another process"
    return None


def _absorb_log(database: Path) -> None:
    """Move a dead writer's log into its database, unless others hold it or it does not fit."""
    with suppress(duckdb.Error), attached(write=database) as connection:
        connection.execute("CHECKPOINT")


def is_readable(copy: Path, original: Path) -> bool:
    """Whether a copy opens, without its log if need be. A later format is refused."""
    if log_of(copy).exists():
        _absorb_log(copy)
        if _opens(copy) and log_of(copy).exists() and log_of(copy).stat().st_size:
            # The log is sound, so the error that kept it out must be heard.
            with attached(write=copy) as connection:
                connection.execute("CHECKPOINT")
        log_of(copy).unlink(missing_ok=True)
    if not _opens(copy):
        return False
    with suppress(duckdb.Error), attached(old=copy) as connection:
        [(found,)] = connection.sql("SELECT max(format_version) FROM old.marts.about").fetchall()
        if found and found > FORMAT_VERSION:
            raise _later_format(original, f"a later lifeyears, in format version {found}")
    return True


def _opens(database: Path) -> bool:
    try:
        with attached(old=database):
            return True
    except duckdb.Error:
        return False


def _later_format(database: Path, writer: str) -> InputError:
    return InputError(
        f"{database} was written by {writer}; this one knows format version {FORMAT_VERSION}. "
        "It is left as it is. Upgrade lifeyears, or move the file away."
    )


def keep_analysts_objects(old: Path, draft: Path) -> None:
    """Give the draft whatever else the old database holds.

    The new marts go into a copy of the old file, not the other way round, so that the analysts'
    constraints, indexes and even broken views come through untouched.
    """
    with attached(old=old, new=draft) as connection:
        existing, ours = (
            set(connection.execute(_OBJECTS, {"name": name}).fetchall()) for name in ("old", "new")
        )
    if existing <= ours:
        return
    merged = shutil.copyfile(old, draft.with_name("merged.duckdb"))
    names = {(schema, name) for _, schema, name in ours}
    with attached(write=merged, new=draft) as connection:
        for kind, schema, name in existing:
            if kind in ("TABLE", "VIEW") and (schema, name) in names:
                connection.execute(f"DROP {kind} {identifier(schema)}.{identifier(name)}")
        connection.execute("CHECKPOINT; COPY FROM DATABASE new TO merged; CHECKPOINT")
    merged.replace(draft)
