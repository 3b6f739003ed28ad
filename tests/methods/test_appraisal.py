from decimal import Decimal, localcontext

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from lifeyears.methods.appraisal import ranking
from lifeyears.methods.appraisal.severity import severity_weight
from lifeyears.methods.appraisal.welfare import ATKINSON, FAMILIES, KOLM

HALVES = np.array([0.5, 0.5])
groups = st.lists(
    st.tuples(st.integers(45, 85), st.integers(1, 9), st.integers(-4, 9)), min_size=2, max_size=5
)


def exact_change(family, health, gain, people, aversion):
    """The definition, in 60 digits."""

    def ede(values):
        shares = [Decimal(each) / Decimal(people.sum()) for each in people]
        rate = Decimal(aversion) - family.is_relative
        levels = [each.ln() if family.is_relative else each for each in values]
        pairs = list(zip(shares, levels, strict=True))
        if rate:
            mean = -sum(share * (-rate * level).exp() for share, level in pairs).ln() / rate
        else:
            mean = sum(share * level for share, level in pairs)
        return mean.exp() if family.is_relative else mean

    with localcontext(prec=60):
        before = list(map(Decimal, health))
        after = [each + Decimal(more) for each, more in zip(before, gain, strict=True)]
        return float(ede(after) - ede(before))


@given(groups, st.sampled_from([1e-9, 1e-6, 0.01, 1, 10]), st.sampled_from(FAMILIES))
def test_the_change_in_the_equivalent_keeps_its_digits_at_any_size(rows, size, family):
    health, people, gain = np.array(rows, float).T
    aversions = np.array([0, 0.15, 1, 1 + 1e-7, 10.95, 200])
    found = family.ede_change(
        health[None], size * gain[None, None], people / people.sum(), aversions[None]
    )
    exact = [exact_change(family, health, size * gain, people, each) for each in aversions]
    assert found[0, 0] == approx(exact, abs=1e-11 * size)


def test_a_switch_between_tiny_policies_is_solved_to_eight_decimals():
    """A millionth of a year at 60 is worth three at 80 when (80 / 60)^ε is 3."""
    health, gains = np.array([60.0, 80]), np.array([[1e-6, 0], [0, 3e-6]])
    found = ranking.switches(ATKINSON, health, gains, HALVES)[0, 1]
    assert found == approx(np.log(3) / np.log(4 / 3), abs=1e-6)
    signs = [
        exact_change(ATKINSON, health, gains[0], HALVES, each)
        > exact_change(ATKINSON, health, gains[1], HALVES, each)
        for each in (found - 1e-8, found + 1e-8)
    ]
    assert signs == [False, True]


def test_a_tie_with_no_aversion_is_no_switch():
    gains = np.array([[1.0, 0], [0, 1]])
    assert np.isnan(ranking.switches(KOLM, np.array([60.0, 80]), gains, HALVES)).all()


def test_of_two_switches_the_lower_is_given():
    """With x = e^(10α), the difference is in proportion to x² − 5x + 6, whose roots are 2 and 3."""
    gains = 1e-7 * np.array([[1, 0, 6], [0, 5, 0]])
    found = ranking.switches(KOLM, np.array([60.0, 70, 80]), gains, np.full(3, 1 / 3))
    assert [found[0, 1], found[1, 0]] == approx([np.log(2) / 10] * 2, abs=1e-6)


def test_lorenz_curves_are_compared_at_the_corners_of_both():
    """The second policy makes the large group the worst off, and is lower only at its corner."""
    health, share = np.array([50.0, 60]), np.array([0.2, 0.8])
    after = np.array([[50, 60], [70, 56], [58, 58]])
    found = ranking.generalised_lorenz(health, after - health, share)
    assert found.tolist() == [[False] * 3, [False] * 3, [True, False, False]]
    assert not ranking.pareto(after - health).any()


def test_a_negligible_difference_is_a_tie():
    values = np.array([0, 5e-12, 1, -1])
    assert ranking.rank(values).tolist() == [2, 2, 1, 4]
    assert ranking.share_best(np.array([[0, 5e-12, -1], [0, 1, -1]])).tolist() == [0.25, 0.75, 0]
    assert ranking.pareto(np.array([[1, -5e-12], [0, 0]]))[0, 1]


@pytest.mark.parametrize(
    ("absolute", "proportional", "weight"),
    [
        (11.99, 0.849, 1),
        (12, 0.1, 1.2),
        (1, 0.85, 1.2),
        (17.99, 0.949, 1.2),
        (18 - 1e-12, 0.1, 1.7),
        (1, 0.95, 1.7),
    ],
)
def test_either_shortfall_earns_the_weight(absolute, proportional, weight):
    assert severity_weight(np.array(absolute), np.array(proportional)) == weight
