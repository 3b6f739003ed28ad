import io
import re
import tomllib

import pandas as pd
import pytest
from printing import life_table
from published import (
    Staged,
    packed,
    serving,
    un_life_tables,
    un_population,
    world_bank_pages,
    world_bank_records,
)
from samples import own_life_tables, people
from sandbox import command

from lifeyears.problems import InputError
from lifeyears.project.model import Project
from lifeyears.project.starter import STARTER


def test_init_then_run_goes_from_downloads_to_a_frontier_and_pfle(project):
    command("init", project.folder)
    incomes = {"JPN": 40_000, "NGA": 5_000, "NAM": 10_000, "NRU": 9_000, "WLD": 17_000}
    series = {"NY.GDP.PCAP.PP.KD": incomes, "SI.POV.DDAY": {"NGA": 25.0}}
    region = {"id": "NGA", "region": {"value": "Africa "}, "incomeLevel": {"value": "Low income"}}
    with serving() as server:
        server.routes = {
            "/WPP2024_Life_Table_Abridged_Medium_1950-2023.csv.gz": packed(
                un_life_tables([1950, 2019])
            ),
            "/WPP2024_PopulationByAge5GroupSex_Medium.csv.gz": packed(
                un_population([1950, *range(2009, 2020), 2050])
            ),
            "/country": world_bank_pages([region]),
        }
        for code, values in series.items():
            records = world_bank_records(code, values, range(2009, 2020))
            server.routes[f"/country/all/indicator/{code}"] = world_bank_pages(records, 40)
        written = (project.folder / "lifeyears.toml").read_text()
        project.write(
            "lifeyears.toml", re.sub(r"(?m)^provider.*", rf'\g<0>\nurl = "{server.url}"', written)
        )
        result = command("run", project.folder)
    assert result.exit_code == 0, result.stderr
    measured = project.query("SELECT DISTINCT location FROM marts.mortality_frontier")
    assert set(measured["location"]) == {"JPN", "NGA", "NAM", "NRU"}
    assert "NRU" not in set(project.query("FROM marts.frontier_peers")["peer"])
    pfle = project.query("FROM marts.pfle")
    assert set(pfle["poverty_line"]) == {"3.00@2021"}
    assert (pfle["estimate"] / pfle["life_expectancy"]).to_numpy() == pytest.approx(0.75)
    assert project.value("SELECT region FROM marts.locations WHERE location = 'NGA'") == "Africa"


def test_the_starters_commented_blocks_are_valid_as_they_stand():
    uncommented = re.sub(r"(?m)^# (\[|\w+ = )", r"\1", STARTER)
    loaded = Project.model_validate(tomllib.loads(uncommented))
    assert loaded.surveys and loaded.hale


def test_init_never_overwrites_a_project(project):
    file = project.write("lifeyears.toml", "seed = 7")
    with pytest.raises(InputError, match="already exists"):
        command("init", project.folder)
    assert file.read_text() == "seed = 7"


def test_inspect_prints_a_life_tables_rows_and_names_its_layout(project):
    rows = own_life_tables({"Peru": 1})
    result = command(
        "inspect", project.write("rates.csv", rows.drop(columns="year")), "--year", 2010
    )
    printed = pd.read_csv(io.StringIO(result.stdout))
    assert printed.iloc[1, :4].tolist() == ["PER", 2010, "female", 1]
    assert printed["death_rate"].tolist() == pytest.approx(rows["death_rate"].tolist())
    assert "own life table" in result.stderr


def test_inspect_says_what_would_stop_a_run(project):
    rows = own_life_tables({"Peru": 1}).query("age != 40")
    assert "lack the band from age 40" in command("inspect", project.write("a.csv", rows)).stderr


def test_inspect_names_the_option_that_stands_for_a_key(project):
    file = project.write("a.csv", "location,year,sex,age,mx\nNE,2010,f,0,20\nNE,2010,f,1,30")
    with pytest.raises(InputError, match=r"use --rates-per\.$"):
        command("inspect", file)
    printed = command("inspect", file, "--rates-per", 1000, "--no-countries").stdout
    assert printed.splitlines()[1] == "NE,2010,female,0,0.02"


def test_inspect_prints_an_indicator(project):
    result = command("inspect", project.write("gdp.csv", "location;year;gdp\nNA;2010;1,5\n"))
    assert result.stdout == "location,year,value\nNAM,2010,1.5\n"


def test_inspect_lists_a_surveys_columns(project):
    survey = people().assign(
        country="Peru", household=lambda rows: "0" + rows["household"].astype(str)
    )
    result = command("inspect", project.write("survey.csv", survey))
    assert re.search(r"sex +integer +[12]; [12]", result.stdout)
    assert re.search(r"household +text +01; .*240 distinct", result.stdout)
    assert re.search(r"income +number", result.stdout)
    assert "life table" not in result.stdout + result.stderr


def test_inspect_proposes_a_block_that_reads_a_table_in_an_unknown_language(project):
    table = life_table()
    rows = table[["age", "death_probability", "survivors", "life_expectancy"]]
    rows = rows.set_axis(["Ikä", "Vaara", "Elossa", "Odote"], axis=1)
    rows = pd.concat([rows.assign(Alue="Maa"), rows.assign(Alue="Kylä", Odote=1)])
    file = project.write("taulu.csv", rows)
    block = command("inspect", file, "--block", "--location", "FIN").stdout
    guessed = re.findall(r"(?m)^# Guessed.*\n(?:#.*\n)*(\w+) =", block)
    assert sorted(guessed) == ["columns", "sex", "where", "year"]
    found = Staged(project, block.partition("\n")[2])
    assert found.at_birth.tolist() == pytest.approx([table["life_expectancy"][0]], abs=0.005)


def test_inspect_proposes_an_indicators_block_and_takes_where_and_columns(project):
    file = project.write("a.tsv", "unit,geo\\time\t2010\t2011\nEUR,EL\t5 p\t6\nPC,EL\t1\t2\n")
    block = tomllib.loads(command("inspect", file, "--block").stdout)
    assert block == {"indicators": {"a": {"path": file.as_posix(), "where": "unit = 'EUR'"}}}
    printed = command("inspect", file, "--where", "unit = 'PC'", "--column", "value=2011").stdout
    assert printed == "location,year,value\nGRC,2011,2.0\n"


def test_inspect_proposes_a_surveys_block(project):
    block = command("inspect", project.write("survey.csv", people()), "--block").stdout
    assert list(tomllib.loads(block)) == ["surveys"]
