"""Inequality between groups. Groups are the last axis, and their shares sum to 1."""

import numpy as np

from lifeyears.methods import Array


def mean(values: Array, share: Array) -> Array:
    return (values * share).sum(-1)


def rank(values: Array) -> Array:
    """1 for the lowest. Tied groups share their lowest rank."""
    return 1 + _span(values, np.ones(values.shape[-1]))[0]


def fractional_rank(values: Array, share: Array) -> Array:
    """The share below each group, plus half the share of it and of all tied with it."""
    below, through = _span(values, share)
    return (below + through) / 2


def covariance(values: Array, rank: Array, weight: Array) -> Array:
    return mean(values * (rank - mean(rank, weight)[..., None]), weight)


def slope(values: Array, rank: Array, weight: Array) -> Array:
    """The weighted least-squares slope on rank: 0 when all groups tie, and NaN for one alone."""
    if values.shape[-1] == 1:
        return np.full(values.shape[:-1], np.nan)
    variance = covariance(rank, rank, weight)
    return covariance(values, rank, weight) / np.where(variance > 1e-14, variance, np.inf)


def unweighted_slope(values: Array, rank: Array) -> Array:
    """The same slope, with every group counting alike."""
    return slope(values, rank, np.full(values.shape[-1], 1 / values.shape[-1]))


def concentration(values: Array, rank: Array, share: Array) -> Array:
    return 2 * covariance(values, rank, share) / mean(values, share)


def gini(values: Array, share: Array) -> Array:
    """The mean absolute difference over twice the mean, in its large-population form."""
    order = np.argsort(values, axis=-1, kind="stable")
    shares = np.take_along_axis(np.broadcast_to(share, values.shape), order, -1)
    below = shares.cumsum(-1)[..., :-1]
    above = shares[..., ::-1].cumsum(-1)[..., -2::-1]
    steps = np.diff(np.take_along_axis(values, order, -1))
    return (steps * below * above).sum(-1) / mean(values, share)


def atkinson_ede(values: Array, share: Array, aversion: Array | float) -> Array:
    """Atkinson's (1970) equally distributed equivalent, in log space to bear any aversion."""
    return np.exp(exponential_mean(np.log(values), share, aversion - 1))


def kolm_ede(values: Array, share: Array, aversion: Array | float) -> Array:
    """Kolm's (1976) equally distributed equivalent."""
    return exponential_mean(values, share, aversion)


def exponential_mean(values: Array, share: Array, rate: Array | float) -> Array:
    """−log(Σ share·exp(−rate·value)) / rate, which is the mean at a rate of 0.

    An array of rates broadcasts against the axes before the groups'.
    """
    rates, is_peopled = np.asarray(rate, float), share > 0
    # Measured from the group that counts most, no exponent is above 0, so none overflows.
    anchor = np.where(
        rates < 0,
        values.max(-1, where=is_peopled, initial=-np.inf),
        values.min(-1, where=is_peopled, initial=np.inf),
    )
    terms = np.minimum(rates[..., None] * (anchor[..., None] - values), 0)
    with np.errstate(divide="ignore", invalid="ignore"):
        logs = np.log1p(np.vecdot(np.expm1(terms), share))
        # That form keeps the digits of a sum near 1, and the plain one those of a sum near 0.
        if not (is_precise := logs > -5).all():
            logs = np.where(is_precise, logs, np.log(np.vecdot(np.exp(terms), share)))
        return np.where(rates == 0, mean(values, share), anchor - logs / rates)


def _span(values: Array, share: Array) -> tuple[Array, Array]:
    """The share below each group, and the share at or below it."""
    order = np.argsort(values, axis=-1)
    ordered = np.take_along_axis(values, order, -1)
    shares = np.take_along_axis(np.broadcast_to(share, values.shape), order, -1)
    through = shares.cumsum(-1)
    # Pooling in another order leaves equal groups a rounding error apart.
    starts = np.diff(ordered, prepend=-np.inf) > 1e-10
    ends = np.roll(starts, -1, axis=-1)
    below = np.maximum.accumulate(np.where(starts, through - shares, 0), axis=-1)
    above = np.minimum.accumulate(np.where(ends, through, np.inf)[..., ::-1], axis=-1)[..., ::-1]
    back = np.argsort(order, axis=-1)
    return np.take_along_axis(below, back, -1), np.take_along_axis(above, back, -1)
