import pandas as pd
import pytest
from pytest import approx
from samples import LIFE_TABLES, own_life_tables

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
    places.build(FRONTIER)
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


def test_places_that_end_at_different_ages_need_open_age(places):
    rows = own_life_tables({"BOL": 2, "PER": 3, "CHL": 1})
    places.write("rates.csv", rows[(rows["location"] != "PER") | (rows["age"] <= 80)])
    assert "open_age = 80" in places.refusal(FRONTIER)
    places.build(FRONTIER + "open_age = 80")
    assert places.value("SELECT max(age_start) FROM marts.mortality_frontier") == 80
