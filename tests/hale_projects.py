"""Small projects of `[hale]` blocks."""

import duckdb

from lifeyears.assets.engine.store import Store
from lifeyears.assets.graph import project_steps
from lifeyears.models.drawn import Sampling
from lifeyears.models.health.distributions import HaleResults
from lifeyears.models.work import Work
from lifeyears.project.loading import load_project


def written(project, blocks):
    """A project file, from each block's rows (or those of each of its `files`) and keys."""
    text = "draws = 20\n"
    for name, (rows, keys) in blocks.items():
        text += f"[hale.{name}]\n{keys}\n"
        for key, content in (rows if isinstance(rows, dict) else {"": rows}).items():
            project.write(f"{name}{key}.csv", content)
            text += f'{f"files.{key}" if key else "path"} = "{name}{key}.csv"\n'
    return text


def results_of(sandbox, name):
    project = load_project(sandbox.folder)
    store = Store(project.folders, project_steps(project))
    work = Work(store.parts(store.steps["hale", name]), duckdb.connect())
    return HaleResults(name, project.hale[name], Sampling(project.draws, project.seed), work)
