import json
import os
import re
import subprocess
from contextlib import suppress
from importlib.metadata import version

import pytest
from operating import WITH_SURVEY, Run, not_on_windows, opened, write_project
from samples import LIFE_TABLES, SURVEY, own_life_tables, people
from sandbox import COMMAND, lifeyears

from lifeyears.contracts import MARTS
from lifeyears.orchestration.checking import check_inputs
from lifeyears.problems import InputError


def test_the_demo_ends_briefly_with_its_headlines_and_says_that_it_is_synthetic(demo):
    for expected in ("RCPLY", "PFLE", "SYNTHETIC", str(demo.database)):
        assert expected in demo.printed
    assert not [each for each in ("DEBUG", "dea__main", "\x1b", "Warning") if each in demo.printed]
    assert len(demo.printed.splitlines()) <= 24
    assert demo.value("SELECT is_synthetic FROM marts.about")


def test_the_version_is_printed():
    assert lifeyears("--version").stdout.split() == ["lifeyears", version("lifeyears")]


@not_on_windows
def test_a_terminal_shows_a_bar_that_counts_the_steps(project):
    import pty

    screen, terminal = pty.openpty()
    steps = len(opened(write_project(project))[1].steps) + 1
    options = {"stderr": terminal, "env": os.environ | {"TERM": "xterm"}}
    command = [COMMAND, "run", project.folder, "--executor=in-process"]
    with subprocess.Popen(command, **options) as run:
        os.close(terminal)
        shown = b""
        with suppress(OSError):  # Linux's way to say that the command has ended.
            while more := os.read(screen, 4096):
                shown += more
    os.close(screen)
    assert run.returncode == 0
    assert len(set(re.findall(rf"(\d+)/{steps}\D", shown.decode()))) > 1


def test_check_reports_every_problem_and_warning_and_leaves_no_file(project, capsys):
    def check(strict=False):
        check_inputs(opened(project)[0], strict=strict)

    write_project(project, WITH_SURVEY + '[indicators.gdp]\npath = "gdp.csv"')
    rows = own_life_tables({"BOL": 1})
    project.write("rates.csv", rows.assign(age=rows["age"].replace({85: "85-89"})))
    project.write("people.csv", people().assign(sex=9))
    project.write("gdp.csv", "nothing,useful\nat,all\n")
    with pytest.raises(InputError, match=r"(?s)indicators\.gdp: .*surveys\.home: "):
        check()
    assert "Warning: last_band_not_open" in capsys.readouterr().out

    project.write("people.csv", people())
    project.write("gdp.csv", "location,year,value\nBOL,2010,5000\n")
    check()
    assert "The inputs can be read" in capsys.readouterr().out
    with pytest.raises(InputError, match="--strict"):
        check(strict=True)
    assert {file.suffix for file in project.folder.iterdir()} == {".csv", ".toml"}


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
