"""Ranks and correlations along the last axis, so that a stack of draws works as one sample does."""

import numpy as np

from lifeyears.methods import Array


def rank(values: Array) -> Array:
    """1 for the highest. Ties share the mean of their ranks."""
    # As scipy.stats.rankdata gives them, which takes most of a second to import.
    order = np.argsort(-values, axis=-1)
    ordered, places = np.take_along_axis(values, order, -1), np.arange(1, values.shape[-1] + 1)
    opens_tie = (ordered != np.roll(ordered, 1, -1)) | (places == 1)
    first = np.maximum.accumulate(np.where(opens_tie, places, 0), -1)
    ends = np.where(np.roll(opens_tie, -1, -1), places, len(places))
    last = np.minimum.accumulate(ends[..., ::-1], -1)[..., ::-1]
    ranks = np.empty(values.shape)
    np.put_along_axis(ranks, order, (first + last) / 2, -1)
    return np.where(np.isnan(values).any(-1, keepdims=True), np.nan, ranks)


def correlation(first: Array, second: Array) -> Array:
    """Pearson's coefficient; NaN where either is constant."""
    varies = (np.ptp(first, axis=-1) > 0) & (np.ptp(second, axis=-1) > 0)
    first, second = (each - each.mean(-1, keepdims=True) for each in (first, second))
    spread = np.sqrt((first**2).sum(-1) * (second**2).sum(-1))
    coefficient: Array = (first * second).sum(-1) / np.where(varies, spread, np.nan)
    return coefficient.clip(-1, 1)
