import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.optimize import linprog

from lifeyears.methods.dea import peer_weights


def test_a_place_between_two_peers_gets_their_mix():
    inputs, risk = np.array([[1.0], [2], [5], [9]]), np.array([0.5, 0.45, 0.1, 0.3])
    weights = peer_weights(inputs, risk, np.ones(4, dtype=bool))
    assert weights == approx(
        np.array([[1, 0, 0, 0], [0.75, 0, 0.25, 0], [0, 0, 1, 0], [0, 0, 1, 0]])
    )


@given(st.integers(0, 10**6), st.integers(1, 14), st.integers(1, 3), st.sampled_from([1, 1e-5]))
def test_frontier_matches_a_program_solved_afresh_for_each_place(seed, places, kinds, scale):
    random = np.random.default_rng(seed)
    inputs = random.integers(0, 6, (places, kinds)).astype(float)
    risk = random.integers(0, 9, places) / 10
    weights = peer_weights(inputs, risk * scale, np.ones(places, dtype=bool))
    afresh = [linprog(risk, inputs.T, own, np.ones((1, places)), [1]).fun for own in inputs]
    assert weights @ risk == approx(afresh, abs=1e-9)
    assert (weights @ inputs <= inputs + 1e-9).all()
    assert weights.sum(axis=1) == approx(1)
