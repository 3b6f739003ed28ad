"""The run history loses its old runs, and the secrets that release 1 left in it."""

import shutil
import sqlite3
from contextlib import closing

import dagster as dg

from lifeyears.project.folders import Folders
from lifeyears.project.model import Project
from lifeyears.providers.stored_addresses import Clearing

RUNS_KEPT = 30

# The columns in which Dagster keeps a step's metadata and errors.
_HOLDING_ADDRESSES = (
    ("event_logs", "event"),
    ("asset_keys", "last_materialization"),
    ("asset_check_executions", "evaluation_event"),
)
# What Dagster leaves behind when it deletes a run.
_ORPHANS = """
    DELETE FROM asset_check_executions WHERE run_id NOT IN (SELECT run_id FROM runs);
    DELETE FROM run_tags WHERE run_id NOT IN (SELECT run_id FROM runs);
    DELETE FROM snapshots WHERE NOT EXISTS (
        SELECT 1 FROM runs WHERE instr(run_body, snapshots.snapshot_id)
    ) AND id < (
        -- A run that is being made has its snapshots first.
        SELECT max(snapshots.id) FROM snapshots JOIN runs ON instr(run_body, snapshots.snapshot_id)
    );
"""


def tidy_history(project: Project, instance: dg.DagsterInstance) -> None:
    """For the process that holds the project."""
    folders = project.folders
    # Plain `dagster dev` keeps a history of its own, which is not ours to prune.
    if instance.root_directory != str(folders.history):
        return
    if not folders.history_is_cleared.exists():
        _clear_secrets(project)
    if old := _old_runs(instance):
        for run_id in old:
            instance.delete_run(run_id)
        with closing(_connect(folders)) as history:
            history.executescript(_ORPHANS)
            # Later runs fill the room that a few leave.
            if len(old) > RUNS_KEPT:
                _compact(history)


def _old_runs(instance: dg.DagsterInstance) -> list[str]:
    """All but the latest, and those that last made an asset, to which the lineage page links."""
    if instance.get_runs_count() < RUNS_KEPT:
        return []
    made = (each.asset_entry.last_materialization for each in instance.get_asset_records())
    linked = {event.run_id for event in made if event}
    # One more is about to start.
    runs = [record.dagster_run for record in instance.get_run_records()[RUNS_KEPT - 1 :]]
    return [run.run_id for run in runs if run.is_finished and run.run_id not in linked]


def _clear_secrets(project: Project) -> None:
    folders = project.folders
    with closing(_connect(folders)) as history:
        history.create_function("cleared", 1, Clearing(project))
        for table, column in _HOLDING_ADDRESSES:
            history.execute(
                f"UPDATE {table} SET {column} = cleared({column}) WHERE {column} LIKE '%://%'"
            )
        _compact(history)
    shutil.rmtree(folders.history.with_suffix(".damaged"), ignore_errors=True)
    folders.history_is_cleared.touch()


def _connect(folders: Folders) -> sqlite3.Connection:
    history = sqlite3.connect(folders.history / "events/event_log.db", 30, isolation_level=None)
    history.execute("ATTACH ? AS of_runs", [str(folders.history / "history/runs.db")])
    return history


def _compact(history: sqlite3.Connection) -> None:
    """Deleted text stays in a file, and in its log, until they are written anew."""
    history.executescript("VACUUM; VACUUM of_runs; PRAGMA wal_checkpoint(TRUNCATE)")
