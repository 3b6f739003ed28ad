"""Whole projects from Python: one given as a dict, or one in its folder."""

import os
import warnings
from collections.abc import Mapping, Sequence
from inspect import currentframe
from pathlib import Path
from typing import Any

import pandas as pd

from lifeyears.api.building import build_steps, opened
from lifeyears.api.draws import MARTS, KeptDraws
from lifeyears.api.results import Results, copy_of, empty_database
from lifeyears.assets.engine.building import require
from lifeyears.assets.engine.store import Store
from lifeyears.assets.graph import project_steps
from lifeyears.assets.publishing.database import fill_database
from lifeyears.assets.publishing.gates import apply_checks
from lifeyears.expectations.project_checks import vet_checks
from lifeyears.models.work import Work
from lifeyears.problems import DataWarning, InputError
from lifeyears.project.folders import Folders
from lifeyears.project.loading import load_project

_MOST_OF_A_KIND = 5


def analyse(
    project: Mapping[str, Any],
    *,
    draws: int | None = None,
    seed: int | None = None,
    keep_draws: bool = False,
) -> Results:
    """Run any project, given as the dict that its project file would be, and write no file.

    A data frame can stand wherever a path can, and relative paths start at the working directory.
    `draws` and `seed` replace the project's own. With `keep_draws`, `Results.draws` has the draws.
    """
    if not isinstance(project, Mapping):
        raise InputError("`analyse` takes a project as a dict. For a project's folder, use `run`.")
    sampling = {"draws": draws, "seed": seed}
    keys = {**project, **{key: value for key, value in sampling.items() if value is not None}}
    database, kept = empty_database(), KeptDraws() if keep_draws else None
    with opened(keys) as (loaded, store):
        vet_checks(loaded)
        build_steps(store, store.steps, kept)
        fill_database(database, loaded, store)
    apply_checks(database, loaded)
    results = Results(database, kept)
    warn_of(results.notes)
    return results


def run(
    folder: str | os.PathLike[str] = ".",
    *,
    force: bool = False,
    strict: bool = False,
    despite: str | Sequence[str] = (),
    keep_draws: bool = False,
) -> Results:
    """Bring a project folder's output up to date, as `lifeyears run` does, and open it.

    `force` builds every step, changed or not. With `strict`, a warning stops publishing.
    `despite` names those of the project's own checks whose failure does not, this once.
    """
    project = load_project(Path(folder))

    from lifeyears.orchestration.executors import Executor
    from lifeyears.orchestration.running import run_project

    names = [despite] if isinstance(despite, str) else despite
    run_project(project, Executor(), force=force, strict=strict, despite=names)
    kept = _drawn_again(Store(project.folders, project_steps(project))) if keep_draws else None
    results = Results(copy_of(project.folders.database), kept)
    warn_of(results.notes)
    return results


def open_results(folder: str | os.PathLike[str] = ".") -> Results:
    """What a project folder last published. It is read into memory, and the file is let go."""
    path = Path(folder).expanduser()
    is_database = path.suffix == ".duckdb" and not path.is_dir()
    return Results(copy_of(path if is_database else Folders.of(path).database))


def warn_of(notes: pd.DataFrame) -> None:
    """Give the warnings among some notes to Python, as coming from the user's own call."""
    frame, level = currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").startswith("lifeyears."):
        frame, level = frame.f_back, level + 1
    for kind, own in notes[notes["is_warning"]].groupby("kind"):
        sentences = [
            f"{', '.join(filter(pd.notna, [each.subject, each.location]))}: {each.note}"
            for each in own.head(_MOST_OF_A_KIND).itertuples()
        ]
        if len(own) > _MOST_OF_A_KIND:
            sentences[-1] += f" {len(own) - _MOST_OF_A_KIND:,} more of this kind are in `notes`."
        for sentence in sentences:
            warnings.warn(DataWarning(f"{sentence} [{kind}]", kind), stacklevel=level)


def _drawn_again(store: Store) -> KeptDraws:
    """A run stores no draws, but the same seed gives the same ones."""
    kept = KeptDraws()
    for step in store.steps.values():
        if step.call and any(table.table in MARTS for table in step.makes):
            require(step.needs, store)
            with empty_database() as connection:
                for _ in step.call(
                    Work(store.parts(step), connection, keep_draws=kept.keeper(step))
                ):
                    pass
    return kept
