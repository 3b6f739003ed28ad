"""Steps' Parquet files, and the content hashes that say whether each is still current."""

import json
import os
import shutil
from collections.abc import Iterable
from dataclasses import asdict, dataclass, field
from pathlib import Path

from filelock import BaseFileLock, FileLock

from lifeyears.assets.engine.hashing import checksum, code_version, digest
from lifeyears.assets.engine.step import Key, Step
from lifeyears.contracts.table import Contract
from lifeyears.models.work import Part
from lifeyears.problems import InputError
from lifeyears.project.file_names import find_files
from lifeyears.project.folders import Folders


@dataclass(frozen=True)
class Manifest:
    """The record of a finished step. It is written last, so an interrupted step has none."""

    recipe: str
    """A hash of the code, the step's settings and what the steps before it made."""
    inputs: dict[str, str]
    outputs: dict[str, str]
    row_counts: dict[str, int]
    sql: list[str] = field(default_factory=list)
    verdicts: dict[str, str | None] = field(default_factory=dict)
    """For a mart, each rule's failure, or None where it held."""

    @property
    def data_version(self) -> str:
        return digest(self.outputs)

    @property
    def has_passed(self) -> bool:
        return not any(self.verdicts.values())


class Store:
    def __init__(self, folders: Folders, steps: Iterable[Step]) -> None:
        self.folders = folders
        self.steps = {step.key: step for step in steps}

    def folder(self, step: Step) -> Path:
        return self.folders.tables.joinpath(*step.folder)

    def file(self, step: Step, table: Contract) -> Path:
        return self.folder(step) / f"{table.table}.parquet"

    def files(self, step: Step, table: Contract) -> list[Path]:
        """The step's file of a table; for a mart with no call, those of the steps that it needs."""
        makers = [step] if step.call else [self.steps[key] for key in step.needs]
        return [self.file(each, table) for each in makers]

    def parts(self, step: Step) -> list[Part]:
        """All that a step may read. A mart's SQL reads other marts only once they are checked."""
        return [
            Part(table.name, file, (earlier.name_column, earlier.key[1]))
            for earlier in map(self.steps.__getitem__, step.needs)
            for table in earlier.tables
            if earlier.mart or not (step.mart and table.schema == "marts")
            for file in self.files(earlier, table)
        ]

    def manifest(self, step: Step) -> Manifest | None:
        try:
            return Manifest(**json.loads((self.folder(step) / "manifest.json").read_bytes()))
        except (OSError, ValueError, TypeError):
            return None

    def recipe(self, step: Step) -> str:
        # Without the project's own path, so that moving its folder rebuilds nothing.
        settings = repr([step.call and (step.call.args, step.call.keywords), step.settings])
        settings = settings.replace(repr(f"{self.folders.root}{os.sep}")[1:-1], "")
        before = [(key, self._made_for(step, self.steps[key])) for key in step.needs]
        return digest([code_version(), step.key, settings, step.accepted, before])

    def _made_for(self, step: Step, earlier: Step) -> list[str | None] | None:
        """Notes and the record of files go to marts alone, so a change in them refits no model."""
        manifest = self.manifest(earlier)
        tables = earlier.tables if step.mart else earlier.makes
        return [manifest.outputs.get(table.name) for table in tables] if manifest else None

    def input_hashes(self, step: Step) -> dict[str, str]:
        files = find_files(list(step.paths))
        try:
            return {self.folders.relative(file): checksum(file) for file in files}
        except OSError as error:
            raise InputError(f"{error.filename} cannot be read: {error.strerror}.") from None

    def output_hashes(self, step: Step) -> dict[str, str]:
        return {
            table.name: digest([checksum(file) for file in self.files(step, table)])
            for table in step.tables
        }

    def intact(self, step: Step) -> Manifest | None:
        """The step's manifest, if its tables are whole and follow from today's recipe."""
        manifest = self.manifest(step)
        if manifest is None or manifest.recipe != self.recipe(step):
            return None
        try:
            return manifest if manifest.outputs == self.output_hashes(step) else None
        except OSError:
            return None

    def current(self, step: Step) -> Manifest | None:
        """The step's manifest, if it is intact, passed its checks and rests on today's files."""
        manifest = self.intact(step)
        if manifest is None or not manifest.has_passed:
            return None
        try:
            return manifest if manifest.inputs == self.input_hashes(step) else None
        except InputError:
            return None  # Building the step reports the problem.

    def outdated(self) -> list[Key]:
        """The steps that must run, and all that follow them."""
        keys: dict[Key, None] = {}
        for key, step in self.steps.items():
            if step.is_volatile or keys.keys() & step.needs or not self.current(step):
                keys[key] = None
        return list(keys)

    def lock(self, name: str) -> BaseFileLock:
        """Keeps a worker that has outlived its run from writing alongside its successor."""
        return FileLock(self.folders.locks / f"{name}.lock")

    def clear(self, step: Step) -> None:
        shutil.rmtree(self.folder(step), ignore_errors=True)
        self.folder(step).mkdir(parents=True)

    def record(self, step: Step, manifest: Manifest) -> None:
        (self.folder(step) / "manifest.json").write_text(json.dumps(asdict(manifest)))

    def sweep(self) -> None:
        """Remove the tables of steps that the project no longer has."""
        kept = {self.folder(step) for step in self.steps.values()}
        for folder in set(self.folders.tables.glob("*/*")) - kept:
            shutil.rmtree(folder, ignore_errors=True)
