"""Splitting a block's years, and spilling its draws to disk, change no mart."""

import pandas as pd
from frontier_samples import SOURCES, death_rates, frontier, write_world
from pandas.testing import assert_frame_equal

from lifeyears.assets.graph import project_steps
from lifeyears.project.loading import load_project

PROJECT = f"""
draws = 7
{SOURCES}
{frontier("main", 'solver = "hull"', 'population = "people"', "change = [2001, 2003]")}
[regression.main]
frontier = "main"
covariates = "gdp"

[gaps.main]
between = "frontier"
frontier = "main"
"""
MARTS = """frontier_places mortality_frontier frontier_peers frontier_setters peer_influence
realization realization_summary pooled_realization avoidable_deaths regression
life_expectancy_change life_expectancy_gaps data_notes"""


def marts(project):
    project.build(PROJECT, checks=False)
    return {name: project.query(f"FROM marts.{name} ORDER BY ALL") for name in MARTS.split()}


def asset_names(project):
    return {step.asset_path[-1] for step in project_steps(load_project(project.folder))}


def test_a_block_in_periods_with_its_draws_on_disk_gives_the_same_marts(project, monkeypatch):
    rates = pd.concat(death_rates(year) for year in (2001, 2002, 2003))
    uncertain = rates["death_rate"].where(rates["location"] != "HTI")
    write_world(project, rates.assign(lower=uncertain * 0.8, upper=uncertain * 1.25))
    whole = marts(project)
    assert {"dea__main", "monte_carlo__main"} <= asset_names(project)
    assert whole["realization"]["lower"].notna().mean() > 0.8

    monkeypatch.setattr("lifeyears.assets.mortality._LARGE_FILE_BYTES", 0)
    monkeypatch.setattr("lifeyears.models.frontier.spilling._NUMBERS_IN_MEMORY", 0)
    monkeypatch.setattr("lifeyears.models.frontier.spilling._NUMBERS_AT_ONCE_ON_DISK", 1300)
    monkeypatch.setattr("lifeyears.models.frontier.sample_draws._CELLS_AT_ONCE", 800)
    for name, rows in marts(project).items():
        assert_frame_equal(rows, whole[name], rtol=1e-12, obj=name)
    assert {"dea_1_of_4__main", "monte_carlo_4_of_4__main"} <= asset_names(project)


def test_a_block_that_names_many_years_is_split(project):
    write_world(project).write(
        "lifeyears.toml", SOURCES + frontier("main", f"years = {list(range(1990, 2020))}")
    )
    assert {"dea_1_of_2__main", "dea_2_of_2__main"} <= asset_names(project)
