"""Run the steps of one survey, `surveys.home`, without life tables or marts."""

from dataclasses import dataclass

import pandas as pd

from lifeyears.assets.engine.building import build
from lifeyears.assets.engine.store import Store
from lifeyears.assets.graph import project_steps
from lifeyears.contracts.poverty import POVERTY_MEASURES
from lifeyears.contracts.provenance import STAGED_NOTES
from lifeyears.project.loading import load_project


@dataclass
class Surveyed:
    measures: pd.DataFrame
    notes: str
    warnings: dict

    @property
    def headcount(self):
        [row] = self.measures.query("dimension == 'all' and measure == 'headcount'").itertuples()
        return row


def surveyed(project, block, rows=None, draws=2):
    if rows is not None:
        project.write("people.csv", rows)
    project.write("lifeyears.toml", f"draws = {draws}\n{block}")
    loaded = load_project(project.folder)
    store = Store(loaded.folders, project_steps(loaded))
    steps = [step for step in store.steps.values() if step.subject == "surveys.home"]
    for step in steps:
        build(step, store)
    notes = pd.concat(pd.read_parquet(store.file(step, STAGED_NOTES)) for step in steps)
    warnings = notes[notes["is_warning"]].groupby("kind")["note"].agg(" ".join).to_dict()
    measures = pd.read_parquet(store.file(steps[-1], POVERTY_MEASURES))
    return Surveyed(measures, " ".join(notes["note"]), warnings)
