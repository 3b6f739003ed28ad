"""A clean project in a folder, and what becomes of it when one file has a mistake."""

import numpy as np
import pandas as pd

from lifeyears.assets.engine.building import build
from lifeyears.assets.engine.store import Store
from lifeyears.assets.graph import project_steps
from lifeyears.contracts.provenance import SOURCES, STAGED_NOTES
from lifeyears.contracts.sources import INDICATORS, STAGED_LIFE_TABLES
from lifeyears.problems import InputError
from lifeyears.project.loading import load_project

UNCHANGED = "unchanged"
_RESULTS = ["life_expectancy", "estimate", "lower", "upper"]


class WarnedError(Exception):
    pass


class Trial:
    """It builds no marts, whose checks would only catch more, and stops at the first warning."""

    def __init__(self, sandbox, clean):
        self.sandbox = sandbox
        self.files = clean.others | {name: file.rows for name, file in clean.files.items()}
        for name, rows in self.files.items():
            sandbox.write(name, rows)
        sandbox.write("lifeyears.toml", f"draws = 10\n{clean.text}")
        project = load_project(sandbox.folder)
        self.store = Store(project.folders, project_steps(project))
        self.steps = [step for step in self.store.steps.values() if not step.mart]
        self.stale = {step.key for step in self.steps}
        self.right = self._results()

    def outcome(self, name, rows):
        """Unchanged, refused or warned; or else the results that moved with no remark."""
        self._replace(name, rows)
        try:
            results = self._results()
        except InputError as error:
            return f"refused: {error}"
        except WarnedError as error:
            return f"warned: {error}"
        finally:
            self._replace(name, self.files[name])
        moved = [_moved(key[1], self.right[key], results[key]) for key in results]
        return f"SILENT: {'; '.join(filter(None, moved))}" if any(moved) else UNCHANGED

    def _replace(self, name, rows):
        self.sandbox.write(name, rows)
        touched = set()
        for step in self.steps:
            if any(path.endswith(name) for path in step.paths) or touched.intersection(step.needs):
                touched.add(step.key)
        self.stale |= touched

    def _results(self):
        for step in (each for each in self.steps if each.key in self.stale):
            build(step, self.store)
            notes = pd.read_parquet(self.store.file(step, STAGED_NOTES))
            for warning in notes[notes["is_warning"]].itertuples():
                raise WarnedError(f"{warning.kind}: {warning.note}")
            self.stale.remove(step.key)
        return {
            (step.key, table.table): self._numbers(step, table)
            for step in self.steps
            for table in step.makes
            if table == STAGED_LIFE_TABLES
            or (table.schema == "marts" and table not in (INDICATORS, SOURCES))
        }

    def _numbers(self, step, table):
        rows = pd.read_parquet(self.store.file(step, table))
        key = [each.name for each in table.key if each.name in rows]
        return rows.set_index(key).filter(_RESULTS).astype(float)


def _moved(table, right, found):
    """Rows that only one side has are plain to see. A wrong number in a shared one is not."""
    if (shared := right.index.intersection(found.index)).empty and len(right):
        return f"{table} has other rows"
    right, found = (each[each.index.isin(shared)].sort_index() for each in (right, found))
    is_same = np.isclose(found, right, rtol=1e-6, atol=1e-9, equal_nan=True)
    if is_same.all():
        return None
    return f"{table} by {(found - right).abs().max().max():.3g}"
