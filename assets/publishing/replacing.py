"""Checked marts become a new database and report, which are renamed over the old ones."""

import json
import os
import shutil
from dataclasses import asdict, dataclass, replace
from pathlib import Path

import duckdb

from lifeyears.assets.engine.building import require
from lifeyears.assets.engine.hashing import checksum, code_version, digest
from lifeyears.assets.engine.store import Store
from lifeyears.assets.publishing.database import write_database
from lifeyears.assets.publishing.old_database import (
    HeldError,
    attached,
    copied,
    is_readable,
    keep_analysts_objects,
    log_of,
)
from lifeyears.project.folders import Folders
from lifeyears.project.model import Project
from lifeyears.report import write_report
from lifeyears.sql import sql_text


@dataclass(frozen=True)
class Receipt:
    """Hashes of what was last published."""

    marts: str = ""
    recipe: str = ""
    """Of the marts, the code and the project file."""
    files: str = ""


@dataclass(frozen=True)
class Publication:
    is_new: bool
    warning: str | None = None


def publish(project: Project, store: Store) -> Publication:
    folders = project.folders
    with store.lock("output"):
        require(store.steps, store)
        store.sweep()
        shutil.rmtree(folders.drafts, ignore_errors=True)
        due = _due_receipt(project, store)
        if _last_receipt(folders) == replace(due, files=_files_hash(folders)):
            _remove(folders.pending)
            return Publication(is_new=False)
        folders.drafts.mkdir(parents=True)
        try:
            warning = _replace_output(project, store, due.marts)
        finally:
            shutil.rmtree(folders.drafts, ignore_errors=True)
        _keep_receipt(folders, replace(due, files=_files_hash(folders)))
    return Publication(True, warning)


def is_published(project: Project, store: Store) -> bool:
    """Whether the output follows from today's input files and project file."""
    receipt = _last_receipt(project.folders)
    return receipt.recipe == _due_receipt(project, store).recipe and all(
        map(store.current, store.steps.values())
    )


def forget_results(folders: Folders) -> None:
    """Make the next run build and publish everything."""
    shutil.rmtree(folders.tables, ignore_errors=True)
    _keep_receipt(folders, Receipt(_last_receipt(folders).marts))


def _replace_output(project: Project, store: Store, marts: str) -> str | None:
    """Put new files in place, and return a warning if the old database was damaged."""
    folders = project.folders
    database, report, old = (
        folders.drafts / file.name for file in (folders.database, folders.report, folders.previous)
    )
    write_database(database, project, store)
    try:
        with copied(folders.database, old):
            is_damaged = old.exists() and not _inherit(old, database, folders)
            write_report(database, report)
            for draft in filter(Path.exists, (database, report, old)):
                _flush(draft)
            if is_damaged:
                _rename(old, folders.damaged)
            elif old.exists() and _last_receipt(folders).marts != marts:
                _rename(old, folders.previous)
            # From here on, a run that repeats this one must leave the previous database alone.
            _keep_receipt(folders, Receipt(marts))
            _rename(database, folders.database)
            report.replace(folders.report)
    except HeldError as held:
        _rename(database, folders.pending)
        raise HeldError(
            f"{held} Replacing it would lose that process's work, so the new database is kept as "
            f"{folders.pending}. Close the connection, or open it read-only (`duckdb -readonly`, "
            "or `duckdb.connect(path, read_only=True)`), and the next run publishes it."
        ) from None
    _remove(folders.pending)
    if is_damaged:
        return f"the last database could not be read in full. It is kept as {folders.damaged}."
    return None


def _inherit(old: Path, draft: Path, folders: Folders) -> bool:
    """Bring the revisions and the analysts' work into the draft; say whether all could be read."""
    is_whole = is_readable(old, folders.database)
    for carry in (_log_revisions, keep_analysts_objects) if is_whole else ():
        try:
            carry(old, draft)
        except duckdb.Error as error:
            if not _is_damage(error):
                raise
            is_whole = False
    return is_whole


def _is_damage(error: duckdb.Error) -> bool:
    """Tell a file that is spoilt from a machine that is short of room."""
    is_altered = isinstance(error, duckdb.ProgrammingError | duckdb.DataError)
    signs = ("Corrupt database", "Could not read", "Serialization Error")
    return is_altered or any(sign in str(error) for sign in signs)


def _log_revisions(old: Path, draft: Path) -> None:
    with attached(write=draft, old=old) as connection:
        connection.execute(
            "BEGIN; INSERT INTO marts.revisions FROM old.marts.revisions; "
            f"INSERT INTO marts.revisions BY NAME {sql_text('marts/revisions')}; COMMIT; CHECKPOINT"
        )


def _flush(file: Path) -> None:
    if log_of(file).exists():
        # DuckDB says nothing when, on closing, it finds no room to empty its log into the file.
        raise OSError(f"{file.name} was not written in full. The disk may be full.")
    with file.open("rb+") as written:
        os.fsync(written.fileno())


def _rename(database: Path, target: Path) -> None:
    # DuckDB refuses to open a database beside another's log.
    log_of(target).unlink(missing_ok=True)
    database.replace(target)


def _remove(database: Path) -> None:
    for file in (log_of(database), database):
        file.unlink(missing_ok=True)


def _due_receipt(project: Project, store: Store) -> Receipt:
    manifests = (store.manifest(step) for step in store.steps.values() if step.mart)
    marts = digest([manifest and manifest.outputs for manifest in manifests])
    return Receipt(marts, digest([marts, code_version(), project.text]))


def _files_hash(folders: Folders) -> str:
    files = (folders.database, log_of(folders.database), folders.report)
    return digest([file.exists() and checksum(file) for file in files])


def _last_receipt(folders: Folders) -> Receipt:
    try:
        return Receipt(**json.loads(folders.receipt.read_bytes()))
    except (OSError, ValueError, TypeError):
        return Receipt()


def _keep_receipt(folders: Folders, receipt: Receipt) -> None:
    folders.receipt.write_text(json.dumps(asdict(receipt)))
