"""Checked marts become a new database and report, which are renamed over the old ones."""

import json
import os
import shutil
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path

import duckdb
from pydantic import TypeAdapter

from lifeyears.assets.engine.building import require
from lifeyears.assets.engine.hashing import checksum, code_version, digest
from lifeyears.assets.engine.store import Store
from lifeyears.assets.publishing.database import write_database
from lifeyears.assets.publishing.gates import (
    Gate,
    apply_checks,
    notes_of_checks,
    notes_of_step,
    refuse_warnings,
)
from lifeyears.assets.publishing.heritage import Heritage
from lifeyears.assets.publishing.migration import is_from_release_1, migrate
from lifeyears.assets.publishing.old_database import (
    HeldError,
    attached,
    copied,
    is_damage,
    log_of,
    rename_over,
)
from lifeyears.expectations.project_checks import Outcome
from lifeyears.project.folders import Folders
from lifeyears.project.model import Project
from lifeyears.report import write_report

Reporter = Callable[[Path, Path], None]


@dataclass(frozen=True)
class Receipt:
    """Hashes of what was last published, and what the project's own checks found in it."""

    marts: str = ""
    recipe: str = ""
    """Of the marts, the code and the project file."""
    files: str = ""
    outcomes: Mapping[str, Outcome] = field(default_factory=dict, compare=False)


@dataclass(frozen=True)
class Publication:
    is_new: bool
    outcomes: Mapping[str, Outcome]
    notices: Sequence[str] = ()
    """What the user should know about the database's file."""


def publish(
    project: Project, store: Store, gate: Gate | None = None, reporter: Reporter | None = None
) -> Publication:
    folders, gate = project.folders, gate or Gate()
    with store.lock("output"):
        require(store.steps, store)
        store.sweep()
        shutil.rmtree(folders.drafts, ignore_errors=True)
        due, last = _due_receipt(project, store), _last_receipt(folders)
        if last == replace(due, files=_files_hash(folders)):
            _be_strict(project, store, last.outcomes, gate)
            _remove(folders.pending)
            return Publication(False, last.outcomes)
        folders.drafts.mkdir(parents=True)
        try:
            publication = _replace_output(project, store, due.marts, gate, reporter or write_report)
        finally:
            shutil.rmtree(folders.drafts, ignore_errors=True)
        done = replace(due, files=_files_hash(folders), outcomes=publication.outcomes)
        _keep_receipt(folders, done)
    return publication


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


def _replace_output(
    project: Project, store: Store, marts: str, gate: Gate, reporter: Reporter
) -> Publication:
    folders = project.folders
    database, report, old = (
        folders.drafts / file.name for file in (folders.database, folders.report, folders.previous)
    )
    write_database(database, project, store)
    outcomes = None
    try:
        with copied(folders.database, old) as let_go:
            heritage = Heritage(old, database, project)
            heritage.log_revisions()
            # Now, while the draft has only this refresh's revisions.
            outcomes = _judged(database, project, store, gate)
            heritage.hand_on()
            reporter(database, report)
            for draft in filter(Path.exists, (database, report, old)):
                _flush(draft)
            if heritage.is_damaged:
                _set_aside(old, folders.damaged)
            elif old.exists() and _last_receipt(folders).marts != marts:
                rename_over(old, folders.previous)
            _clear_previous(project)
            # From here on, a run that repeats this one must leave the previous database alone.
            _keep_receipt(folders, Receipt(marts))
            rename_over(database, folders.database, let_go)
    except HeldError as held:
        if outcomes is None:
            _judged(database, project, store, gate)
        rename_over(database, folders.pending)
        raise HeldError(
            f"{held} The new database is kept as {folders.pending}, and the next run publishes it."
        ) from None
    rename_over(report, folders.report)
    _remove(folders.pending)
    return Publication(True, outcomes, heritage.notices)


def _set_aside(old: Path, damaged: Path) -> None:
    """An earlier damaged file may be the only copy of analysts' tables, so it stays too."""
    if damaged.exists() and checksum(damaged) != checksum(old):
        rename_over(damaged, damaged.with_stem(f"{damaged.stem}-{checksum(damaged)[:8]}"))
    rename_over(old, damaged)


def _judged(draft: Path, project: Project, store: Store, gate: Gate) -> dict[str, Outcome]:
    outcomes = {}
    if project.checks:
        with attached(write=draft) as connection:
            outcomes = apply_checks(connection, project, gate.despite)
    _be_strict(project, store, outcomes, gate)
    return outcomes


def _be_strict(project: Project, store: Store, outcomes: Mapping[str, Outcome], gate: Gate) -> None:
    if gate.is_strict:
        notes = [note for step in store.steps.values() for note in notes_of_step(step, store)]
        refuse_warnings([*notes, *notes_of_checks(project, outcomes, gate.despite)])


def _clear_previous(project: Project) -> None:
    """A previous database that stays must not go on holding the secrets that release 1 stored."""
    previous = project.folders.previous
    if previous.exists() and is_from_release_1(previous):
        copy = shutil.copyfile(previous, project.folders.drafts / "cleared.duckdb")
        try:
            migrate(copy, project)
        except duckdb.Error as error:
            if not is_damage(error):
                raise
            _remove(previous)  # It is of use to nobody, and cannot be cleared.
        else:
            _flush(copy)
            rename_over(copy, previous)


def _flush(file: Path) -> None:
    if log_of(file).exists():
        # DuckDB says nothing when, on closing, it finds no room to empty its log into the file.
        raise OSError(f"{file.name} was not written in full. The disk may be full.")
    with file.open("rb+") as written:
        os.fsync(written.fileno())


def _remove(database: Path) -> None:
    for file in (log_of(database), database):
        file.unlink(missing_ok=True)


def _due_receipt(project: Project, store: Store) -> Receipt:
    manifests = (store.manifest(step) for step in store.steps.values() if step.mart)
    marts = digest([manifest and manifest.outputs for manifest in manifests])
    return Receipt(marts, digest([marts, code_version(), project.text]))


def _files_hash(folders: Folders) -> str:
    files = (folders.database, log_of(folders.database), folders.report)
    try:
        return digest([file.exists() and checksum(file) for file in files])
    except PermissionError:  # Windows lets nobody read a database that is open for writing.
        return f"unknown at {time.time()}"


def _last_receipt(folders: Folders) -> Receipt:
    try:
        return TypeAdapter(Receipt).validate_json(folders.receipt.read_bytes())
    except (OSError, ValueError):
        return Receipt()


def _keep_receipt(folders: Folders, receipt: Receipt) -> None:
    folders.receipt.write_text(json.dumps(asdict(receipt)))
