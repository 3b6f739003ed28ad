import numpy as np
import pytest
from scipy.stats import rankdata

from lifeyears.methods.ranks import rank


def test_the_highest_is_first_and_ties_share_their_ranks():
    assert rank(np.array([5.0, 9, 5, 1])).tolist() == [2.5, 1, 2.5, 4]


@pytest.mark.parametrize("count", [1, 2, 3, 40])
def test_each_draw_is_ranked_as_scipy_ranks_it(count):
    values = np.random.default_rng(1).choice([-np.inf, 0, 1, 2, 3.5, np.inf], (200, count))
    values[7, -1] = np.nan
    np.testing.assert_array_equal(rank(values), rankdata(-values, axis=-1))
