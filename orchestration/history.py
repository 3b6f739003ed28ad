"""The project's own Dagster instance, which keeps the runs of the command line and the page."""

import os
import shutil
import sqlite3
from contextlib import closing
from typing import Any

import dagster as dg
import yaml
from filelock import FileLock
from tenacity import Retrying, retry_if_exception_message, stop_after_delay, wait_fixed

from lifeyears.project.folders import Folders

_SIGNS_OF_DAMAGE = ("not a database", "malformed", "no such table", "no such column")
_WHILE_IN_USE = Retrying(
    retry=retry_if_exception_message("database is locked"),
    wait=wait_fixed(0.1),
    stop=stop_after_delay(30),
    reraise=True,
)


def open_history(folders: Folders) -> dg.DagsterInstance:
    """Open the history. One that is damaged, or that a killed run half made, is begun anew."""
    os.environ["DAGSTER_DISABLE_TELEMETRY"] = "1"
    made = folders.history / "made"
    with FileLock(folders.locks / "history.lock"):
        if made.exists():
            try:
                return _opened(folders)
            except Exception as error:
                if not any(sign in str(error) for sign in _SIGNS_OF_DAMAGE):
                    raise
                _set_aside(folders)
        shutil.rmtree(folders.history, ignore_errors=True)
        folders.history.mkdir(parents=True)
        instance = _opened(folders)
        folders.history_is_cleared.touch()
        made.touch()
        return instance


def choose_journal(folders: Folders, *, is_shared: bool) -> None:
    """SQLite's write-ahead log is the quicker journal, but works only within one machine."""
    for file in folders.history.glob("*/*.db"):
        with closing(sqlite3.connect(file, timeout=30)) as connection:
            # The page or the daemon may have the file open, and SQLite does not wait for them.
            for attempt in _WHILE_IN_USE:
                with attempt:
                    connection.execute(f"PRAGMA journal_mode = {'DELETE' if is_shared else 'WAL'}")


def _opened(folders: Folders) -> dg.DagsterInstance:
    file, settings = folders.history / "dagster.yaml", yaml.safe_dump(_settings(folders)).encode()
    if not file.exists() or file.read_bytes() != settings:
        file.write_bytes(settings)
    instance = dg.DagsterInstance.from_config(str(folders.history))
    # Storage opens lazily, so damage shows only when it is read.
    instance.get_run_records(limit=1)
    instance.get_asset_keys(limit=1)
    return instance


def _set_aside(folders: Folders) -> None:
    aside = folders.history.with_suffix(".damaged")
    shutil.rmtree(aside, ignore_errors=True)
    folders.history.rename(aside)
    dg.get_dagster_logger().warning("The run history was damaged. It is kept as %s.", aside)


def _settings(folders: Folders) -> dict[str, Any]:
    return {
        "telemetry": {"enabled": False},
        "nux": {"enabled": False},
        # Keeps each event of a run that the page or the daemon starts out of the terminal.
        "python_logs": {"python_log_level": "INFO"},
        # The default makes a database for each run, and writes each asset's events twice.
        "event_log_storage": {
            "module": "dagster._core.storage.event_log",
            "class": "ConsolidatedSqliteEventLogStorage",
            "config": {"base_dir": str(folders.history / "events")},
        },
        # Steps print nothing, and capturing it would start two processes for each.
        "compute_logs": {
            "module": "dagster._core.storage.noop_compute_log_manager",
            "class": "NoOpComputeLogManager",
        },
        "retention": {
            "sensor": {"purge_after_days": {"skipped": 1, "success": 30, "failure": 30}},
            "schedule": {"purge_after_days": 400},
        },
    }
