import numpy as np
from pytest import approx

from lifeyears.methods.life_table import LifeTable
from lifeyears.methods.lifespans.variation import variation

# Of 100 born, 20 die at 4, 60 at 15 and 20 at 28. Life expectancy is 15.4, 8.25 and 8.
TABLE = LifeTable(np.array([0.0, 10, 20]), np.array([0.2, 0.75, 1]), np.array([4.0, 5, 8]))


def test_the_measures_of_three_lengths_of_life_worked_by_hand():
    assert variation(TABLE) == approx(
        {
            "life_expectancy": 15.4,
            "e_dagger": (lost := 0.2 * (15.4 - 0.4 * 7.15) + 0.6 * 8.125 + 0.2 * 8),
            "entropy": lost / 15.4,
            "gini": (0.12 * 11 + 0.04 * 24 + 0.12 * 13) / 15.4,
            "standard_deviation": np.sqrt(0.2 * 11.4**2 + 0.6 * 0.4**2 + 0.2 * 12.6**2),
            "interquartile_range": 10 * 0.5 / 0.6,
            "open_share": 0.2,
        }
    )


def test_from_a_later_age_it_counts_the_years_left():
    found = variation(TABLE, 1)
    assert found["gini"] == approx(0.75 * 0.25 * 13 / 8.25)
    assert found["open_share"] == approx(0.25)


def test_there_is_no_interquartile_range_if_it_ends_in_the_open_interval():
    table = LifeTable(TABLE.ages, np.array([0.2, 0.5, 1]), TABLE.years_lived)
    assert np.isnan(variation(table)["interquartile_range"])
