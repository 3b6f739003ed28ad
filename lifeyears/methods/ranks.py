"""Ranks and correlations along the last axis, so that a stack of draws works as one sample does."""

import numpy as np

from lifeyears.methods import Array


def rank(values: Array) -> Array:
    """1 for the highest. Ties share the mean of their ranks."""
    from scipy.stats import rankdata

    ranks: Array = rankdata(-values, axis=-1)
    return ranks


def correlation(first: Array, second: Array) -> Array:
    """Pearson's coefficient; NaN where either is constant."""
    varies = (np.ptp(first, axis=-1) > 0) & (np.ptp(second, axis=-1) > 0)
    first, second = (each - each.mean(-1, keepdims=True) for each in (first, second))
    spread = np.sqrt((first**2).sum(-1) * (second**2).sum(-1))
    coefficient: Array = (first * second).sum(-1) / np.where(varies, spread, np.nan)
    return coefficient.clip(-1, 1)
