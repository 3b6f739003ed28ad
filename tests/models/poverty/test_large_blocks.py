"""Working through subgroups and surveys a few at a time changes no result."""

import pandas as pd
from samples import LIFE_TABLES, SURVEY, own_life_tables, people

from lifeyears.assets.engine.store import Store
from lifeyears.assets.graph import project_steps
from lifeyears.project.loading import load_project

PROJECT = f"""draws = 20
{LIFE_TABLES}{SURVEY}groups = ["stratum"]
{SURVEY.replace("home", "away").replace("BOL", "PER")}
[pfle.main]
life_tables = "own"
lines = ["national", "60%median"]
counterfactuals = {{ poverty_of = "home" }}
"""
MARTS = ("poverty_measures", "pfle", "pfle_subgroups", "pfle_counterfactuals", "pfle_averages")


def test_batches_and_parts_give_the_same_marts_and_an_edit_redoes_one_part(project, monkeypatch):
    project.write("rates.csv", own_life_tables({"BOL": 2, "PER": 1}))
    project.write("people.csv", people())

    def marts():
        project.build(PROJECT, checks=False)
        return [project.query(f"FROM marts.{each} ORDER BY ALL") for each in (*MARTS, "data_notes")]

    whole = marts()
    monkeypatch.setattr("lifeyears.models.surveys.replicates._TOTALS_AT_ONCE", 1)
    monkeypatch.setattr("lifeyears.assets.engine.writing._BYTES_AT_ONCE", 1)
    monkeypatch.setattr("lifeyears.assets.poverty._SURVEYS_IN_A_STEP", 1)
    for expected, found in zip(whole, marts(), strict=True):
        pd.testing.assert_frame_equal(found, expected, rtol=1e-12)

    project.write("lifeyears.toml", PROJECT.replace('"PER"', '"PER"\nprice_year = 2009'))
    loaded = load_project(project.folder)
    outdated = Store(loaded.folders, project_steps(loaded)).outdated()
    assert [kind for kind, name in outdated if name == "main"] == ["pfle_part_2", "pfle_countries"]
