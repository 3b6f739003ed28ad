"""Steps' Parquet files, and the content hashes that say whether each is still current."""

import hashlib
import json
import shutil
from collections.abc import Iterable
from dataclasses import asdict, dataclass, field
from functools import cache
from importlib import resources
from importlib.metadata import version
from pathlib import Path

from lifeyears.assets.step import Key, Step
from lifeyears.contracts.table import Contract
from lifeyears.project.block import find_files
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


class Store:
    def __init__(self, folders: Folders, steps: Iterable[Step]) -> None:
        self.folders = folders
        self.steps = {step.key: step for step in steps}

    def folder(self, step: Step) -> Path:
        return self.folders.work.joinpath("tables", *step.asset_path)

    def file(self, step: Step, table: Contract) -> Path:
        return self.folder(step) / f"{table.table}.parquet"

    def files(self, table: Contract, keys: Iterable[Key]) -> list[Path]:
        """The parts of a table that some steps make."""
        steps = (self.steps[key] for key in keys)
        return [self.file(step, table) for step in steps if table in step.tables]

    def manifest(self, step: Step) -> Manifest | None:
        try:
            return Manifest(**json.loads((self.folder(step) / "manifest.json").read_bytes()))
        except (OSError, ValueError, TypeError):
            return None

    def recipe(self, step: Step) -> str:
        before = {"/".join(key): self.manifest(self.steps[key]) for key in step.needs}
        versions = {name: each and each.data_version for name, each in before.items()}
        return digest([code_version(), step.key, repr(step.settings), versions])

    def input_hashes(self, step: Step) -> dict[str, str]:
        return {str(file): checksum(file) for file in find_files(list(step.paths))}

    def intact(self, step: Step) -> Manifest | None:
        """The step's manifest, if its tables are whole and follow from today's recipe."""
        manifest = self.manifest(step)
        if manifest is None or manifest.recipe != self.recipe(step):
            return None
        try:
            return manifest if manifest.outputs == self.output_hashes(step) else None
        except OSError:
            return None

    def output_hashes(self, step: Step) -> dict[str, str]:
        return {table.name: checksum(self.file(step, table)) for table in step.tables}

    def clear(self, step: Step) -> None:
        shutil.rmtree(self.folder(step), ignore_errors=True)
        self.folder(step).mkdir(parents=True)

    def record(self, step: Step, manifest: Manifest) -> None:
        (self.folder(step) / "manifest.json").write_text(json.dumps(asdict(manifest)))


def checksum(file: Path) -> str:
    with file.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def digest(value: object) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:16]


@cache
def code_version() -> str:
    """A hash of the source and of the libraries that compute, so that an upgrade rebuilds all."""
    packages = ("lifeyears", "lifeyears.assets", "lifeyears.expectations", "lifeyears.sql")
    sources = [
        checksum(file)
        for package in packages
        for file in sorted(Path(str(resources.files(package))).rglob("*"))
        if file.is_file() and "__pycache__" not in file.parts
    ]
    return digest([sources, [version(name) for name in ("duckdb", "highspy", "numpy", "scipy")]])
