"""The database that a refresh replaces: who holds it, and whether it can be read."""

import os
import re
import shutil
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import duckdb

from lifeyears.contracts.provenance import FORMAT_VERSION
from lifeyears.memory_database import memory_database
from lifeyears.problems import InputError
from lifeyears.quoting import identifier, literal

_PATIENCE_SECONDS = 10
_SIGNS_OF_A_WRITER = "Could not set lock|already open in|Unique file handle conflict"


class HeldError(RuntimeError):
    """The database is open for writing or, on Windows, open at all."""


def log_of(database: Path) -> Path:
    """The write-ahead log, which holds what a writer has committed since it last closed."""
    return Path(f"{database}.wal")


@contextmanager
def attached(*, write: Path | None = None, **read: Path) -> Iterator[duckdb.DuckDBPyConnection]:
    """A connection to the database `write`, or to memory, with others read-only by name."""
    with memory_database(Path(f"{write}.tmp") if write else None) as connection:
        if write:
            name = identifier(write.stem)
            connection.execute(f"ATTACH {literal(write)} AS {name} (TYPE duckdb); USE {name}")
        for name, file in read.items():
            connection.execute(f"ATTACH {literal(file)} AS {name} (READ_ONLY, TYPE duckdb)")
        yield connection


@contextmanager
def copied(database: Path, copy: Path) -> Iterator[Callable[[], None]]:
    """Copy the database, if there is one. Writers are kept out until the block ends or lets go."""
    with ExitStack() as stack:
        if database.exists():
            _keep_writers_out(database, stack)
            # Closing any handle on a file drops all of a process's locks on it, so this one lasts.
            source = stack.enter_context(database.open("rb"))
            with copy.open("wb") as target:
                shutil.copyfileobj(source, target)
            if log_of(database).exists():
                shutil.copyfile(log_of(database), log_of(copy))
        yield stack.close


def rename_over(draft: Path, target: Path, let_go: Callable[[], None] = lambda: None) -> None:
    """Windows replaces no open file. There this process lets go of it, and waits for others."""
    deadline, before = time.monotonic() + _PATIENCE_SECONDS, _stamp(target)
    while True:
        if _stamp(target) != before:
            raise HeldError(f"{target} was written to while this run waited to replace it.")
        try:
            _replace_with_its_log(draft, target)
            return
        except PermissionError:
            let_go()
            if time.monotonic() > deadline:
                raise HeldError(
                    f"{target} is open in another program, or may not be replaced. On Windows "
                    "even a reader must close it."
                ) from None
            time.sleep(0.05)


def _replace_with_its_log(draft: Path, target: Path) -> None:
    """DuckDB refuses to open a database beside another's log, but one that stays needs its own."""
    log, aside = log_of(target), draft.with_suffix(".old_log")
    with suppress(FileNotFoundError):
        log.replace(aside)
    try:
        draft.replace(target)
    except OSError:
        with suppress(FileNotFoundError):
            aside.replace(log)
        raise
    aside.unlink(missing_ok=True)


def _stamp(database: Path) -> list[tuple[int, int]]:
    found = (file.stat() for file in (database, log_of(database)) if file.exists())
    return [(each.st_size, each.st_mtime_ns) for each in found]


def _keep_writers_out(database: Path, stack: ExitStack) -> None:
    if log_of(database).exists():
        _absorb_log(database)
    deadline = time.monotonic() + _PATIENCE_SECONDS
    while holder := _try_to_read(database, stack):
        if time.monotonic() > deadline:
            raise HeldError(
                f"{database} is open for writing in {holder}. Replacing it would lose that "
                "process's work. Close the connection, or open it read-only (`duckdb -readonly`, "
                "or `duckdb.connect(path, read_only=True)`)."
            )
        time.sleep(0.25)


def _try_to_read(database: Path, stack: ExitStack) -> str | None:
    """Take a reader's lock, or name the writer that prevents it. A damaged file needs no lock."""
    try:
        stack.enter_context(attached(old=database))
    except duckdb.Error as error:
        if "newer version of DuckDB" in str(error):
            raise _later_format(database, "a later DuckDB") from None
        # Windows words its refusal in the user's own language, after these words of DuckDB's.
        is_refused = os.name == "nt" and "Cannot open file" in str(error)
        if is_refused or re.search(_SIGNS_OF_A_WRITER, str(error)):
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


def is_damage(error: duckdb.Error) -> bool:
    """Tell a file that is spoilt from one that is altered, or a machine that is short of room."""
    signs = ("Corrupt database", "Could not read", "Serialization Error")
    return any(sign in str(error) for sign in signs)
