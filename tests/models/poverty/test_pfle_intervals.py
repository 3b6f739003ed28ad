"""Two countries with one clustered survey each, against Taylor linearisation done here.

Both surveys read the same file, so their estimates agree and their replicates are independent.
"""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from samples import LIFE_TABLES, SURVEY, own_life_tables, people
from sandbox import Sandbox

ROWS = people(2400)
ROWS["income"] = ROWS["income"].round() * np.where(ROWS["village"] % 5 < 2, 0.5, 1.25)
ROWS["band"] = np.minimum(ROWS["age"] // 5, 16)
POOR = ROWS["income"] / 3 < 150
PROJECT = f"""draws = 1000
{LIFE_TABLES}{LIFE_TABLES.replace("own", "twin")}
{SURVEY}groups = {{ part = "if(village < 13, 'west', if(household < 300, 'thin', 'east'))" }}
{SURVEY.replace("home", "away").replace("BOL", "PER")}
[pfle.main]
life_tables = ["own", "twin"]
lines = ["national", "90%median"]
counterfactuals = {{ mortality_of = "PER", poverty_of = "home" }}
"""
HOME = "survey = 'home' AND poverty_line = 'national' AND source = 'own'"


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    project = Sandbox(tmp_path_factory.mktemp("intervals"))
    rates = own_life_tables({"BOL": 2, "PER": 2}, 2008)
    project.write("rates.csv", pd.concat([rates, own_life_tables({"BOL": 1, "PER": 1}, 2012)]))
    project.write("people.csv", ROWS)
    return project.build(PROJECT, checks=False)


def row(built, rows):
    [found] = built.query(f"FROM marts.{rows}").itertuples()
    return found


def error_of(influence):
    """The standard error of a total over 6 villages in each stratum."""
    by_village = influence.groupby([ROWS["stratum"], ROWS["village"]]).sum()
    return np.sqrt(6 * by_village.groupby("stratum").var().sum())


def by_hand(built, sex, age=0, domain=True, lost=POOR):
    """PFLE, each person's influence on it, and the survivors. 2008 wins the tie with 2012."""
    table = built.query(
        f"""FROM marts.life_tables WHERE source = 'own' AND location = 'BOL' AND year = 2008
            AND sex = '{sex}' AND age_start >= {age} ORDER BY age_start"""
    )
    survivors = table["survivors"][0]
    years = table["person_years"].groupby(np.minimum(table["age_start"] // 5, 16)).sum() / survivors
    weight = ROWS["weight"] * (domain & (ROWS["sex"] == {"male": 1, "female": 2}[sex]))
    total = weight.groupby(ROWS["band"]).transform("sum")
    share = (weight * lost).groupby(ROWS["band"]).transform("sum") / total
    per_weight = ROWS["band"].map(years).fillna(0) * weight / total
    return per_weight @ (1 - lost), per_weight * (share - lost), survivors


def test_the_headcount_and_its_error(built):
    found = row(built, "poverty_headcount WHERE survey = 'home' AND poverty_line = 'national'")
    weight = ROWS["weight"] / ROWS["weight"].sum()
    assert found.estimate == approx(weight @ POOR)
    assert found.standard_error == approx(error_of(weight * (POOR - weight @ POOR)), rel=0.07)


@pytest.mark.parametrize("age", [0, 60])
def test_all_ages_and_both_sexes_share_each_replicate(built, age):
    (women, hers, girls), (men, his, boys) = (
        by_hand(built, sex, age) for sex in ("female", "male")
    )
    female = girls / (girls + 1.05 * boys)
    both = female * women + (1 - female) * men, female * hers + (1 - female) * his
    for rows, (estimate, influence) in {
        "pfle WHERE sex = 'female'": (women, hers),
        "pfle WHERE sex = 'both'": both,
        "pfle_sex_gaps WHERE measure = 'pfle'": (women - men, hers - his),
    }.items():
        found = row(built, f"{rows} AND {HOME} AND age_start = {age}")
        assert found.estimate == approx(estimate)
        assert found.standard_error == approx(error_of(influence), rel=0.07)
        assert found.uncertainty == "survey"
    assert "own has no life table for 2010, so 2008's was used" in built.notes()


def test_the_gap_is_weighted(built):
    rows = f"pfle_adjusted WHERE {HOME} AND sex = 'male' AND age_start = 0 AND weighting ="
    shortfall = (1 - ROWS["income"] / 450).clip(0)
    for weighting, lost in {"gap": shortfall, "severity": shortfall**2}.items():
        estimate, influence, _ = by_hand(built, "male", lost=lost)
        found = row(built, f"{rows} '{weighting}'")
        assert found.estimate == approx(estimate)
        assert found.standard_error == approx(error_of(influence), rel=0.07)


def test_a_subgroup_is_a_domain_of_the_whole_design_and_a_thin_one_is_flagged(built):
    rows = f"pfle_subgroups WHERE {HOME} AND age_start = 0 AND sex = 'male' AND subgroup ="
    west, thin = row(built, f"{rows} 'west'"), row(built, f"{rows} 'thin'")
    estimate, influence, _ = by_hand(built, "male", domain=ROWS["village"] < 13)
    assert west.estimate == approx(estimate)
    assert west.standard_error == approx(error_of(influence), rel=0.1)
    assert (west.sampling_units, west.is_unreliable) == (12, False)
    assert (thin.sampling_units, thin.is_unreliable) == (12, True)


def test_a_relative_line_is_found_again_in_each_replicate(built):
    """Held fixed, the line would leave the headcount several times as uncertain."""
    random, rows, shares = np.random.default_rng(1), ROWS.sort_values("income"), []
    income, weight, village = (rows[name].to_numpy() for name in ("income", "weight", "village"))
    for _ in range(1000):
        picked = 1 + np.arange(4)[:, None] + 4 * random.integers(6, size=(4, 5))
        drawn = weight * np.bincount(picked.ravel(), minlength=25)[village]
        median = income[drawn.cumsum().searchsorted(drawn.sum() / 2)]
        shares.append(np.average(income < 0.9 * median, weights=drawn))
    found = row(built, "poverty_headcount WHERE survey = 'home' AND poverty_line = '90%median'")
    assert found.standard_error == approx(np.std(shares), rel=0.1)


def test_differences_are_taken_draw_by_draw(built):
    """Each of these swaps a thing for its equal, so no draw may differ."""
    gains = (
        f"greatest(abs(gain_lower), abs(gain_upper)) FROM marts.pfle_counterfactuals WHERE {HOME}"
    )
    differences = "greatest(abs(lower), abs(upper)) FROM marts.pfle_source_differences"
    for widths in (gains, differences):
        assert built.query(f"SELECT {widths}").to_numpy().max() < 1e-9


def test_averages_and_ranks_are_taken_draw_by_draw(built):
    own = "source = 'own' AND poverty_line = 'national' AND sex = 'female'"
    mean = row(built, f"pfle_averages WHERE {own} AND measure = 'pfle'")
    assert mean.standard_error == approx(error_of(by_hand(built, "female")[1]) / 2**0.5, rel=0.07)
    rank = row(built, f"pfle_ranks WHERE {own} AND location = 'BOL'")
    assert (rank.estimate, rank.lower, rank.upper) == (1.5, 1, 2)
