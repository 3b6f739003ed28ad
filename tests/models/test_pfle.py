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


def test_pfle_is_sullivans_sum_over_prevalence_counted_directly(survey):
    survey.build(PFLE)
    rows = people().assign(poor=lambda each: each["weight"] * (each["income"] / 3 < 150))
    sums = rows.groupby(["sex", np.minimum(rows["age"] // 5 * 5, 80)])[["poor", "weight"]].sum()
    expected = {}
    for sex, code in (("male", 1), ("female", 2)):
        table = survey.query(f"FROM marts.life_tables WHERE sex = '{sex}'")
        bands = sums.loc[code].loc[np.minimum(table["age_start"] // 5 * 5, 80)]
        expected[sex] = (
            table["person_years"] @ (1 - bands["poor"] / bands["weight"]).to_numpy() / 1e5
        )
    expected["both"] = (expected["female"] + 1.05 * expected["male"]) / 2.05
    found = survey.query("FROM marts.pfle WHERE age_start = 0").set_index("sex")
    assert found["estimate"].to_dict() == approx(expected)
    assert set(found["uncertainty"]) == {"survey"}

    headcount = survey.query("FROM marts.poverty_headcount").iloc[0]
    share = rows["poor"].sum() / rows["weight"].sum()
    residual = (
        (rows["poor"] - share * rows["weight"]).groupby([rows["stratum"], rows["village"]]).sum()
    )
    linearised = np.sqrt(6 * residual.groupby("stratum").var().sum()) / rows["weight"].sum()
    assert headcount["estimate"] == approx(share)
    assert headcount["standard_error"] == approx(linearised, rel=0.1)


@pytest.mark.parametrize("kind", ["draws", "counts", "bounds"])
def test_uncertain_mortality_gives_an_interval_even_when_nobody_is_poor(survey, kind):
    rows = own_life_tables({"BOL": 1}, ages=np.arange(0.0, 91)).assign(death_rate=0.02)
    uncertain = {
        "draws": pd.concat(rows.assign(draw=n, death_rate=m) for n, m in enumerate([0.016, 0.024])),
        "counts": rows.drop(columns="death_rate").assign(deaths=20, population=1000),
        "bounds": rows.assign(lower=0.016, upper=0.024),
    }
    survey.write("rates.csv", uncertain[kind])
    found = survey.build(PFLE.replace("= 150", "= 1")).query(AT_BIRTH).iloc[0]
    assert found["uncertainty"] == "both"
    assert found["estimate"] == approx(50, abs=0.01)
    if kind == "counts":
        at_90 = survey.query(AT_BIRTH.replace("= 0", "= 90")).iloc[0]
        assert (at_90["lower"], at_90["upper"]) == approx((2000 / 59.34, 2000 / 24.43), rel=0.06)
    else:
        assert (found["lower"], found["upper"]) == approx((1 / 0.024, 1 / 0.016), rel=0.03)


def test_a_dollar_line_is_converted_by_ppp_and_cpi(survey):
    survey.write("cpi.csv", "location,year,cpi\nBOL,2010,90\nBOL,2011,120\n")
    survey.write("ppp.csv", "location,year,ppp\nBolivia,2011,4\n")
    prices = "".join(f'[indicators.{name}]\npath = "{name}.csv"\n' for name in ("cpi", "ppp"))
    survey.build(f'{PFLE}lines = ["1.90@2011"]\n{prices}[prices]\ncpi = "cpi"\nppp = "ppp"')
    rows = people()
    expected = np.average(rows["income"] / 3 < 1.9 * 4 * 0.75 * 365 / 12, weights=rows["weight"])
    assert survey.value("SELECT estimate FROM marts.poverty_headcount") == approx(expected)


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
    found = survey.build(PFLE).query("FROM marts.poverty_headcount").iloc[0]
    assert (found["estimate"], found["sample_size"]) == approx((6 / 7, 3))
    assert "`age` is missing for 1 person of 5" in survey.notes()


def test_the_nearest_life_table_is_the_earlier_on_a_tie(survey):
    survey.write(
        "rates.csv",
        pd.concat([own_life_tables({"BOL": 2}, 2008), own_life_tables({"BOL": 1}, 2012)]),
    )
    assert "2008's was used" in survey.build(PFLE).notes()
    earlier = "FROM marts.life_tables WHERE age_start = 0 AND sex = 'female' AND year = 2008"
    assert survey.value(f"SELECT life_expectancy {AT_BIRTH}") == survey.value(
        f"SELECT life_expectancy {earlier}"
    )


def test_another_survey_moves_no_number_and_another_seed_moves_only_the_interval(survey):
    home = f"SELECT estimate, lower {AT_BIRTH} AND survey = 'home'"
    first = survey.build(PFLE, checks=False).query(home)
    another = PFLE.replace(SURVEY, SURVEY.replace("home", "away") + SURVEY)
    assert survey.build(another, checks=False).query(home).equals(first)
    reseeded = survey.build(f"seed = 2\n{PFLE}", checks=False).query(home)
    assert (reseeded == first).iloc[0].tolist() == [True, False]


def test_lines_groups_and_a_scale_change_only_their_own_numbers(survey):
    lines = 'lines = ["national", "2@2011"]'
    block = PFLE.replace("= 150", "= 150\nconversion = { 2011 = 2.5 }") + lines
    rows = "SELECT estimate, lower, standard_error FROM marts.pfle WHERE poverty_line = '2@2011'"
    first = survey.build(block, checks=False).query(rows)
    scale = "sqrt(count(*) OVER (PARTITION BY household))"
    more = f'= 150\nequivalence_scale = "{scale}"\ngroups = {{ part = "village % 4" }}'
    survey.build(
        block.replace("= 150", more).replace('"national", ', '"national", "60%median", '),
        checks=False,
    )
    assert survey.query(rows).equals(first)

    sample = people()
    median = np.median(np.repeat(sample["income"], sample["weight"].astype(int)))
    is_poor = {
        "national": sample["income"] / np.sqrt(3) < 150,
        "2@2011": sample["income"] / 3 < 5 * 365 / 12,
        "60%median": sample["income"] < 0.6 * median,
    }
    found = survey.query("FROM marts.poverty_headcount").set_index("poverty_line")["estimate"]
    assert found.to_dict() == approx(
        {line: np.average(each, weights=sample["weight"]) for line, each in is_poor.items()}
    )
    assert survey.value("SELECT bool_and(is_unreliable) FROM marts.pfle_subgroups")


def test_a_missing_cpi_names_the_place_the_year_and_the_way_out(survey):
    survey.write("cpi.csv", "location,year,cpi\nBOL,2011,120\nPER,2010,90\n")
    prices = '[indicators.cpi]\npath = "cpi.csv"\n[prices]\ncpi = "cpi"\nppp = "cpi"'
    message = survey.refusal(f'{PFLE}lines = ["1.90@2011"]\n{prices}')
    assert "no CPI for BOL in 2010" in message
    assert "`conversion = { 2011 = ... }`" in message


def test_headcounts_need_no_survey_and_take_the_nearest_year(survey):
    survey.write("poor.csv", "location,year,value\nBOL,2008,0.25\nBOL,2020,0.1\n")
    survey.build(
        f'{LIFE_TABLES}[indicators.poor]\npath = "poor.csv"\n[pfle.main]\nlife_tables = "own"\n'
        'year = 2010\nheadcounts = { "3.00@2021" = "poor" }'
    )
    found = survey.query(AT_BIRTH).iloc[0]
    assert (found["year"], found["estimate"]) == approx((2008, 0.75 * found["life_expectancy"]))
    assert "read as shares" in survey.notes()
