import numpy as np
import pandas as pd
import pytest
from pytest import approx
from samples import LIFE_TABLES, SURVEY, own_life_tables, people

PFLE = f"""draws = 400
{LIFE_TABLES}{SURVEY}
[pfle.main]
life_tables = "own"
"""
AT_BIRTH = "FROM marts.pfle WHERE age_start = 0 AND sex = 'female'"


@pytest.fixture
def survey(project):
    project.write("rates.csv", own_life_tables({"BOL": 2}))
    project.write("people.csv", people())
    return project


def test_uncertain_mortality_gives_an_interval_even_when_nobody_is_poor(survey):
    rows = own_life_tables({"BOL": 1}, ages=np.arange(0.0, 91)).assign(death_rate=0.02)
    uncertain = {
        "draws": pd.concat(rows.assign(draw=n, death_rate=m) for n, m in enumerate([0.016, 0.024])),
        "counts": rows.drop(columns="death_rate").assign(deaths=20, population=1000),
        "bounds": rows.assign(lower=0.016, upper=0.024),
    }
    block = PFLE.replace("= 150", "= 1").replace('= "own"', f"= {list(uncertain)}")
    for name, table in uncertain.items():
        survey.write(f"{name}.csv", table)
        block += f'[life_tables.{name}]\npath = "{name}.csv"\n'
    found = survey.build(block, checks=False).query(AT_BIRTH).set_index("source")
    assert set(found["uncertainty"]) == {"both"}
    assert found["estimate"].tolist() == approx([50] * 3, abs=0.01)
    for name in ("draws", "bounds"):
        assert found.loc[name, ["lower", "upper"]].tolist() == approx([1 / 0.024, 62.5], rel=0.03)
    at_90 = survey.query(AT_BIRTH.replace("= 0", "= 90 AND source = 'counts'")).iloc[0]
    assert (at_90["lower"], at_90["upper"]) == approx((2000 / 59.34, 2000 / 24.43), rel=0.06)


def test_the_line_is_strict_and_the_incomplete_still_count_as_members(survey):
    survey.write(
        "people.csv",
        """\
        household,village,stratum,age,sex,weight,income
        1,1,1,30,1,1,150
        2,1,1,30,2,2,299
        2,1,1,,2,2,299
        3,2,1,30,2,4,-5
        4,2,1,30,1,8,
        """,
    )
    found = survey.build(PFLE, checks=False).query("FROM marts.poverty_headcount")
    assert (found["estimate"][0], found["sample_size"][0]) == approx((6 / 7, 3))
    assert "`age` is missing for 1 person of 5" in survey.notes()


def test_more_surveys_lines_groups_and_a_scale_move_only_their_own_numbers(survey):
    lines = 'lines = ["national", "2@2011"]'
    block = PFLE.replace("= 150", "= 150\nconversion = { 2011 = 2.5 }") + lines
    rows = (
        "SELECT estimate, lower FROM marts.pfle WHERE poverty_line = '2@2011' AND survey = 'home'"
    )
    first = survey.build(block, checks=False).query(rows)
    reseeded = survey.build(f"seed = 2\n{block}", checks=False).query(rows)
    assert (reseeded == first).all().tolist() == [True, False]

    scale = "sqrt(count(*) OVER (PARTITION BY household))"
    more = f'= 150\nequivalence_scale = "{scale}"\ngroups = {{ part = "village % 4" }}'
    block = block.replace("= 150", more).replace('"national", ', '"national", "60%median", ')
    away = SURVEY.replace("home", "away") + "conversion = { 2011 = 9 }\n[surveys.home]"
    survey.build(block.replace("[surveys.home]", away), checks=False)
    assert survey.query(rows).equals(first)

    sample = people()
    median = np.median(np.repeat(sample["income"], sample["weight"].astype(int)))
    is_poor = {
        "national": sample["income"] / np.sqrt(3) < 150,
        "2@2011": sample["income"] / 3 < 5 * 365 / 12,
        "60%median": sample["income"] < 0.6 * median,
    }
    found = survey.query("FROM marts.poverty_headcount WHERE survey = 'home'")
    assert found.set_index("poverty_line")["estimate"].to_dict() == approx(
        {line: np.average(each, weights=sample["weight"]) for line, each in is_poor.items()}
    )
    assert survey.value("SELECT bool_and(is_unreliable) FROM marts.pfle_subgroups")


def test_a_missing_cpi_names_the_place_the_year_and_the_way_out(survey):
    survey.write("cpi.csv", "location,year,cpi\nBOL,2011,120\nPER,2010,90\n")
    prices = '[indicators.cpi]\npath = "cpi.csv"\n[prices]\ncpi = "cpi"\nppp = "cpi"'
    block = PFLE.replace("year = 2010", "year = 2011\nprice_year = 2010")
    message = survey.refusal(f'{block}lines = ["1.90@2011"]\n{prices}')
    assert "no CPI for BOL in 2010" in message
    assert "`conversion = { 2011 = ... }`" in message


def test_headcounts_need_no_survey_and_take_the_nearest_year(survey):
    survey.write("poor.csv", "location,year,value\nBOL,2008,0.25\nBOL,2020,0.1\nPER,1995,0.3\n")
    survey.build(
        f'{LIFE_TABLES}[indicators.poor]\npath = "poor.csv"\n[pfle.main]\nlife_tables = "own"\n'
        'year = 2010\nheadcounts = { "3.00@2021" = "poor" }',
        checks=False,
    )
    found = survey.query(AT_BIRTH).iloc[0]
    assert (found["year"], found["estimate"]) == approx((2008, 0.75 * found["life_expectancy"]))
    assert "read as shares" in survey.notes()
    assert "are from 1995 to 2008" in survey.notes()
