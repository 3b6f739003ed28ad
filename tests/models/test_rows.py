import weakref

import numpy as np

from lifeyears.models.rows import rows_of


def test_rows_of_an_estimate_do_not_keep_its_draws_in_memory():
    draws = np.ones((1000, 2))
    rows = rows_of({"sex": ["female", "male"]}, estimate=draws[0])
    kept = weakref.ref(draws)
    del draws
    assert kept() is None
    assert rows["estimate"].to_pylist() == [1, 1]
