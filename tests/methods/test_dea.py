import numpy as np
import pandas as pd
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from sandbox import REFERENCE_DATA, needs_reference_data
from scipy.optimize import linprog

from lifeyears.methods.dea import best_mixes, peer_weights, poorest


def test_a_place_between_two_peers_gets_their_mix():
    inputs, risk = np.array([[1.0], [2], [5], [9]]), np.array([0.5, 0.45, 0.1, 0.3])
    weights = peer_weights(inputs, risk, np.ones(4, dtype=bool))
    assert weights == approx(
        np.array([[1, 0, 0, 0], [0.75, 0, 0.25, 0], [0, 0, 1, 0], [0, 0, 1, 0]])
    )


@settings(max_examples=30)
@given(st.integers(0, 10**6), st.integers(1, 12), st.integers(1, 3), st.sampled_from([1, 1e-5]))
def test_frontier_matches_a_program_solved_afresh_for_each_place(seed, places, kinds, scale):
    random = np.random.default_rng(seed)
    inputs = random.integers(0, 6, (places, kinds)).astype(float)
    risk = random.integers(0, 9, (2, places)) / 10
    allowed = (random.random(risk.shape) < 0.7) | (np.arange(places) == 0)
    mixes = best_mixes(inputs, risk * scale, allowed)
    for group, peers in enumerate(allowed):
        convex = {"A_eq": np.ones((1, peers.sum())), "b_eq": [1]}
        afresh = [linprog(risk[group, peers], inputs[peers].T, own, **convex).fun for own in inputs]
        assert mixes.of(risk)[group] == approx(np.array(afresh, float), abs=1e-9, nan_ok=True)
    for kind in inputs.T:
        assert not (mixes.of(np.tile(kind, (2, 1))) > kind + 1e-9).any()
    assert np.nan_to_num(mixes.of(allowed * 1.0), nan=1) == approx(1)


def test_the_poorest_are_those_that_no_mix_of_others_undercuts():
    inputs = np.array([[0.0, 4], [4, 0], [1, 1], [1, 1], [0.5, 3], [5, 5], [0, 0]])
    allowed = np.arange(7) < 6
    assert np.flatnonzero(poorest(inputs, allowed)).tolist() == [0, 1, 2, 3]
    assert np.flatnonzero(poorest(inputs[:, :1], allowed)).tolist() == [0]


@needs_reference_data
def test_the_textbooks_eleven_units():
    units = pd.read_csv(REFERENCE_DATA / "frontier/textbook_11_units.csv")
    survival = units["y"].to_numpy() / 100
    weights = peer_weights(units[["x1", "x2"]].to_numpy(), 1 - survival, np.ones(11, dtype=bool))
    assert weights @ survival / survival == approx(units["vrs_output"].to_numpy(), abs=1e-8)
