"""NICE's weight on a quality-adjusted life year, by how much health a condition takes."""

import numpy as np

from lifeyears.methods import Array

STEPS = ((18, 0.95, 1.7), (12, 0.85, 1.2))
"""The absolute or proportional shortfall that earns each weight (NICE's PMG36, table 6.1)."""


def severity_weight(absolute: Array, proportional: Array) -> Array:
    # Rounding lets a shortfall of 17.999999999999996, which is 20.4 − 2.4, reach 18.
    absolute, proportional = np.round(absolute, 9), np.round(proportional, 9)
    reached = [(absolute >= years) | (proportional >= part) for years, part, _ in STEPS]
    return np.select(reached, [weight for *_, weight in STEPS], 1.0)
