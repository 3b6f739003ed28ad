import numpy as np
import pandas as pd
import pytest
from frontier_samples import PLACES, SOURCES, frontier, mart, notes_on, write_world
from pytest import approx
from samples import LIFE_TABLES, own_life_tables

from lifeyears.methods import linear_program

FRONTIER = f"""{LIFE_TABLES}
[indicators.gdp]
path = "gdp.csv"

[frontier.main]
life_tables = "own"
inputs = ["gdp"]
"""


@pytest.fixture
def places(project):
    """Peru's log income is midway between Bolivia's and Chile's. Cuba has none."""
    project.write("rates.csv", own_life_tables({"BOL": 2, "PER": 3, "CHL": 1, "CUB": 0.5}))
    incomes = [("BOL", 2005, 100), ("CHL", 2005, 10_000), ("PER", 2000, 500), ("PER", 2009, 1500)]
    outside_the_window = [("PER", 1999, 9e9), ("PER", 2010, 9e9)]
    project.write(
        "gdp.csv", pd.DataFrame(incomes + outside_the_window, columns=["location", "year", "gdp"])
    )
    return project


def test_a_frontier_mixes_peers_by_the_log_of_the_mean_income_of_the_ten_years_before(places):
    places.build(FRONTIER, checks=False)
    band = "sex = 'male' AND age_start = 50"
    rows = places.query(f"FROM marts.mortality_frontier WHERE {band}").set_index("location")
    risk, peru = rows["death_probability"], rows.loc["PER"]
    assert peru["local_frontier"] == approx((risk["BOL"] + risk["CHL"]) / 2)
    assert peru["global_frontier"] == risk["CHL"]
    assert peru["efficiency"] == approx((1 - risk["PER"]) / (1 - peru["local_frontier"]))
    peers = places.query(f"FROM marts.frontier_peers WHERE {band} AND location = 'PER'")
    assert dict(zip(peers["peer"], peers["weight"], strict=True)) == approx(
        {"BOL": 0.5, "CHL": 0.5}
    )
    assert "CUB: Left out of the frontier for 2010: it has no gdp" in places.notes()
    assert "PER: For 2010, gdp is the mean of a partial window" in places.notes()

    means = places.query("FROM marts.realization WHERE sex = 'male' AND statistic = 'mean'")
    mean = means.set_index(["location", "measure"])["estimate"]
    at_birth = "FROM marts.life_tables WHERE location = 'PER' AND sex = 'male' AND age_start = 0"
    assert mean["PER", "aad"] == approx(places.value(f"SELECT life_expectancy {at_birth}"))
    assert (mean["CHL", "reply"], mean["BOL", "rcply"]) == approx((1, 1))
    assert mean["PER", "reply"] < mean["PER", "rcply"] < 1


def test_a_value_with_no_year_stands_in_only_where_the_window_has_none(places):
    places.write("undated.csv", "location,gdp\nPER,7\nCUB,3000\n")
    places.build(FRONTIER.replace('"gdp.csv"', '["gdp.csv", "undated.csv"]'), checks=False)
    inputs = places.query("FROM marts.frontier_inputs").set_index("location")["value"]
    assert (inputs["PER"], inputs["CUB"]) == (1000, 3000)


def test_places_that_end_at_different_ages_need_open_age(places):
    rows = own_life_tables({"BOL": 2, "PER": 3, "CHL": 1})
    places.write("rates.csv", rows[(rows["location"] != "PER") | (rows["age"] <= 80)])
    assert "open_age = 80" in places.refusal(FRONTIER)
    places.build(FRONTIER + "open_age = 80", checks=False)
    assert places.value("SELECT max(age_start) FROM marts.mortality_frontier") == 80


def test_no_place_drops_out_unannounced(places):
    rows = own_life_tables({"BOL": 2, "PER": 3, "CHL": 1, "CUB": 1, "ECU": 2, "ARG": 1, "PRY": 2})
    rows = rows[~rows["location"].isin(["CUB", "ECU"]) | (rows["sex"] == "male")]
    rows.loc[rows["location"] == "ECU", "sex"] = "both"
    later = own_life_tables({"BOL": 2}, year=2011)
    places.write("rates.csv", pd.concat([rows, later, later.assign(year=1980)]))
    incomes = {"BOL": 1, "PER": 2, "CHL": 3, "CUB": 2, "ECU": 2, "ARG": 0, "PRY": 2, "URY": 3}
    places.write(
        "gdp.csv", pd.DataFrame({"location": [*incomes], "year": 2005, "gdp": [*incomes.values()]})
    )
    places.write(
        "people.csv",
        "location,year,sex,n\nBOL,2009,male,4\nBOL,2009,female,5\nBOL,2011,both,7\nPER,2010,both,8",
    )
    options = 'exclude = ["Paraguay"]\npopulation = "people"\nmin_population = 5\nsolver = "hull"\n'
    places.build(FRONTIER + options + '[indicators.people]\npath = "people.csv"', checks=False)
    for note in (
        "CUB: Left out of the frontier for 2010: it lacks a life table for one of the sexes",
        "ECU: Left out of the frontier for 2010: it lacks a life table for one of the sexes",
        "ARG: Left out of the frontier for 2010: its gdp is not positive",
        "PER: Left out of the frontier for 2011: it has no life table",
        "PRY: Left out of the frontier by `exclude`",
        "with inputs but no life table: URY",
        "no place has life tables by sex and every input for 1980",
        "BOL: For 2010, people is that of the nearest year",
        "CHL: For 2010, it has no people, so it is in no pooled group, and may not be a peer",
    ):
        assert note in places.notes()
    assert places.notes().count("1980") == 1
    counted = "SELECT location, year, population FROM marts.frontier_places WHERE may_be_peer"
    assert places.query(counted).to_numpy().tolist() == [
        ["BOL", 2010, 9],
        ["PER", 2010, 8],
        ["BOL", 2011, 7],
    ]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ("years = [1999]", "`years` asks for 1999, but life_tables.own holds 2010"),
        ("years_before = 2\nyears = 2010\nexclude = ['PER']", "it has no gdp in the years needed"),
        ("open_age = 82", "no age band starts there"),
        ("min_population = 5", "`min_population` needs `population`"),
        ("population = 'gdp'\nmin_population = 1e12", "leaves no peer in 2010"),
        ("[regression.r]\nfrontier = 'main'\ncovariates = 'gdp'", "2 terms need more than"),
        ("[regression.r]\nfrontier = 'mian'\ncovariates = 'gdp'", 'Did you mean "main"'),
        ("[frontier.b]\nlife_tables = 'own'\ninputs = ['gdp', 'x']\nsolver = 'hull'", "one input"),
    ],
)
def test_a_block_that_cannot_work_says_why(places, keys, message):
    assert message in places.refusal(FRONTIER + keys)


def test_a_solver_failure_is_a_message_with_a_way_out(places, monkeypatch):
    monkeypatch.setitem(linear_program._HIGHS_OPTIONS, "simplex_iteration_limit", 0)
    message = places.refusal(FRONTIER)
    assert "the solver failed on the frontier of 2010" in message
    assert "iterationLimit" in message
    assert 'solver = "hull"' in message


def test_a_covariate_has_its_own_window_and_may_be_the_log_of_a_mean_of_series(project):
    write_world(project)
    shifts = {2007: 100, 2008: -1, 2009: 1, 2010: 3}
    years = [
        (PLACES["schooling"] + shift).reset_index().assign(year=year)
        for year, shift in shifts.items()
    ]
    project.write("schooling.csv", pd.concat(years).query("location != 'USA' or year < 2010"))
    regressions = """
        [regression.inherited]
        frontier = "main"
        sex = "male"
        covariates = [{ indicator = ["schooling", "gdp"], log = true }]
        [regression.same_year]
        frontier = "main"
        covariates = [{ indicator = "schooling", years_before = 0 }]
        [regression.long]
        frontier = "main"
        covariates = [{ indicator = "schooling", years_before = 4 }]
    """
    project.build(SOURCES + frontier("main", "years_before = 2") + regressions, checks=False)
    means = mart(project, "realization", "main", "measure", "statistic", "sex", "location")
    logged = np.log((PLACES["schooling"] + PLACES["gdp"]) / 2)
    for analysis, sex, covariate in (
        ("inherited", "male", logged.drop(["HTI", "MLT"])),  # Malta's men are on the frontier.
        ("same_year", "both", PLACES["schooling"].drop(["HTI", "USA"]) + 3),
    ):
        expected = np.polyfit(covariate, means["estimate"]["aad", "mean", sex][covariate.index], 1)
        found = mart(project, "regression", analysis, "measure", "statistic", "position")
        assert found["estimate"]["aad", "mean"].tolist() == approx(expected[::-1])
    assert "USA: Left out of the regressions for 2010: it has no schooling" in project.notes()
    assert "partial" not in notes_on(project, "regression.inherited")
    assert "schooling is the mean of a partial window for BOL, JPN," in project.notes()
