import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from lifeyears.methods.inequality import atkinson_ede, fractional_rank, gini, kolm_ede, rank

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
