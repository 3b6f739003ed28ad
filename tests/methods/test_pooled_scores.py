import numpy as np
from pytest import approx

from lifeyears.methods.realization import Scores


def test_a_place_with_three_times_the_people_has_three_quarters_of_the_pool():
    places = Scores(np.array([[0.2, 0.4], [0.8, 1.0]]), np.full((2, 2), 0.5), 1)
    pool = places.pooled(0, np.array([3e6, 1e6]))
    assert pool.share.sum() == approx(1)
    assert (pool.share * pool.score).sum() == approx(0.75 * 0.3 + 0.25 * 0.9)
