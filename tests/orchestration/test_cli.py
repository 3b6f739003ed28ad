import json

import pytest
from operating import Run
from samples import LIFE_TABLES, SURVEY, own_life_tables, people
from sandbox import lifeyears

from lifeyears.contracts import MARTS


def test_the_demo_shows_its_steps_and_headlines_and_says_that_it_is_synthetic(demo):
    for expected in ("dea__main", "RCPLY", "PFLE", "SYNTHETIC", str(demo.database)):
        assert expected in demo.printed
    assert "DEBUG" not in demo.printed
    assert demo.value("SELECT is_synthetic FROM marts.about")


def test_every_mart_exists_with_its_contracts_columns(demo):
    for mart in MARTS:
        assert list(demo.query(f"FROM {mart.name} LIMIT 0")) == [each.name for each in mart.columns]


def test_the_demo_refuses_to_write_over_another_project(project):
    file = project.write("lifeyears.toml", LIFE_TABLES)
    assert lifeyears("demo", project.folder).returncode == 2
    assert file.read_text() == LIFE_TABLES


def test_query_prints_tables_csv_and_json_and_cannot_write(demo):
    sql = "SELECT draws, '[b]x' AS text FROM marts.about"
    assert "[b]x" in lifeyears("query", demo.folder, sql).stdout
    assert (
        lifeyears("query", demo.folder, sql, "--format", "csv").stdout == "draws,text\n1000,[b]x\n"
    )
    printed = lifeyears("query", demo.folder, sql, "--format", "json").stdout
    assert json.loads(printed) == [{"draws": 1000, "text": "[b]x"}]
    assert lifeyears("query", demo.folder, "DROP TABLE marts.about").returncode == 2


@pytest.mark.parametrize("fault", ["project file", "data"])
def test_bad_input_exits_2_with_every_cause_and_leaves_the_output(project, fault):
    project.write("rates.csv", own_life_tables({"BOL": 1}))
    project.write("people.csv", people())
    before = project.build(LIFE_TABLES + SURVEY, checks=False).database.read_bytes()
    if fault == "data":
        project.write("rates.csv", own_life_tables({"BOL": -1}))
        project.write("people.csv", people().assign(sex=9))
        causes = ["life_tables.own: ", "death_rate is negative", "surveys.home: ", "the value 9"]
    else:
        project.write("lifeyears.toml", (LIFE_TABLES + SURVEY).replace(".csv", ".cvs"))
        causes = ["rates.cvs", "people.cvs"]
    printed = Run(project).finish(2)
    assert all(cause in printed for cause in causes)
    assert project.database.read_bytes() == before
