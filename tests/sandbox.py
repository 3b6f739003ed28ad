"""A project folder for a test, and ways to run it and to read what it published."""

import os
import shutil
import subprocess
import sysconfig
from contextlib import contextmanager
from pathlib import Path
from textwrap import dedent

import duckdb
import pandas as pd
import pytest

from lifeyears.assets.engine.building import build
from lifeyears.assets.engine.store import Store
from lifeyears.assets.graph import project_steps
from lifeyears.assets.publishing.database import write_database
from lifeyears.problems import InputError
from lifeyears.project.loading import load_project
from lifeyears.quoting import literal

CHECKOUT = Path(__file__).parent.parent
REFERENCE_DATA = Path(
    os.environ.get("LIFEYEARS_REFERENCE_DATA", CHECKOUT / "../shared/data")
).resolve()
EXPECTED = REFERENCE_DATA.parent / "expected"
COMMAND = shutil.which("lifeyears", path=sysconfig.get_path("scripts")) or "lifeyears"
_DUCKDB = duckdb.connect(config={"threads": 1, "enable_external_file_cache": False})

needs_reference_data = pytest.mark.skipif(
    not REFERENCE_DATA.is_dir(), reason="no reference data: set LIFEYEARS_REFERENCE_DATA"
)


def lifeyears(*arguments):
    """Run the installed command, as a user would."""
    environment = os.environ | {"LIFEYEARS_REFERENCE_DATA": str(REFERENCE_DATA)}
    return subprocess.run(
        [COMMAND, *map(str, arguments)], capture_output=True, encoding="utf-8", env=environment
    )


class Sandbox:
    def __init__(self, folder):
        self.folder = folder
        self.database = folder / "output" / "lifeyears.duckdb"

    def write(self, name, content):
        """Save text, bytes or a data frame (as CSV) in the project."""
        file = self.folder / name
        file.parent.mkdir(parents=True, exist_ok=True)
        if isinstance(content, pd.DataFrame):
            content = content.to_csv(index=False)
        file.write_bytes(content if isinstance(content, bytes) else dedent(content).encode())
        return file

    def build(self, project_file=None, *, checks=True):
        """Build every step and the database. Without Dagster it is quick; without checks, more."""
        if project_file is not None:
            self.write("lifeyears.toml", project_file)
        project = load_project(self.folder)
        store = Store(project.folders, project_steps(project))
        with pytest.MonkeyPatch.context() as patch:
            if not checks:
                patch.setattr("lifeyears.assets.engine.building.validate", lambda *_: [])
            for step in store.steps.values():
                failures = [each for each in build(step, store).verdicts.values() if each]
                assert not failures, step.key
        self.database.parent.mkdir(exist_ok=True)
        self.database.unlink(missing_ok=True)
        write_database(self.database, project, store)
        return self

    def refusal(self, project_file=None):
        """The message with which the project is refused."""
        with pytest.raises(InputError) as refused:
            self.build(project_file, checks=False)
        return str(refused.value)

    def query(self, sql):
        with self.opened() as database:
            return database.execute(sql).df()

    @contextmanager
    def opened(self):
        """A read-only connection. Attaching the file is much quicker than starting DuckDB on it."""
        with _DUCKDB.cursor() as database:
            database.execute(f"ATTACH {literal(self.database)} AS lifeyears (READ_ONLY)")
            try:
                yield database.execute("USE lifeyears")
            finally:
                _DUCKDB.execute("DETACH lifeyears")

    def value(self, sql):
        [[value]] = self.query(sql).to_numpy()
        return value

    def notes(self):
        """Every note as a line that starts with its location, if it has one."""
        rows = self.query("SELECT concat_ws(': ', location, note) AS line FROM marts.data_notes")
        return "\n".join(rows["line"])
