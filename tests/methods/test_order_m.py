from itertools import product

import numpy as np
import pytest
from pytest import approx

from lifeyears.methods.order_m import expected_minimum, frontier

RISKS = np.array([0.04, 0.01, 0.07, 0.01, 0.02])


@pytest.mark.parametrize("m", [1, 2, 4])
def test_the_expected_minimum_is_the_mean_over_every_possible_draw(m):
    every_draw = [min(draw) for draw in product(RISKS, repeat=m)]
    assert expected_minimum(RISKS, m) == approx(np.mean(every_draw), abs=1e-15)


def test_a_huge_m_gives_the_minimum():
    assert expected_minimum(RISKS, 2**62) == 0.01


def test_comparators_are_allowed_peers_with_no_more_of_any_input_ties_included():
    inputs = np.array([[0.3, 5], [0.1 + 0.2, 5], [0.2, 9], [0.1, 1], [0.9, 9]])
    may_be_peer = np.array([True, True, True, False, False])
    counts, lowest = frontier(inputs, RISKS[None], may_be_peer, m=1)
    assert counts.tolist() == [2, 2, 1, 0, 3]
    assert lowest[0] == approx([0.025, 0.025, 0.07, np.nan, 0.04], nan_ok=True)
