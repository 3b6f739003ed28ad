"""The poverty economist's guide, followed to the letter on a made-up survey."""

import numpy as np
import pandas as pd
import pyreadstat
import pytest
from manual import Page
from pytest import approx
from samples import own_life_tables, people

GUIDE = Page("docs/guides/poverty-economist.md")
PEOPLE = people().rename(columns={"household": "hhid", "village": "cluster"})
PEOPLE = PEOPLE.assign(consumption=7 * PEOPLE.pop("income"), urban=PEOPLE["cluster"] % 2)
LABELS = {"sex": {1: "Male", 2: "Female"}, "urban": {0: "Rural", 1: "Urban"}}


def share_below(line):
    return np.average(PEOPLE["consumption"] / 3 < line, weights=PEOPLE["weight"])


@pytest.fixture
def project(project):
    rates = own_life_tables({"BOL": 1}, 2019, ages=np.arange(0.0, 91))
    project.write("life_tables.csv", rates.assign(death_rate=0.02))
    return project


def save(project, name, rows):
    pyreadstat.write_dta(rows, project.folder / name, variable_value_labels=LABELS)


def test_the_commands_take_a_stata_file_to_a_workbook(project):
    save(project, "survey.dta", PEOPLE)
    project.write("lifeyears.toml", GUIDE.blocks("toml")[0])
    printed = GUIDE.follow(project.folder)
    assert "2 = Female" in printed["inspect"]
    assert "60%median" in printed["query"]
    [workbook] = (project.folder / "results").iterdir()
    sheets = pd.read_excel(workbook, ["poverty_headcount", "pfle_subgroups"], engine="calamine")
    headcounts = sheets["poverty_headcount"].set_index("poverty_line")["estimate"]
    assert headcounts["national"] == approx(share_below(1000))
    assert set(sheets["pfle_subgroups"]["subgroup"]) == {"Rural", "Urban"}


def test_two_files_give_dollar_lines_by_ppp_and_cpi(project):
    save(project, "persons.dta", PEOPLE[["hhid", "age", "sex"]])
    save(project, "homes.dta", PEOPLE.drop(columns=["age", "sex"]).drop_duplicates())
    project.write("cpi.csv", "location,year,cpi\nBOL,2019,90\nBOL,2021,120\n")
    project.write("ppp.csv", "location,year,ppp\nBolivia,2019,5\nBolivia,2021,8\n")
    project.build(GUIDE.blocks("toml")[1], checks=False)
    found = project.query("FROM marts.poverty_headcount ORDER BY poverty_line")["estimate"]
    assert found.tolist() == approx([share_below(each * 8 * 0.75 * 365 / 12) for each in (3, 8.3)])


def test_a_table_and_a_headcount_need_no_microdata(project):
    project.write("prevalence.csv", GUIDE.blocks("csv")[0])
    project.write("headcounts.csv", "location,year,value\nBOL,2019,4\n")
    project.build(GUIDE.blocks("toml")[2], checks=False)
    rows = project.query("FROM marts.pfle WHERE age_start = 18 AND sex = 'male'")
    found = rows.set_index("basis")["estimate"].to_dict()
    assert found == approx({"tabulated": 50 * 0.691, "headcount": 50 * 0.96})


def test_a_file_of_adults_splits_life_into_four_states(project):
    halves = {f"repwt{n}": PEOPLE["weight"] * (0.5 + PEOPLE["cluster"] // n % 2) for n in (1, 2, 4)}
    rows = PEOPLE.assign(pid=PEOPLE.index, **halves)
    save(project, "persons.dta", rows)
    # Exactly the poor are ill.
    adults = rows[rows["age"] >= 16].assign(limited=lambda it: 1 * (it["consumption"] < 3000))
    save(project, "adults.dta", adults[["pid", "limited"]])
    project.build(GUIDE.blocks("toml")[3], checks=False)
    found = project.query(GUIDE.blocks("sql")[1]).set_index("state")
    pfle = project.query("FROM marts.pfle WHERE sex = 'both' AND age_start = 0").iloc[0]
    years = found["estimate"][["healthy_not_poor", "unhealthy_poor"]].tolist()
    assert years == approx([pfle["estimate"], 50 - pfle["estimate"]], abs=0.01)
    assert found["standard_error"]["healthy_not_poor"] == approx(pfle["standard_error"])
    assert found["excess"]["unhealthy_poor"] > 5
