"""What can keep finished marts from being published: the project's own checks, and strictness."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

import duckdb
import pyarrow.parquet as pq

from lifeyears import problems
from lifeyears.assets.engine.step import Step
from lifeyears.assets.engine.store import Store
from lifeyears.contracts.provenance import STAGED_NOTES
from lifeyears.expectations.project_checks import Outcome, run_checks
from lifeyears.notes import Notes
from lifeyears.problems import InputError, counted, listed
from lifeyears.project.model import Project


@dataclass(frozen=True)
class Gate:
    """What one run asks, beyond the project file."""

    is_strict: bool = False
    """Whether a warning that is not accepted keeps it from publishing."""
    despite: Sequence[str] = ()
    """The project's checks whose failure does not."""


class FiledNote(NamedTuple):
    """A row of `marts.data_notes`."""

    subject: str
    location: str | None
    note: str
    is_warning: bool
    kind: str


class CheckError(problems.CheckError):
    """One of the project's own checks has failed, and its severity is `error`."""

    def __init__(self, message: str, outcomes: Mapping[str, Outcome]) -> None:
        super().__init__(message)
        self.outcomes = outcomes


def apply_checks(
    database: duckdb.DuckDBPyConnection, project: Project, despite: Collection[str] = ()
) -> dict[str, Outcome]:
    """Run the project's checks on a new database, and record them in its checks and notes."""
    outcomes = run_checks(database, project)
    faults = []
    for name, check in project.checks.items():
        failure = outcomes[name].failure
        row = [check.mart.removeprefix("marts."), name, check.description, check.severity, failure]
        database.execute("INSERT INTO marts.checks VALUES (?, ?, ?, ?, ?)", row)
        if failure and check.severity == "error" and name not in despite:
            faults.append(
                f"checks.{name} failed. {check.description} But {failure}. If the results are "
                f"right, publish them once with `lifeyears run --despite {name}`."
            )
    if faults:
        raise CheckError("\n".join(faults), outcomes)
    for note in notes_of_checks(project, outcomes, despite):
        database.execute("INSERT INTO marts.data_notes VALUES (?, ?, ?, ?, ?)", note)
    return outcomes


def notes_of_checks(
    project: Project, outcomes: Mapping[str, Outcome], despite: Collection[str]
) -> Iterator[FiledNote]:
    for name, outcome in outcomes.items():
        check, notes, subject = project.checks[name], Notes(), f"checks.{name}"
        if outcome.failure:
            is_waived = name in despite or check.severity == "error"
            ending = " The results were published despite it, on request." * is_waived
            sentence = f"{check.description} But {outcome.failure}.{ending}"
            notes.warn("check_failed", sentence, only_if=not is_waived)
        elif outcome.is_idle:
            notes.warn("check_saw_no_rows", f"The check found no rows of {check.mart} to judge.")
        for location, note, is_warning, kind in notes.taken:
            is_accepted = kind in project.accepted()[subject]
            yield FiledNote(subject, location, note, is_warning and not is_accepted, kind)


def notes_of_step(step: Step, store: Store) -> list[FiledNote]:
    if step.mart:
        return []
    with pq.ParquetFile(store.file(step, STAGED_NOTES)) as file:
        return [FiledNote(**row) for row in file.read().to_pylist()]


def refuse_warnings(notes: Sequence[FiledNote]) -> None:
    if lines := warning_lines(notes):
        raise InputError(
            *lines,
            "--strict publishes nothing while a warning stands. Mend the inputs or, if they are "
            'right, name the kind of warning in its block, as in accept = ["KIND"].',
        )


def warning_lines(notes: Sequence[FiledNote]) -> list[str]:
    """A line for each kind of warning: its count, its first case, and where the others are."""

    def place(note: FiledNote) -> str:
        return ", ".join(filter(None, (note.subject, note.location)))

    warnings = {note for note in notes if note.is_warning}
    in_order = sorted(warnings, key=lambda note: (note.kind, place(note), note.note))
    lines = []
    for kind, (first, *others) in groupby(in_order, lambda note: note.kind):
        elsewhere = [f"[{each}]" for each in dict.fromkeys(map(place, others))]
        rest = f" Also in {listed(elsewhere, 2)}." if others else ""
        count = counted(1 + len(others), "warning")
        lines.append(" ".join(f"{kind} ({count}): {place(first)}: {first.note}{rest}".split()))
    return lines
