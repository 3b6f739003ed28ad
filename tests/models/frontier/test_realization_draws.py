"""Intervals, against the same frontier run on each draw as if it were a year of its own."""

import numpy as np
import pandas as pd
import pytest
from frontier_samples import SOURCES, death_rates, frontier, mart, notes_on, write_world
from pytest import approx
from sandbox import Sandbox

DRAWS = 6
KEYS = ('solver = "hull"', 'population = "people"', "min_population = 60000", "open_age = 80")
ORDER_M = (*KEYS, 'method = "order_m"', "m = 3")
TWO = '["gdp", "schooling"]'
RESULT = ["sex", "measure", "statistic"]


@pytest.fixture(scope="module")
def world(tmp_path_factory):
    years = pd.concat(death_rates(year) for year in range(2001, 2001 + DRAWS))
    project = write_world(Sandbox(tmp_path_factory.mktemp("draws")), years)
    project.write("draws.csv", years.assign(draw=years["year"], year=2010))
    rates = death_rates()
    uncertain = rates["death_rate"].where(rates["location"] == "JPN")
    project.write("bounds.csv", rates.assign(lower=uncertain * 0.8, upper=uncertain * 1.25))
    return project.build(
        f"draws = {DRAWS}\n{SOURCES}"
        + '[life_tables.draws]\npath = "draws.csv"\n[life_tables.bounds]\npath = "bounds.csv"\n'
        + frontier("years", *KEYS)
        + frontier("draws", *KEYS, source="draws")
        + frontier("bounds", 'solver = "hull"', source="bounds")
        + frontier("order_m_years", *ORDER_M, inputs=TWO)
        + frontier("order_m_draws", *ORDER_M, inputs=TWO, source="draws")
        + frontier("two", inputs=TWO, source="draws"),
        checks=False,
    )


def assert_bounds_are_percentiles(drawn, each_draw):
    for bound, level in (("lower", 0.025), ("upper", 0.975)):
        expected = each_draw.groupby(drawn.index.names).quantile(level)[drawn.index].to_numpy()
        assert drawn[bound].to_numpy() == approx(expected, abs=1e-9)
    assert (drawn["upper"] > drawn["lower"]).mean() > 0.9


@pytest.mark.parametrize(
    ("table", "unit"), [("realization", "location"), ("pooled_realization", "country_group")]
)
def test_the_frontier_and_every_statistic_are_redone_in_each_draw(world, table, unit):
    drawn = mart(world, table, "draws", unit, *RESULT).dropna(subset="estimate")
    assert_bounds_are_percentiles(drawn, mart(world, table, "years", unit, *RESULT)["estimate"])


def test_an_order_m_frontier_is_redone_in_each_draw_with_several_inputs(world):
    drawn = mart(world, "realization", "order_m_draws", "location", *RESULT).dropna()
    each_draw = mart(world, "realization", "order_m_years", "location", *RESULT)["estimate"]
    assert_bounds_are_percentiles(drawn.query("upper > 0"), each_draw)


def test_the_average_place_is_taken_in_each_draw_over_the_places_with_an_estimate(world):
    central = mart(world, "realization", "draws", "location", *RESULT)["estimate"]
    each_draw = mart(world, "realization", "years", "location", *RESULT)
    counted = each_draw.index.isin(central.dropna().index)
    assert each_draw["estimate"][~counted].notna().any()
    assert_bounds_are_percentiles(
        mart(world, "realization_summary", "draws", *RESULT).query("statistic != 'input'"),
        each_draw[counted].groupby([*RESULT, "year"])["estimate"].mean(),
    )


def test_what_is_undefined_or_certain_has_no_interval(world):
    drawn = mart(world, "realization", "draws", "location")
    assert (drawn["lower"].isna() == drawn["estimate"].isna()).all()
    assert mart(world, "realization", "years", "location")["lower"].isna().all()
    means = mart(world, "realization", "bounds", *RESULT, "location").loc["both", :, "mean"]
    width = means["upper"] - means["lower"]
    assert width["aad"].dropna().index.tolist() == ["JPN"]
    assert np.all(width["reply"] > 0)  # Japan's draws move everyone's frontier.
    assert "USA: Some of its life tables carry no uncertainty" in notes_on(world, "frontier.bounds")


def test_several_inputs_get_a_note_in_place_of_intervals(world):
    assert mart(world, "realization", "two", "location")["lower"].isna().all()
    assert "this block has several inputs" in notes_on(world, "frontier.two")
