"""One project with a `[frontier]` block for each option, and what every mart then holds."""

import numpy as np
import pandas as pd
import pytest
from frontier_samples import PLACES, SOURCES, frontier, mart, notes_on, write_world
from pytest import approx
from sandbox import Sandbox
from scipy.optimize import linprog
from scipy.special import expit, logit

from lifeyears.methods import stochastic_frontier

TWO = '["gdp", { indicator = "schooling", log = false }]'
HULL, PEOPLE = 'solver = "hull"', 'population = "people"'
CELL = ("sex", "age_start", "location")
RESULT = ("sex", "measure", "statistic", "location")


@pytest.fixture(scope="module")
def world(tmp_path_factory):
    return write_world(Sandbox(tmp_path_factory.mktemp("world"))).build(
        SOURCES
        + frontier("plain", PEOPLE, "max_age = 90")
        + frontier("unfitted", HULL, 'method = "sfa"', f"exclude = {list(PLACES.index[4:])}")
        + frontier("without", HULL, 'exclude = ["Viet Nam"]')
        + frontier("large", HULL, PEOPLE, "min_population = 100000")
        + frontier("two", inputs=TWO)
        + frontier("two_without", 'exclude = "VNM"', inputs=TWO)
        + frontier("sfa", 'method = "sfa"')
        + frontier("closed", HULL, "open_age = 70", "max_age = 95")
        + """
        [regression.main]
        frontier = "plain"
        covariates = [{ indicator = "gdp", log = true }, { indicator = ["schooling", "gdp"] }]
        """
    )


def scored_deaths(world, sex, location, frontiers, measure):
    """Each kind of death's score and share, from the marts' tables closed at 70."""
    rows = world.query(f"FROM marts.life_tables WHERE sex = '{sex}' AND age_start <= 70")
    rows = rows.set_index(["location", "age_start"])
    is_open = rows.index.get_level_values("age_start") == 70
    risk, width = rows["death_probability"].mask(is_open, 1), rows.eval("age_end - age_start")
    lived = (rows["person_years"] / rows["survivors"] - width * (1 - risk)) / risk
    lived = lived.mask(risk == 0, width / 2).mask(is_open, rows["life_expectancy"])
    alive, risk, width = rows["survivors"][location] / 1e5, risk[location], width[location]
    age = risk.index + lived[location]
    if measure == "aad":
        return age, alive * risk
    column = {"reply": "global_frontier", "rcply": "local_frontier"}[measure]
    best, usual = frontiers.loc[(sex, location), column], lived.groupby("age_start").median()
    left, potential = 0, {}
    for start in reversed(risk.index):
        left = best[start] * usual[start] + (1 - best[start]) * (width[start] + left)
        potential[start] = start + left
    score = np.minimum(1, age / pd.Series(potential))
    return [1, *score], [alive @ best, *(alive * (risk - best))]


@pytest.mark.parametrize(("measure", "top"), [("aad", 95), ("reply", 1), ("rcply", 1)])
def test_every_statistic_is_that_of_the_deaths_scored_one_by_one(world, measure, top):
    frontiers = mart(world, "mortality_frontier", "closed", "sex", "location", "age_start")
    sexes = [scored_deaths(world, sex, "PER", frontiers, measure) for sex in ("female", "male")]
    score, share = np.hstack(sexes) / [[1], [2]]
    mean = score @ share
    gini = share @ abs(score[:, None] - score) @ share / (2 * mean)
    found = mart(world, "realization", "closed", "sex", "measure", "location", "statistic")
    assert found["estimate"]["both", measure, "PER"].to_dict() == approx(
        {
            "mean": mean,
            "gini": gini,
            "wagstaff": gini * top / (top - mean),
            "erreygers": 4 * mean * gini / top,
        },
        abs=1e-9,
    )


def test_deaths_split_into_three_kinds(world):
    risk = mart(world, "mortality_frontier", "plain", *CELL).loc["male", 50, "PER"]
    own, local, lowest = risk[["death_probability", "local_frontier", "global_frontier"]]
    alive, lived = world.query(
        """SELECT survivors / 1e5, 5 - (5 - person_years / survivors) / death_probability
           FROM marts.life_tables WHERE location = 'PER' AND sex = 'male' AND age_start = 50"""
    ).iloc[0]
    deaths = mart(world, "avoidable_deaths", "plain", *CELL)
    found = deaths.loc["male", 50, "PER"]
    assert found[["deaths", "unavoidable", "resource_limited", "avoidable"]].tolist() == approx(
        [alive * own, alive * lowest, alive * (local - lowest), alive * (own - local)]
    )
    assert found["performance_share"] == approx((own - local) / (own - lowest))
    score = (found["mean_reply"] * own - lowest) / (own - lowest)
    assert (50 + lived) / 95 < score < (50 + lived) / 70
    assert found["mean_reply_on_frontier"] == approx((lowest + (local - lowest) * score) / local)
    assert deaths.loc["male", 85]["performance_share"].isna().all()

    by_age = (deaths["deaths"] * deaths["mean_reply"]).groupby(["sex", "location"]).sum()
    means = mart(world, "realization", "plain", *RESULT)["estimate"]
    assert by_age["male"].to_dict() == approx(means["male", "reply", "mean"].to_dict())


def test_the_setters_are_the_places_on_a_frontier_and_weak_ones_are_flagged(world):
    risks = mart(world, "mortality_frontier", "plain", *CELL).query("age_start < 85")
    setters = mart(world, "frontier_setters", "plain", *CELL)
    assert setters.index.equals(risks.index[risks["efficiency"] == 1])
    assert setters.query("has_zero_deaths").index.tolist() == [("male", 5, "MLT")]
    assert setters.loc[("male", 5, "MLT"), "sets_global"]
    assert set(risks.query("is_set_by_zero").index.droplevel("location")) == {("male", 5)}
    places = mart(world, "frontier_places", "plain", "location")
    assert places.query("is_poorest").index.tolist() == ["HTI"]
    notes = notes_on(world, "frontier.plain")
    assert "HTI: For 2010, it is the poorest" in notes
    assert "MLT: For 2010, its zero deaths" in notes
    assert "above `max_age` (90)" in notes
    assert "max_age" not in notes_on(world, "frontier.two")


def test_the_summary_describes_the_places(world):
    summary = mart(world, "realization_summary", "plain", *RESULT[:3])
    results = mart(world, "realization", "plain", *RESULT)["estimate"]
    columns = ["places", "mean", "standard_deviation", "minimum", "maximum"]
    for key, values in {
        ("both", "rcply", "wagstaff"): results["both", "rcply", "wagstaff"],
        ("both", "gdp", "input"): PLACES["gdp"],
    }.items():
        expected = values.agg(["count", "mean", "std", "min", "max"])
        assert summary.loc[key, columns].tolist() == approx(expected.tolist())
    assert summary["lower"].isna().all()


def test_an_area_is_one_population_of_its_places_deaths(world):
    pooled = mart(world, "pooled_realization", "plain", "country_group", *RESULT[:3])
    means = mart(world, "realization", "plain", *RESULT)["estimate"]["both", "reply", "mean"]
    assert pooled.loc[("all", "both", "reply", "mean"), "estimate"] == approx(
        np.average(means[PLACES.index], weights=PLACES["people"])
    )
    east = PLACES.query("region == 'East'")["people"]
    deaths = world.query(
        """SELECT location, survivors * death_probability AS dying, age_start + coalesce(
               (person_years - (age_end - age_start) * survivors * (1 - death_probability)) / dying,
               life_expectancy) AS age
           FROM marts.life_tables WHERE sex <> 'both'"""
    ).query("location in @east.index")
    share = (deaths["dying"] * deaths["location"].map(east)).to_numpy() / (2e5 * east.sum())
    age = deaths["age"].to_numpy()
    found = pooled.loc["East", "both", "aad", "gini"]
    assert found["estimate"] == approx(share @ abs(age[:, None] - age) @ share / (2 * share @ age))
    assert (found["dimension"], found["places"], found["population"]) == ("region", 4, east.sum())
    assert mart(world, "pooled_realization", "two", "country_group").empty


@pytest.mark.parametrize(("analysis", "excluding"), [("plain", "without"), ("two", "two_without")])
def test_a_peers_influence_is_what_excluding_it_does(world, analysis, excluding):
    before, after = (mart(world, "realization", each, *RESULT) for each in (analysis, excluding))
    for sex in ("female", "both"):
        shift = (after["estimate"] - before["estimate"])[sex, "rcply", "mean"].dropna()
        found = mart(world, "peer_influence", analysis, "peer", "sex").loc["VNM", sex]
        assert found["most_moved"] == shift.abs().idxmax()
        assert (found["mean_shift"], found["largest_shift"]) == approx((shift.mean(), shift.max()))
        assert found["largest_shift"] > 0.005


def test_small_places_are_measured_but_set_no_frontier(world):
    assert not {"HTI", "MLT"} & set(mart(world, "frontier_peers", "large", "peer").index)
    risks = mart(world, "mortality_frontier", "large", *CELL)
    boys = risks.loc["male", 5]
    assert boys.loc["MLT", ["local_frontier", "global_frontier"]].tolist() == [0, 0]
    assert boys.loc["USA", "global_frontier"] == boys.drop("MLT")["death_probability"].min()
    unmatched = risks.index.get_level_values("location") == "HTI"
    assert (risks["local_frontier"].isna() == unmatched).all()
    haiti = mart(world, "realization", "large", "location").loc["HTI"]
    assert (haiti["estimate"].isna() == (haiti["measure"] == "rcply")).all()
    places = mart(world, "frontier_places", "large", "location")
    assert places.query("is_poorest").index.tolist() == ["NPL"]
    assert "HTI: For 2010, it is poorer than every allowed" in notes_on(world, "frontier.large")


def test_two_inputs_match_an_independent_solver(world):
    inputs = np.column_stack([np.log(PLACES["gdp"]), PLACES["schooling"]])
    rows = mart(world, "mortality_frontier", "two", *CELL).loc["female", 60].loc[PLACES.index]
    risk = rows["death_probability"]
    expected = [linprog(risk, inputs.T, own, np.ones((1, 9)), [1]).fun for own in inputs]
    assert rows["local_frontier"].tolist() == approx(expected, abs=1e-9)


def test_a_stochastic_frontier_or_its_stated_fallback_is_used_in_every_group(world):
    enveloped = mart(world, "mortality_frontier", "plain", *CELL)["local_frontier"]
    notes, outcomes = notes_on(world, "frontier.sfa").splitlines(), set()
    groups = mart(world, "mortality_frontier", "sfa", *CELL).query("age_start < 85")
    for (sex, age), rows in groups.groupby(["sex", "age_start"]):
        rows = rows[rows["death_probability"] > 0]
        risk = rows["death_probability"].to_numpy()
        inputs = np.log(PLACES.loc[rows.index.get_level_values("location"), ["gdp"]].to_numpy())
        found = stochastic_frontier.fit(inputs, logit(risk))
        if found and found.gamma:
            outcome, expected = (
                "fitted",
                expit(logit(risk) - found.inefficiency(inputs, logit(risk))),
            )
            expected = np.maximum(expected, rows["global_frontier"])
        else:
            outcome, expected = ("skew", risk) if found else ("failed", enveloped[rows.index])
            [note] = [each for each in notes if f", {sex}," in each and outcome in each]
            assert str(age) in note.partition(":")[0].replace(",", "").split()
        assert rows["local_frontier"].tolist() == approx(list(expected))
        outcomes.add(outcome)
    assert outcomes == {"fitted", "skew", "failed"}
    assert mart(world, "frontier_peers", "sfa", "peer").empty


def test_the_poorest_keeps_its_rcply_under_a_stochastic_frontier_unless_dea_stands_in(world):
    assert not mart(world, "frontier_places", "sfa", "location")["is_poorest"].any()
    estimates = mart(world, "realization", "sfa", *RESULT)["estimate"]
    assert estimates["both", "rcply", "mean", "HTI"] < 1
    too_few = mart(world, "frontier_places", "unfitted", "location")
    assert too_few.query("is_poorest").index.tolist() == ["HTI"]
    assert "HTI: For 2010, it is the poorest peer" in notes_on(world, "frontier.unfitted")


def test_a_regression_has_robust_errors_and_names_the_places_it_drops(world):
    kept = PLACES.drop("HTI")
    design = np.column_stack(
        [np.ones(8), np.log(kept["gdp"]), (kept["gdp"] + kept["schooling"]) / 2]
    )
    outcome = mart(world, "realization", "plain", *RESULT)["estimate"]["both", "aad", "mean"]
    outcome, projection = outcome[kept.index].to_numpy(), np.linalg.pinv(design)
    residual = outcome - design @ projection @ outcome
    expected = {
        "term": ["constant", "log(gdp)", "mean(schooling, gdp)"],
        "estimate": projection @ outcome,
        "standard_error": np.sqrt(projection**2 @ residual**2 * 8 / (8 - 3)),
        "r_squared": 1 - residual.var() / outcome.var(),
        "sample_size": 8,
    }
    rows = mart(world, "regression", "main", "measure", "statistic", "position")
    pd.testing.assert_frame_equal(
        rows.loc["aad", "mean"][list(expected)], pd.DataFrame(expected), check_names=False
    )
    assert len(rows) == 12 * 3
    assert "HTI: Left out of the regressions" in notes_on(world, "regression.main")
