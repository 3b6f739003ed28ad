"""A project folder for a test, and ways to run it and to read what it published."""

import os
import shutil
import subprocess
import sysconfig
from contextlib import contextmanager
from pathlib import Path
from textwrap import dedent
from unittest.mock import patch

import pandas as pd
import pytest
from typer.testing import CliRunner

from lifeyears.assets.engine.building import build
from lifeyears.assets.engine.store import Store
from lifeyears.assets.graph import project_steps
from lifeyears.assets.publishing.database import write_database
from lifeyears.memory_database import memory_database
from lifeyears.orchestration.cli import app
from lifeyears.problems import InputError
from lifeyears.project.loading import load_project
from lifeyears.quoting import identifier, literal, parquet
from lifeyears.sql import tables_read

CHECKOUT = Path(__file__).parent.parent
REFERENCE_DATA = Path(
    os.environ.get("LIFEYEARS_REFERENCE_DATA", CHECKOUT / "../shared/data")
).resolve()
EXPECTED = REFERENCE_DATA.parent / "expected"
COMMAND = shutil.which("lifeyears", path=sysconfig.get_path("scripts")) or "lifeyears"

needs_reference_data = pytest.mark.skipif(
    not REFERENCE_DATA.is_dir(), reason="no reference data: set LIFEYEARS_REFERENCE_DATA"
)


def lifeyears(*arguments):
    """Run the installed command, as a user would."""
    return subprocess.run([COMMAND, *map(str, arguments)], capture_output=True, encoding="utf-8")


def command(*arguments):
    """Run a command in this process alone, which has done the slow imports."""
    with patch("lifeyears.orchestration.commands.pipeline.THREADS", 1):
        return CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)


class Sandbox:
    def __init__(self, folder, database="lifeyears.duckdb"):
        self.folder, self._database = folder, folder / "output" / database
        self._unpublished = None

    @property
    def database(self):
        """After `build`, the file is written only for a test that needs it."""
        if self._unpublished:
            self._database.parent.mkdir(exist_ok=True)
            write_database(self._database, *self._unpublished)
            self._unpublished = None
        return self._database

    def write(self, name, content):
        """Save text, bytes or a data frame (as CSV) in the project."""
        file = self.folder / name
        file.parent.mkdir(parents=True, exist_ok=True)
        if isinstance(content, pd.DataFrame):
            content = content.to_csv(index=False)
        file.write_bytes(content if isinstance(content, bytes) else dedent(content).encode())
        return file

    def build(self, project_file=None, *, checks=True):
        """Build every step. Without Dagster it is quick; without checks, more."""
        if project_file is not None:
            self.write("lifeyears.toml", project_file)
        self._unpublished = None
        project = load_project(self.folder)
        store = Store(project.folders, project_steps(project))
        with pytest.MonkeyPatch.context() as patch:
            if not checks:
                patch.setattr("lifeyears.assets.engine.building.validate", lambda *_: [])
            for step in store.steps.values():
                failures = [each for each in build(step, store).verdicts.values() if each]
                assert not failures, step.key
        self._unpublished = project, store
        return self

    def refusal(self, project_file=None):
        """The message with which the project is refused."""
        with pytest.raises(InputError) as refused:
            self.build(project_file, checks=False)
        return str(refused.value)

    def query(self, sql):
        with self.opened(tables_read(sql)) as database:
            return database.execute(sql).df()

    @contextmanager
    def opened(self, marts=()):
        """A connection to the database or, where that will do, to the built files of some marts."""
        steps = self._unpublished[1].steps if self._unpublished else {}
        built = [steps.get(tuple(name.split("."))) for name in marts]
        with memory_database(threads=1) as database:
            if built and all(built):
                for step in built:
                    key = ", ".join(identifier(column.name) for column in step.mart.key)
                    rows = parquet(self._unpublished[1].files(step, step.mart))
                    database.execute(
                        "CREATE SCHEMA IF NOT EXISTS marts; "
                        f"CREATE TABLE {step.mart.name} AS FROM {rows} ORDER BY {key}"
                    )
            else:
                file = literal(self.database)
                database.execute(f"ATTACH {file} AS lifeyears (READ_ONLY); USE lifeyears")
            yield database

    def value(self, sql):
        [[value]] = self.query(sql).to_numpy()
        return value

    def notes(self):
        """Every note as a line that starts with its location, if it has one."""
        rows = self.query("SELECT concat_ws(': ', location, note) AS line FROM marts.data_notes")
        return "\n".join(rows["line"])
