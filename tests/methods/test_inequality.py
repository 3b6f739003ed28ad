import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from lifeyears.methods import group_tables
from lifeyears.methods.inequality import atkinson_ede, fractional_rank, gini, kolm_ede, rank
from lifeyears.methods.measures import Distribution, measure_all

groups = st.lists(st.tuples(st.integers(40, 50), st.integers(1, 9)), min_size=2, max_size=8)


def arrays(pairs):
    values, people = np.array(pairs, dtype=float).T
    return values, people / people.sum()


@given(groups)
def test_gini_is_the_mean_absolute_difference_over_twice_the_mean(pairs):
    values, share = arrays(pairs)
    difference = share @ np.abs(values[:, None] - values) @ share
    assert gini(values, share) == approx(difference / (2 * values @ share), abs=1e-12)


@given(groups)
def test_fractional_rank_counts_half_of_all_who_tie(pairs):
    values, share = arrays(pairs)
    counted = [share[values < each].sum() + share[values == each].sum() / 2 for each in values]
    assert fractional_rank(values, share) == approx(counted)
    assert rank(values).tolist() == [1 + (values < each).sum() for each in values]


def test_atkinsons_equivalent_is_a_power_mean():
    values, share = np.array([40.0, 90]), np.array([0.5, 0.5])
    equivalents = [atkinson_ede(values, share, aversion) for aversion in (0, 1, 2)]
    assert equivalents == approx([65, 60, 2 / (1 / 40 + 1 / 90)])


def test_extreme_aversion_neither_overflows_nor_underflows():
    values, share = np.array([60.0, 80]), np.array([0.25, 0.75])
    assert atkinson_ede(values, share, 200) == approx(60 * 4 ** (1 / 199))
    assert kolm_ede(values, share, 20) == approx(60 + np.log(4) / 20)


def test_measures_of_three_groups_worked_by_hand():
    health, share = np.array([60.0, 80, 70]), np.array([0.5, 0.3, 0.2])
    found = {
        name: value for name, _, value in measure_all(Distribution(health, share, True), [2], [0.1])
    }
    slope, intercept = np.polyfit([0.25, 0.65, 0.9], health, 1, w=np.sqrt(share))
    by_health = np.polyfit([0.25, 0.85, 0.6], health, 1)[0]
    harmonic, kolm = 1 / (share / health).sum(), -10 * np.log(share @ np.exp(-health / 10))
    expected = {
        "mean": 68,
        "absolute_gap": 20,
        "relative_gap": 1 / 3,
        "difference": 10,
        "ratio": 7 / 6,
        "coefficient_of_variation": np.sqrt(0.5 * 64 + 0.3 * 144 + 0.2 * 4) / 68,
        "attributable_risk": 2,
        "mean_difference_from_best_weighted": 12,
        "sii_by_health": by_health,
        "rii_by_health": by_health / 68,
        "sii": slope,
        "rii_mean": slope / 68,
        "rii_ratio": (intercept + slope) / intercept,
        "gini": (0.15 * 20 + 0.1 * 10 + 0.06 * 10) / 68,
        "concentration": 2 * (-7.5 + 3.6 + 5.6) / 68,
        "atkinson_ede": harmonic,
        "atkinson_index": 1 - harmonic / 68,
        "kolm_ede": kolm,
        "kolm_index": 68 - kolm,
    }
    assert {name: found[name] for name in expected} == approx(expected)


def test_the_two_conventions_differ_in_infancy_and_in_the_last_band():
    ages, rates = np.array([0.0, 1, 85]), np.array([0.1, 0, 0.25])
    chiang, handbook = 1 - 0.1 / 1.09, 1 - 0.1 / 1.05
    assert group_tables.chiang(ages, rates).life_expectancy[0] == approx(
        0.1 + chiang * (0.9 + 84 + 4)
    )
    assert group_tables.handbook(ages, rates, 100).life_expectancy[0] == approx(
        0.5 + handbook * (0.5 + 84 + 7.5)
    )
