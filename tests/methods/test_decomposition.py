import numpy as np
from pytest import approx

from lifeyears.methods.decomposition import arriaga, causes_of_change, shapley
from lifeyears.methods.life_table import LifeTable

AGES = np.array([0.0, 10])


def test_arriagas_parts_on_two_bands_are_those_worked_by_hand():
    first = LifeTable(AGES, np.array([0.1, 1]), np.array([5.0, 60]))
    second = LifeTable(AGES, np.array([0.3, 1]), np.array([5.0, 50]))
    # One more year in the first band, and 0.2 more survivors for 55; then 0.8 live 10 years more.
    assert arriaga(first, second) == approx([1 + 0.2 * 55, 0.8 * 10])


def test_shapley_shares_an_interaction_equally_among_those_in_it():
    a, b, c = np.indices((2, 2, 2))
    assert shapley(5.0 * a + 6 * a * b * c + 4 * b * c, things=3) == approx([7, 4, 4])


def test_the_causes_add_up_even_for_a_place_that_outlives_a_frontier_of_certain_death():
    tables = LifeTable(AGES, np.array([[0.5, 1], [0.2, 1]]), np.array([[5.0, 20], [5, 30]]))
    frontier = np.array([[[1.0], [1.0]], [[0.3], [0.1]]])
    assert causes_of_change(tables, frontier).sum() == approx((9 + 0.8 * 30) - (7.5 + 0.5 * 20))
