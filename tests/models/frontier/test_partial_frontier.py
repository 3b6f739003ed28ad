"""`method = "order_m"`, and what every mart then holds."""

import pytest
from frontier_samples import PLACES, SOURCES, frontier, mart, write_world
from pytest import approx
from sandbox import Sandbox

ORDER_M = 'method = "order_m"'
CELL = ("location", "sex", "age_start")


@pytest.fixture(scope="module")
def world(tmp_path_factory):
    return write_world(Sandbox(tmp_path_factory.mktemp("order_m"))).build(
        SOURCES
        + frontier("dea", 'solver = "hull"')
        + frontier("mean", ORDER_M, "m = 1")
        + frontier("two", ORDER_M, 'solver = "hull"', inputs='["gdp", "schooling"]')
        + frontier("barred", ORDER_M, 'population = "people"', "min_population = 100000")
    )


def test_with_one_draw_the_frontier_is_the_mean_of_the_poorer_capped_at_the_places_own(world):
    risks = mart(world, "mortality_frontier", "mean", *CELL).query("global_frontier < 1")
    poorest_first = risks["death_probability"].unstack("location")[PLACES.index]
    mean = poorest_first.T.expanding().mean().stack([0, 1])[risks.index]
    found = mart(world, "partial_frontier", "mean", *CELL)
    assert found["expected_minimum"].to_numpy() == approx(mean.to_numpy())
    assert (found["beats_frontier"] == (risks["death_probability"] < mean - 1e-12)).all()
    assert risks["local_frontier"].to_numpy() == approx(mean.clip(upper=risks["death_probability"]))
    assert (risks["efficiency"][found["beats_frontier"]] == 1).all()


def test_aad_and_reply_are_those_under_dea(world):
    ours, dea = (
        mart(world, "realization", name, "measure", "statistic", "location", "sex")["estimate"]
        for name in ("mean", "dea")
    )
    assert ours[["aad", "reply"]].equals(dea[["aad", "reply"]])


def test_the_poorest_are_those_whose_only_comparator_is_themselves(world):
    for name, poorest in (("mean", ["HTI"]), ("two", ["HTI", "NPL"]), ("barred", ["NPL"])):
        places = mart(world, "frontier_places", name, "location")
        assert places.index[places["is_poorest"]].tolist() == poorest


def test_a_barred_place_with_no_comparator_keeps_its_rows(world):
    haiti = mart(world, "partial_frontier", "barred", "location").loc["HTI"]
    assert set(haiti["comparators"]) == {0}
    assert haiti[["expected_minimum", "beats_frontier"]].isna().all(axis=None)
    rcply = mart(world, "realization", "barred", "location", "measure").loc["HTI", "rcply"]
    assert rcply["estimate"].isna().all()


def test_there_are_no_peers_and_only_the_global_frontier_has_setters(world):
    for table in ("frontier_peers", "peer_influence"):
        assert set(world.query(f"FROM marts.{table}")["analysis"]) == {"dea"}
    assert mart(world, "frontier_setters", "mean", *CELL)["sets_global"].all()
    assert mart(world, "partial_frontier", "dea", *CELL).empty


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        (["m = 25"], '`m` needs method = "order_m"'),
        ([ORDER_M, "m = 0"], "greater than or equal to 1"),
        ([ORDER_M, "m = 2.5"], "integer"),
    ],
)
def test_an_m_that_has_no_meaning_is_refused(project, keys, message):
    assert message in write_world(project).refusal(SOURCES + frontier("main", *keys))
