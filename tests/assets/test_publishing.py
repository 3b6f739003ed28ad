import dagster as dg
import pytest
from samples import LIFE_TABLES, own_life_tables

from lifeyears.assets.publishing import PUBLISHED
from lifeyears.expectations import IDENTITIES
from lifeyears.expectations.rule import in_order
from lifeyears.orchestration.definitions import definitions
from lifeyears.orchestration.running import RunError, run_project
from lifeyears.project.loading import load_project


def test_a_failed_check_names_its_rows_and_nothing_is_published_even_alone(project, monkeypatch):
    rule = in_order("nobody_lives_long", "Nobody lives long.", "life_expectancy", "10")
    monkeypatch.setitem(IDENTITIES, "marts.life_tables", [rule])
    project.write("rates.csv", own_life_tables({"BOL": 1}))
    project.write("lifeyears.toml", LIFE_TABLES)
    loaded = load_project(project.folder)
    with pytest.raises(RunError, match=r"nobody_lives_long.*location=BOL, year=2010"):
        run_project(loaded)
    with pytest.raises(dg.Failure, match="marts/life_tables failed a check"):
        dg.materialize(definitions(loaded).assets, selection=[PUBLISHED])
    assert not project.database.exists()
