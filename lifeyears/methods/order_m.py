"""The order-m frontier (Cazals, Florens and Simar 2002), exactly and with no simulation.

`inputs` is places × inputs, and `risk` is groups × places.
"""

import numpy as np

from lifeyears.methods import Array, Indices, Mask

_TIE = 1e-12  # Two means of the same value can differ in the last digit.


def frontier(inputs: Array, risk: Array, may_be_peer: Mask, m: int) -> tuple[Indices, Array]:
    """Each place's count of comparators, and in each group the expected minimum of m of them.

    They are the allowed peers with no more of any input than it has. With none, the mean is NaN.
    """
    peer_inputs, peer_risk = inputs[may_be_peer], risk[:, may_be_peer]
    counts = np.zeros(len(inputs), dtype=np.intp)
    lowest = np.full((len(risk), len(inputs)), np.nan)
    for place, limit in enumerate(inputs + _TIE * np.abs(inputs)):
        comparators = np.flatnonzero((peer_inputs <= limit).all(axis=1))
        counts[place] = len(comparators)
        if len(comparators):
            lowest[:, place] = expected_minimum(peer_risk.take(comparators, axis=1), m)
    return counts, lowest


def expected_minimum(values: Array, m: int) -> Array:
    """The mean of the lowest of m draws, with replacement, from the values on the last axis."""
    at_or_above = np.linspace(1, 0, values.shape[-1] + 1) ** float(m)
    return np.vecdot(np.sort(values), -np.diff(at_or_above))
