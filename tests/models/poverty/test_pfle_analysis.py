"""One small project with every option, whose answers can be worked out by hand.

Death rates are the same at all ages, so life expectancy is 1 / rate. Each survey has the same mix
of incomes in every cell, so PFLE is life expectancy × the share who are not poor.
"""

from itertools import product

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from samples import own_life_tables
from sandbox import Sandbox

LIFE = {"BOL": 50, "PER": 62.5, "CHL": 80, "JPN": 100, "BOL / north": 40, "CAN": 25}
SURVEY = """
[surveys.{name}]
location = "{location}"
year = {year}
files = {{ people = "people.csv" }}
psu = "village"
age = "age"
sex = {{ column = "sex", male = 1, female = 2 }}
weight = "1"
"""
PROJECT = f"""
draws = 200
[life_tables.own]
path = "rates.csv"
[life_tables.other]
path = "other.csv"
[indicators.people]
path = ["population.csv", "Metadata_Country.csv"]
[indicators.published]
path = "published.csv"
{SURVEY.format(name="bolivia", location="Bolivia", year=2010)}
welfare = {{ value = "income", per = "person", period = "day", kind = "income" }}
national_line = 100
groups = {{ zone = "if(village < 10, 'north', 'CAN')", women = "nullif(sex, 1)" }}
published_headcount = 37.2
{SURVEY.format(name="old_bolivia", location="BOL", year=2005)}
poor = "true"
{SURVEY.format(name="peru", location="PER", year=2010)}
welfare = {{ value = "income", per = "person", period = "day", kind = "consumption" }}
national_line = "if(sex = 2, 60, 10)"
published_headcount = 0.38
[surveys.chile]
location = "CHL"
year = 2010
prevalence = "chile.csv"
[pfle.main]
life_tables = ["own", "other"]
headcounts = {{ national = "published" }}
counterfactuals = {{ mortality_of = "Japan", poverty_of = "peru" }}
population = "people"
compare_with = ["people", {{ indicator = "published", best = "lowest" }}]
"""
OWN = "source = 'own' AND age_start = 0"
FEMALE = "source = 'own' AND sex = 'female' AND basis <> 'headcount'"


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    project = Sandbox(tmp_path_factory.mktemp("pfle"))
    rates = own_life_tables(LIFE, ages=np.arange(0.0, 91))
    rates["death_rate"] = 1 / rates["location"].map(LIFE)
    project.write("rates.csv", rates)
    other = rates[rates["location"] == "BOL"].assign(death_rate=1 / 60, lower=1 / 66, upper=1 / 54)
    project.write("other.csv", other)
    cells = product(range(20), range(0, 85, 5), (1, 2), (-7, 50, 100, 400))
    project.write("people.csv", pd.DataFrame(cells, columns=["village", "age", "sex", "income"]))
    project.write("population.csv", "location,people\nBOL,10\nPER,30\nCHL,20\n")
    project.write(
        "Metadata_Country.csv",
        "Country Code,Region,IncomeGroup\nBOL,Andes,Low income\nPER,Andes,High income\n",
    )
    project.write(
        "published.csv",
        "location,year,value\nBOL,2001,90\nBOL,2009,40\nPER,2010,20\nCHL,2010,0.5\nFJI,2010,5\n",
    )
    project.write(
        "chile.csv",
        """\
        sex,age,prevalence,standard_error
        female,0-17,20,2
        female,18+,10,1
        male,0-17,10,1
        male,18+,10,1
        """,
    )
    return project.build(PROJECT, checks=False)


def by(built, key, rows, column="estimate"):
    found = built.query(f"FROM marts.{rows}").set_index(key)[column]
    assert found.index.is_unique
    return found.to_dict()


CHILE = 80 * (0.8 + 0.1 * np.exp(-18 / 80))


def test_each_basis_is_labelled_and_says_what_its_interval_includes(built):
    rows = built.query(
        "FROM marts.pfle WHERE age_start = 0 AND sex = 'female' AND location <> 'PER'"
    )
    found = rows.set_index(["survey", "location", "year", "source", "basis", "uncertainty"])
    assert found["estimate"].to_dict() == approx(
        {
            ("bolivia", "BOL", 2010, "own", "microdata", "survey"): 25,
            ("bolivia", "BOL", 2010, "other", "microdata", "both"): 30,
            ("old_bolivia", "BOL", 2005, "own", "microdata", "survey"): 0,
            ("old_bolivia", "BOL", 2005, "other", "microdata", "both"): 0,
            ("chile", "CHL", 2010, "own", "tabulated", "survey"): CHILE,
            ("published", "BOL", 2009, "own", "headcount", "none"): 30,
            ("published", "BOL", 2009, "other", "headcount", "mortality"): 36,
            ("published", "CHL", 2010, "own", "headcount", "none"): 79.6,
        },
        abs=1e-3,
    )
    # All of a table's cells move together, so the error is a tenth of the years in poverty.
    chile = found.loc["chile"].iloc[0]
    assert chile["standard_error"] == approx((80 - CHILE) / 10, rel=0.15)


def test_gap_and_severity_hold_the_shortfall_between_0_and_1(built):
    """Shortfalls of 1, ½, 0 and 0 have the mean 3/8 and the mean square 5/16."""
    found = by(
        built, "weighting", f"pfle_adjusted WHERE {OWN} AND location = 'BOL' AND sex = 'both'"
    )
    assert found == approx({"gap": 50 * 5 / 8, "severity": 50 * 11 / 16})


def test_counterfactuals_swap_one_thing(built):
    rows = f"pfle_counterfactuals WHERE {OWN} AND survey = 'bolivia' AND sex = 'male'"
    assert by(built, "scenario", rows) == approx({"mortality_of": 50, "poverty_of": 37.5})
    assert by(built, "borrowed_from", rows, "gain") == approx({"JPN": 25, "peru": 12.5})


def test_the_sex_gap_and_the_difference_between_sources(built):
    gaps = by(built, "measure", f"pfle_sex_gaps WHERE {OWN} AND survey = 'peru'")
    assert gaps == approx({"pfle": -15.625, "years_in_poverty": 15.625, "life_expectancy": 0})
    rows = "pfle_source_differences WHERE survey = 'bolivia' AND sex = 'both' AND age_start = 0"
    found = built.query(f"FROM marts.{rows}").iloc[0]
    assert (found["source"], found["other_source"], found["estimate"]) == (
        "other",
        "own",
        approx(5),
    )
    assert (found["lower"], found["upper"]) == approx((2, 8), abs=0.7)


def test_a_subgroup_takes_its_own_life_table_but_never_another_countrys(built):
    rows = f"pfle_subgroups WHERE {OWN} AND (sex = 'both' OR dimension = 'women')"
    assert by(built, ["subgroup", "sex", "life_table_location"], rows) == approx(
        {
            ("north", "both", "BOL / north"): 20,
            ("CAN", "both", "BOL"): 25,
            ("2", "female", "BOL"): 25,
        }
    )
    assert by(built, "subgroup", rows, "sample_size") == {"north": 1360, "CAN": 1360, "2": 1360}
    assert not built.value("SELECT bool_or(is_unreliable) FROM marts.pfle_subgroups")


def test_averages_count_a_country_once_and_keep_headcounts_apart(built):
    rows = "pfle_averages WHERE source = 'own' AND sex = 'female' AND measure = 'pfle'"
    found = by(built, ["basis", "country_group", "weighting", "countries"], rows)
    surveys = "microdata and tabulated"
    expected = {
        (surveys, "all", "unweighted", 3): (25 + 31.25 + CHILE) / 3,
        (surveys, "all", "population", 3): (250 + 937.5 + 20 * CHILE) / 60,
        (surveys, "Andes", "population", 2): (250 + 937.5) / 40,
        (surveys, "Low income", "unweighted", 1): 25,
        ("headcount", "all", "unweighted", 3): (30 + 50 + 79.6) / 3,
    }
    assert {key: found[key] for key in expected} == approx(expected, abs=1e-3)


def test_ranks_and_comparisons(built):
    assert by(built, "location", f"pfle_ranks WHERE {FEMALE}") == {"CHL": 1, "PER": 2, "BOL": 3}
    moved = by(built, ["indicator", "location"], f"pfle_rank_differences WHERE {FEMALE}")
    assert {key: each for key, each in moved.items() if each} == {
        ("people", "CHL"): 1,
        ("people", "PER"): -1,
    }
    found = by(built, ["indicator", "method"], f"pfle_correlations WHERE {FEMALE}")
    assert found["people", "spearman"] == approx(0.5)
    assert found["published", "spearman"] == approx(-1)
    pearson = np.corrcoef([25, 31.25, CHILE], [50, 62.5, 80])[0, 1]
    assert found["life_expectancy", "pearson"] == approx(pearson, abs=1e-4)


def test_every_choice_leaves_a_note(built):
    notes = built.notes()
    assert notes.count("more than a point away") == 1
    for sentence in (
        "is 50.0%, and `published_headcount` is 37.2%",
        "BOL: Of its several surveys, surveys.bolivia stands for it",
        "own has no life table for 1 place of indicators.published: FJI",
        "indicators.published is an approximation",
        "income in bolivia, and consumption in peru",
        "other has no life table to lend",
        "`groups.women` is missing for 1,360 people",
    ):
        assert sentence in notes
