"""A project's steps, built in this process and in a temporary folder."""

import threading
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import tomli_w

from lifeyears.api.draws import KeptDraws
from lifeyears.api.frames import as_keys
from lifeyears.assets.engine.building import build
from lifeyears.assets.engine.step import Key
from lifeyears.assets.engine.store import Store
from lifeyears.assets.graph import project_steps
from lifeyears.decoding import tidy
from lifeyears.problems import CheckError, InputError, Problems
from lifeyears.project.folders import PROJECT_FILE, Folders
from lifeyears.project.loading import parse_project
from lifeyears.project.model import Project

_ONE_AT_A_TIME = threading.Lock()


@dataclass(frozen=True)
class _Scratch(Folders):
    """Paths start at the working directory, and nothing is written there."""

    scratch: Path

    @property
    def work(self) -> Path:
        return self.scratch / "work"

    def relative(self, file: Path | str) -> str:
        return Path(file).name if Path(file).parent == self.scratch else super().relative(file)


@contextmanager
def opened(keys: Mapping[str, Any]) -> Iterator[tuple[Project, Store]]:
    """The project, and a store for its steps that lasts as long as the block."""
    with _ONE_AT_A_TIME, TemporaryDirectory(prefix="lifeyears-") as folder:
        scratch = Path(folder).resolve()
        text = tidy(tomli_w.dumps(as_keys(keys, scratch)))
        try:
            project = parse_project(text, _Scratch(Path.cwd(), scratch))
        except InputError as error:
            problems = (each.removeprefix(f"{PROJECT_FILE}, ") for each in error.problems)
            raise InputError(
                *(it.replace(PROJECT_FILE, "the project") for it in problems)
            ) from None
        shown = project.text.replace(f"{scratch.as_posix()}/", "")
        project = project.model_copy(update={"text": shown})
        yield project, Store(project.folders, project_steps(project))


def build_steps(store: Store, keys: Iterable[Key], draws: KeptDraws | None = None) -> None:
    """As a run does, report the problems of every step that does not rest on a failed one."""
    problems, built = Problems(), set[Key]()
    for step in map(store.steps.__getitem__, keys):
        if built.issuperset(step.needs):
            with problems.gather(step.subject):
                verdicts = build(step, store, draws.keeper(step) if draws else None).verdicts
                if failed := [f"{rule}: {fault}." for rule, fault in verdicts.items() if fault]:
                    raise CheckError(f"{'.'.join(step.key)} failed the check {' '.join(failed)}")
                built.add(step.key)
    problems.raise_any()
