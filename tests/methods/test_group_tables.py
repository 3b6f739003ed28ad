import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from lifeyears.methods.decomposition import decompose
from lifeyears.methods.group_tables import chiang, discounted, handbook

AGES = np.array([0.0, 1, 5, 40, 85])
RATES = np.array([0.01, 0.001, 0, 0.01, 0.2])
five = st.lists(st.floats(0.001, 1), min_size=5, max_size=5).map(np.array)


def discounted_year_by_year(table, weight, start, last_years):
    """Years left from the band `start`, summed one year of age at a time."""
    widths = np.diff(AGES).astype(int)
    lived = weight * table.person_years
    years = np.concatenate([np.repeat(lived[:-1] / widths, widths), lived[-1] * last_years])
    ahead = years[int(AGES[start]) :]
    return ahead @ 1.035 ** -np.arange(len(ahead)) / table.survivors[start]


def test_the_two_conventions_differ_in_infancy_and_in_the_last_band():
    ages, rates = np.array([0.0, 1, 85]), np.array([0.1, 0, 0.25])
    open_ended, closed = 1 - 0.1 / 1.09, 1 - 0.1 / 1.05
    assert chiang(ages, rates).life_expectancy[0] == approx(0.1 + open_ended * (0.9 + 84 + 4))
    assert handbook(ages, rates, 100).life_expectancy[0] == approx(0.5 + closed * (0.5 + 84 + 7.5))


def test_discounting_matches_a_sum_over_single_years_from_every_age():
    weight = np.array([1, 0.9, 0.8, 0.7, 0.5])
    decaying = -np.diff(np.exp(-0.2 * np.arange(400)))
    for table, final_age, last_years in (
        (chiang(AGES, RATES), None, decaying),
        (handbook(AGES, RATES, 100), 100, np.full(15, 1 / 15)),
    ):
        expected = [discounted_year_by_year(table, weight, band, last_years) for band in range(5)]
        assert discounted(table, 0.035, final_age).sullivan(weight) == approx(expected)


def test_an_open_band_may_start_early_in_some_tables_of_a_stack():
    rates = np.array([[0, 0, 0, 0.05, 0.05], [0, 0, 0, 0, 0.1]])
    table = chiang(AGES, rates, np.array([3, 4]))
    assert table.life_expectancy[:, 0] == approx([40 + 20, 85 + 10])


@given(five, five, five, five, st.sampled_from([0, 0.035]))
def test_parts_add_up_to_the_gap_and_change_sign_with_it(rates, others, weight, other, discount):
    first, second = (discounted(chiang(AGES, each / 5), discount) for each in (rates, others))
    parts = np.array(decompose(first, weight, second, other))
    assert parts.sum() == approx(first.sullivan(weight)[0] - second.sullivan(other)[0], abs=1e-9)
    assert np.array(decompose(second, other, first, weight)) == approx(-parts)


def test_a_difference_at_one_age_shows_at_that_age_and_in_that_component_alone():
    table, weight = chiang(AGES, RATES), np.full(5, 0.8)
    frailer = chiang(AGES, RATES * [1, 3, 1, 1, 1])
    gap = 0.8 * (table.life_expectancy[0] - frailer.life_expectancy[0])
    assert np.array(decompose(table, weight, frailer, weight)) == approx(
        np.array([[0, gap, 0, 0, 0], [0] * 5])
    )
    sicker = weight - [0, 0, 0.1, 0, 0]
    assert np.array(decompose(table, weight, table, sicker)) == approx(
        np.array([[0] * 5, [0, 0, 3.5 * table.survivors[2], 0, 0]])
    )
