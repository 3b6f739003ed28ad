"""Gaps by age, the order-m frontier and the causes of change, on WHO's tables."""

import re

import pandas as pd
import pytest
from frontier_samples import frontier, mart
from manual import Page
from pytest import approx
from samples import LIFE_TABLES
from sandbox import EXPECTED, REFERENCE_DATA, Sandbox, needs_reference_data

pytestmark = needs_reference_data

SOURCES = f"""
[life_tables.who]
path = '{REFERENCE_DATA}/who/athena'
years = [2000, 2013]

[indicators.paper_income]
path = '{REFERENCE_DATA}/frontier/paper_incomes.csv'

[indicators.gdp]
path = '{REFERENCE_DATA}/wdi/api_csv/API_NY.GDP.PCAP.PP.KD_*.csv'
"""
GAPS = """
[gaps.sexes]
between = "sexes"
life_tables = "who"

[gaps.years]
between = "years"
life_tables = "who"
years = [2013, 2000]

[gaps.frontier]
between = "frontier"
frontier = "paper"
"""
AS_THE_PAPER = {"source": "who", "inputs": '"paper_income"'}
METHODS = {"dea": 'solver = "hull"', "order_m": 'method = "order_m"'}


@pytest.fixture(scope="module")
def who(tmp_path_factory):
    return Sandbox(tmp_path_factory.mktemp("who")).build(
        SOURCES
        + GAPS
        + frontier("paper", "years = 2000", METHODS["dea"], **AS_THE_PAPER)
        + frontier("robust", "years = 2000", METHODS["order_m"], **AS_THE_PAPER)
        + "".join(
            frontier(name, key, "change = [2000, 2013]", source="who")
            for name, key in METHODS.items()
        ),
        checks=False,
    )


def assert_agree(found, expected, within):
    ours = found.loc[expected.index, expected.columns].to_numpy(float)
    assert ours == approx(expected.to_numpy(float), abs=within)


def test_gaps_by_age_are_those_of_demodecomp(who):
    key = ["location", "year", "sex", "comparator", "age_start"]
    expected = pd.read_csv(EXPECTED / "life_expectancy_gaps.csv", dtype={"comparator": str})
    for name, rows in expected.groupby("between"):
        found = mart(who, "life_expectancy_gaps", name, *key)
        assert_agree(found, rows.set_index(key)[["gap", "estimate"]], 1e-5)


def test_the_order_m_frontier_is_that_of_frontiles(who):
    key = ["location", "sex", "age_start"]
    expected = pd.read_csv(EXPECTED / "order_m_who_2000.csv", index_col=key)
    found = mart(who, "partial_frontier", "robust", *key)
    assert_agree(found, expected[["comparators", "expected_minimum"]], 1e-8)
    assert found["beats_frontier"].mean() == approx(0.15, abs=0.005)


def mean_rcply(project, analysis):
    rows = mart(project, "realization", analysis, "measure", "statistic", "location", "sex")
    return rows.loc[("rcply", "mean"), "estimate"].unstack()


def test_rcply_against_the_order_m_frontier_is_as_computed_apart(who):
    expected = pd.read_csv(EXPECTED / "order_m_rcply_who_2000.csv", index_col="location")
    assert_agree(mean_rcply(who, "robust"), expected, 1e-5)


@pytest.mark.parametrize("method", METHODS)
def test_the_causes_of_change_are_as_computed_apart(who, method):
    rows = pd.read_csv(EXPECTED / "life_expectancy_change.csv", index_col=["location", "sex"])
    expected = rows[rows.pop("method") == method]
    found = mart(who, "life_expectancy_change", method, "location", "sex")
    assert set(found.index.unique("location")) == set(expected.index.unique("location"))
    assert_agree(found, expected, 1e-5)


def test_halved_death_rates_move_the_others_as_the_validation_page_says(who, project):
    """Each row of the page's table becomes a year of its own, after the true one."""
    page = Page("docs/validation/avoidable-mortality.md").text.replace("−", "-")
    table = re.findall(r"^\| .*\((\w{3})\) \| (Every age|Infants) \|(.*)\|$", page, re.M)
    rates = who.query(
        "SELECT location, year, sex, age_start AS age, death_rate FROM marts.life_tables "
        "WHERE year = 2000 AND sex <> 'both'"
    )
    years = [rates]
    for year, (place, ages, _) in enumerate(table, start=2001):
        is_halved = (rates["location"] == place) & ((rates["age"] == 0) | (ages == "Every age"))
        years.append(rates.assign(year=year, death_rate=rates["death_rate"] / (1 + is_halved)))
    project.write("rates.csv", pd.concat(years))
    project.build(
        f"{LIFE_TABLES}[indicators.gdp]\npath = '{REFERENCE_DATA}/frontier/paper_incomes.csv'\n"
        + "".join(frontier(name, key) for name, key in METHODS.items()),
        checks=False,
    )
    means = project.query("FROM marts.realization_wide WHERE sex = 'both'")
    means = means.set_index(["year", "analysis", "location"])["rcply"].unstack("analysis")
    assert len(table) == 4
    for year, (place, _, printed) in enumerate(table, start=2001):
        shifts = (means.loc[year] - means.loc[2000]).drop(place)
        found = [*shifts.mean()[list(METHODS)], *shifts.min()[list(METHODS)]]
        assert found == approx([float(each) for each in printed.split("|")], abs=5e-5)
