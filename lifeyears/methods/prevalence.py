"""Prevalence in a life table's intervals, from a survey's or a table's age bands."""

import numpy as np
from scipy.special import betaincinv

from lifeyears.methods import Array

AGE_BANDS = np.arange(0.0, 85, 5)


def bands_of_intervals(ages: Array, bands: Array, weight: Array) -> Array:
    """A 0/1 matrix, bands × intervals, of the bands that each interval's prevalence pools.

    An interval whose bands hold nobody borrows the nearest younger band, or failing that, older.
    """
    band_ends, ends = np.append(bands[1:], np.inf), np.append(ages[1:], np.inf)
    pooled = (bands[:, None] < ends) & (band_ends[:, None] > ages)
    peopled = np.flatnonzero(weight > 0)
    for interval in np.flatnonzero(weight @ pooled == 0):
        younger = peopled[peopled < pooled[:, interval].argmax()]
        pooled[younger[-1] if len(younger) else peopled[0], interval] = True
    return pooled.astype(float)


def years_shared(ages: Array, bands: Array, end: float | None = None) -> Array:
    """The years of age, bands × intervals, that any bands have in common with each interval.

    The first band also covers any younger ages. The open interval runs to `end`; by default the
    oldest years, which are open in both, count as five.
    """
    ends = np.append(ages[1:], end or max(ages[-1], bands[-1]) + 5)
    edges = np.array([0, *bands[1:], np.inf])[:, None]
    shared: Array = np.minimum(edges[1:], ends) - np.maximum(edges[:-1], ages)
    return shared.clip(min=0)


def shares(part: Array, whole: Array) -> Array:
    """Shares in the full sample, which comes first, and in each replicate.

    A cell that a replicate leaves empty keeps its full-sample value.
    """
    found = np.broadcast_to(part[0] / whole[0], part.shape).copy()
    np.divide(part, whole, out=found, where=whole > 0)
    # Sums taken in another order can pass 0 or 1 in their last digit. Only a negative replicate
    # weight takes a share further, and the variance needs that as it is.
    clipped = found.clip(0, 1)
    return np.where(abs(found - clipped) < 1e-9, clipped, found)


def draws_from_errors(share: Array, standard_error: Array, quantiles: Array) -> Array:
    """Beta draws with the given means and deviations, with one quantile for all cells of a draw.

    A share of 0 or 1, or with no error, stays put.
    """
    varies = (standard_error > 0) & (share > 0) & (share < 1)
    mean = share[varies]
    size = mean * (1 - mean) / standard_error[varies] ** 2 - 1
    draws = np.repeat(share[None], len(quantiles), axis=0)
    draws[:, varies] = betaincinv(mean * size, (1 - mean) * size, quantiles[:, None])
    return draws
