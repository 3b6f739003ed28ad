import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from lifeyears.methods import dea, hull


def test_the_hull_is_straight_between_corners_and_flat_past_its_minimum():
    inputs = np.array([[9.0], [2], [1], [5], [0], [3]])
    risk = np.array([[0.3, 0.45, 0.5, 0.1, 0.0, 0.2]])
    local = hull.best_mixes(inputs, risk, np.arange(6) != 4).of(risk)
    assert local[0] == approx([0.1, 0.35, 0.5, 0.1, np.nan, 0.2], nan_ok=True)


@given(st.integers(0, 10**6), st.sampled_from([1, 2, 3, 8, 40]), st.booleans())
def test_the_hull_agrees_with_the_linear_program(seed, places, with_ties):
    random = np.random.default_rng(seed)
    inputs = random.uniform(0, 5, (places, 1))
    risk = random.uniform(0, 4, (6, places)) * np.exp(-inputs.T / 3)
    if with_ties:  # Duplicates and zero risks too.
        inputs, risk = inputs.round(), risk.round()
    risk *= np.array([[0.2], [0.2], [0.01], [1e-5], [1e-5], [0]])
    allowed = random.random(risk.shape) < 0.8
    allowed[0] = True
    mixes = hull.best_mixes(inputs, risk, allowed)
    solved = dea.best_mixes(inputs, risk, allowed).of(risk)
    assert mixes.of(risk) == approx(solved, rel=1e-9, abs=1e-15, nan_ok=True)
    assert np.nan_to_num(mixes.of(allowed * 1.0), nan=1) == approx(1)
    assert not (mixes.weight < 0).any()
