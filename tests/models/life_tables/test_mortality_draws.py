import numpy as np
import pandas as pd
import pytest
from published import Staged
from pytest import approx
from samples import own_life_tables

from lifeyears.models.drawn import Sampling
from lifeyears.models.life_tables.staged import staged_table
from lifeyears.notes import Notes

RATES = own_life_tables({"BOL": 1, "PER": 1})
# Of 100 born, 20 die at 4 on average, 40 at 15, and 40 at 28.
COHORT = pd.DataFrame({"age": [0, 10, 20], "qx": [0.2, 0.5, 1], "ex": [18, 11.5, 8]}).assign(
    location="BOL", year=2010, sex="male"
)


def draws_of(project, rows, count=2001):
    """Each table's draws, by location and sex."""
    project.write("rates.csv", rows)
    tables = Staged(project, 'path = "rates.csv"').rows.groupby(["location", "sex"])
    found = {key: staged_table(table, Sampling(count, 1), Notes()) for key, table in tables}
    return {key: each.table[1:] if each.sources else None for key, each in found.items()}


def test_rates_alone_have_no_draws(project):
    assert set(draws_of(project, RATES).values()) == {None}


@pytest.mark.parametrize("given", ["population", "death_rate"])
def test_counted_deaths_are_poisson_and_independent_between_the_sexes(project, given):
    rows = RATES.assign(deaths=400, population=400 / RATES["death_rate"])
    drawn = draws_of(project, rows[["location", "year", "sex", "age", "deaths", given]])
    female, male = (drawn["BOL", sex].death_rate[:, 10] for sex in ("female", "male"))
    assert female.mean() == approx(RATES["death_rate"][10], rel=0.005)
    assert female.std() / female.mean() == approx(1 / 20, rel=0.05)
    assert abs(np.corrcoef(female, male)[0, 1]) < 0.1


def test_deaths_beside_probabilities_are_counts_unless_they_are_the_cohorts_own(project):
    assert draws_of(project, COHORT.assign(deaths=[20, 40, 40]))["BOL", "male"] is None
    drawn = draws_of(project, COHORT.assign(deaths=2500))["BOL", "male"]
    assert drawn.life_expectancy[:, 0].mean() == approx(18, abs=0.02)
    assert drawn.death_rate[:, 0].std() == approx(0.2 / 8.8 / 50, rel=0.05)


def test_bounds_share_one_deviate_over_a_places_ages_and_sexes(project):
    rate = RATES["death_rate"]
    drawn = draws_of(project, RATES.assign(lower=0.8 * rate, upper=1.1 * rate))
    female, male, abroad = (
        drawn[key].death_rate / drawn[key].death_rate.mean(0)
        for key in [("BOL", "female"), ("BOL", "male"), ("PER", "female")]
    )
    assert female[:, 0] == approx(male[:, -1])
    assert abs(np.corrcoef(female[:, 0], abroad[:, 0])[0, 1]) < 0.1
    reached = np.percentile(drawn["BOL", "female"].death_rate[:, 3], [2.5, 97.5])
    assert reached / rate[3] == approx([0.8, 1.1], abs=0.01)


@pytest.mark.parametrize(
    "columns",
    [{}, {"mx": [0.2 / 8.8, 0.4 / 6, 1 / 8], "ax": [4, 5, 8]}],
    ids=["probabilities", "rates"],
)
def test_draws_centre_on_a_table_that_has_its_own_a(project, columns):
    rows = COHORT.assign(**columns)
    value = rows.get("mx", rows["qx"])
    drawn = draws_of(project, rows.assign(lower=value, upper=value), 3)["BOL", "male"]
    assert drawn.life_expectancy[:, 0] == approx([18] * 3)


def test_a_sources_own_draws_keep_their_order_and_are_cycled(project):
    flat = RATES.query("location == 'BOL'")
    rates = {10: 0.05, 2: 0.025, 1: 0.02}
    rows = pd.concat(flat.assign(draw=draw, death_rate=rate) for draw, rate in rates.items())
    drawn = draws_of(project, rows, 5)["BOL", "male"]
    assert drawn.life_expectancy[:, 0] == approx([50, 40, 20, 50, 40])
