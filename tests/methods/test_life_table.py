import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from samples import ABRIDGED, gompertz_rates

from lifeyears.methods.life_table import (
    LifeTable,
    from_rates_and_years_lived,
    from_survivors,
)
from lifeyears.methods.separation import from_rates

# Of 100 born, 20 die in the first ten years, at 4 on average; 40 in the next ten, at 15; the other
# 40 live to 28.
BY_HAND = LifeTable(np.array([0.0, 10, 20]), np.array([0.2, 0.5, 1]), np.array([4.0, 5, 8]))


def test_columns_match_a_cohort_counted_by_hand():
    assert BY_HAND.survivors == approx([1, 0.8, 0.4])
    assert BY_HAND.person_years == approx([8.8, 6, 3.2])
    assert BY_HAND.death_rate == approx([0.2 / 8.8, 0.4 / 6, 1 / 8])
    assert BY_HAND.life_expectancy == approx([(20 * 4 + 40 * 15 + 40 * 28) / 100, 11.5, 8])


def test_sullivan_weights_each_intervals_years():
    weighted = BY_HAND.sullivan(np.array([1, 0.5, 0.25]))
    assert weighted == approx([8.8 + 3 + 0.8, 3.8 / 0.8, 2])


def test_published_survivors_and_person_years_are_kept():
    table = from_survivors(BY_HAND.ages, np.array([100.0, 80, 40]), np.array([880.0, 600, 320]))
    assert table.death_probability == approx([0.2, 0.5, 1])
    assert table.years_lived == approx([4, 5, 8])


def test_a_rate_too_high_for_the_midpoint_becomes_a_constant_hazard():
    table = from_rates_and_years_lived(np.array([0.0, 5]), np.array([0.9, 0.9]), np.array([2.5, 0]))
    assert table.death_probability[0] == approx(1 - np.exp(-4.5))
    assert table.life_expectancy == approx([1 / 0.9, 1 / 0.9])


@given(st.floats(0.2, 8), st.sampled_from([5, 50, 80]))
def test_closing_a_table_keeps_every_life_expectancy(level, open_age):
    table = from_rates(ABRIDGED, gompertz_rates(level=level), "male")
    closed = table.abridged(ABRIDGED[open_age >= ABRIDGED])
    assert closed.ages[-1] == open_age
    assert closed.life_expectancy == approx(table.life_expectancy[: len(closed.ages)])
