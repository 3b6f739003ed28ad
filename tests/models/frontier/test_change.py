"""`change`, in worlds where only one thing moves, and its refusals and notes."""

import numpy as np
import pandas as pd
import pytest
from frontier_samples import PLACES, SOURCES, death_rates, frontier, mart, notes_on, write_world
from pytest import approx
from sandbox import Sandbox

KEYS = ("change = [2010, 2000]", "years_before = 0")
PARTS = ["technology", "resources", "performance", "remainder"]
TWO = '["gdp", "schooling"]'


def two_years(project, later_rates, later_gdp):
    write_world(project, pd.concat([death_rates().assign(year=2000), later_rates]))
    incomes = {2000: PLACES["gdp"], 2010: PLACES["gdp"].mul(pd.Series(later_gdp), fill_value=1)}
    project.write("gdp.csv", pd.concat(incomes, names=["year", "location"]).reset_index(name="gdp"))
    return project


@pytest.fixture(scope="module")
def world(tmp_path_factory):
    """Bolivia's deaths rise, Peru gets richer, and the poorest place too."""
    rates = death_rates()
    rates.loc[rates["location"] == "BOL", "death_rate"] *= 1.2
    project = two_years(Sandbox(tmp_path_factory.mktemp("change")), rates, {"PER": 2, "HTI": 1.1})
    barring = ('population = "people"', "min_population = 60000")
    return project.build(
        SOURCES
        + frontier("dea", *KEYS)
        + frontier("barred", *KEYS, 'solver = "hull"', *barring)
        + frontier("two", *KEYS, inputs=TWO)
        + frontier("order_m", *KEYS, 'method = "order_m"', inputs=TWO)
    )


def changes(project, analysis, sex="both"):
    return mart(project, "life_expectancy_change", analysis, "sex", "location").loc[sex]


def test_more_deaths_with_the_same_frontier_and_inputs_are_performance(world):
    bolivia = changes(world, "barred", "male").loc["BOL"]
    earlier, later = world.query(
        "FROM marts.life_tables WHERE (location, sex, age_start) = ('BOL', 'male', 0) ORDER BY year"
    )["life_expectancy"]
    assert bolivia["change"] == approx(later - earlier)
    assert bolivia[["technology", "resources"]].tolist() == approx([0, 0])
    assert bolivia["performance"] == approx(later - earlier, rel=0.05)
    assert (bolivia["from_year"], bolivia["to_year"]) == (2000, 2010)


@pytest.mark.parametrize("analysis", ["dea", "two", "order_m"])
def test_more_resources_with_the_same_deaths_are_cancelled_by_performance(world, analysis):
    peru = changes(world, analysis).loc["PER"]
    assert peru["change"] == approx(0)
    assert peru["resources"] > 0.05 > 0 > peru["performance"]


def test_both_is_the_mean_of_the_sexes(world):
    female, male, both = (changes(world, "dea", it)[PARTS] for it in ("female", "male", "both"))
    assert both.to_numpy() == approx((female + male).to_numpy() / 2)


def test_one_input_below_every_peer_extends_the_frontier(world):
    found = changes(world, "dea")
    assert found.index[found["is_extended"]].tolist() == ["HTI"]
    assert found[PARTS].notna().all(axis=None)
    assert "HTI: In the change from 2000 to 2010, its input" in notes_on(world, "frontier.dea")


@pytest.mark.parametrize("analysis", ["two", "order_m"])
def test_several_inputs_below_every_peer_leave_the_parts_undefined(world, analysis):
    haiti = changes(world, analysis).loc["HTI"]
    assert np.isnan(haiti[PARTS].to_numpy(float)).all()
    assert (haiti["change"], haiti["is_extended"]) == (approx(0), False)
    assert "HTI: Its change from 2000 to 2010 is not split" in notes_on(
        world, f"frontier.{analysis}"
    )


def test_a_place_with_no_local_frontier_is_left_out(world):
    assert "HTI" not in changes(world, "barred").index
    assert "HTI: Left out of the change" in notes_on(world, "frontier.barred")
    assert "samples of allowed peers differ" not in notes_on(world, "frontier.barred")


def test_a_peer_that_leaves_counts_as_technology(project):
    two_years(project, death_rates().query("location != 'VNM'"), {"VNM": 1})
    project.build(SOURCES + frontier("main", *KEYS, 'solver = "hull"'), checks=False)
    peru = changes(project, "main").loc["PER"]
    assert peru["technology"] == approx(-peru["performance"])
    assert peru["technology"] < -1
    assert "differ between the two years (VNM left)" in notes_on(project, "frontier.main")


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        (["change = [2000, 2000]"], "two different years"),
        (["change = [1990, 2000, 2010]"], "two different years"),
        (["change = [2000, 2010]", 'method = "sfa"'], '"sfa" cannot'),
        (["change = [2000, 2010]", "years = 2010"], "names 2000, which `years` lacks"),
        (["change = [2005, 2010]"], "asks for 2005, but the block's sample holds 2000 and 2010"),
        (["change = [2000, 2010]"], "close both with open_age = 80"),
    ],
)
def test_years_that_cannot_be_compared_are_refused(project, keys, message):
    rates = pd.concat([death_rates(2000).query("age <= 80"), death_rates()])
    is_last = rates["age"] == rates.groupby("year")["age"].transform("max")
    write_world(
        project, rates.assign(age=rates["age"].astype(str) + is_last.map({True: "+", False: ""}))
    )
    assert message in project.refusal(SOURCES + frontier("main", 'solver = "hull"', *keys))
