"""One run of a project at a time. The system frees the lock when its process dies."""

import os
import socket
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import UTC, datetime

import dagster as dg
from filelock import FileLock, Timeout

from lifeyears.orchestration.pruning import tidy_history
from lifeyears.project.folders import PROJECT_FILE, Folders
from lifeyears.project.loading import has_been_edited
from lifeyears.project.model import Project

HOLDER_TAG = "lifeyears/process"
_UNFINISHED = [
    dg.DagsterRunStatus.NOT_STARTED,
    dg.DagsterRunStatus.STARTING,
    dg.DagsterRunStatus.STARTED,
    dg.DagsterRunStatus.CANCELING,
]


@contextmanager
def holding(
    folders: Folders, instance: dg.DagsterInstance, say: Callable[[str], None]
) -> Iterator[str]:
    """Wait for the project, and yield the name under which this process holds it."""
    lock, note = FileLock(folders.locks / "project.lock"), folders.locks / "holder.txt"

    def holder() -> str:
        return note.read_text("utf-8", "replace") if note.exists() else ""

    try:
        lock.acquire(timeout=1)
    except Timeout:
        say(f"Waiting for another run, which holds the project: {holder() or 'just starting'}.")
        lock.acquire()
    try:
        if dead := holder():
            _close_runs_of(dead, instance)
        now = f"{datetime.now(UTC):%Y-%m-%d %H:%M:%S} UTC"
        name = f"PID {os.getpid()} on {socket.gethostname()} since {now}"
        note.write_text(name, "utf-8")
        yield name
        note.write_text("")
    finally:
        lock.release()


def _close_runs_of(dead: str, instance: dg.DagsterInstance) -> None:
    """A killed run would otherwise show as running for ever."""
    unfinished = dg.RunsFilter(statuses=_UNFINISHED, tags={HOLDER_TAG: dead})
    for record in instance.get_run_records(unfinished):
        instance.report_run_failed(record.dagster_run, "Its process ended before it finished.")


def project_lock(project: Project) -> dg.ResourceDefinition:
    """Holds the project through a run that the page, the schedule or the sensor starts."""

    @dg.resource(description="Lets one run at a time work on the project.")
    def lock(context: dg.InitResourceContext) -> Iterator[None]:
        assert context.instance and context.run and context.log
        with holding(project.folders, context.instance, context.log.warning) as name:
            context.instance.add_run_tags(context.run.run_id, {HOLDER_TAG: name})
            if has_been_edited(project):
                raise dg.Failure(f"{PROJECT_FILE} changed while this run waited. Start another.")
            tidy_history(project, context.instance)
            yield

    return lock
