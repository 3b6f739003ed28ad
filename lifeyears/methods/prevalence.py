"""Poverty prevalence in a life table's intervals, from a survey's age bands."""

import numpy as np
from scipy.special import betaincinv

from lifeyears.methods import Array

AGE_BANDS = np.arange(0.0, 85, 5)


def bands_of_intervals(ages: Array, weight: Array) -> Array:
    """A 0/1 matrix, bands × intervals, of the bands that each interval's prevalence pools.

    An interval whose bands hold nobody borrows the nearest younger band, or failing that, older.
    """
    band_ends, ends = np.append(AGE_BANDS[1:], np.inf), np.append(ages[1:], np.inf)
    pooled = (AGE_BANDS[:, None] < ends) & (band_ends[:, None] > ages)
    peopled = np.flatnonzero(weight > 0)
    for interval in np.flatnonzero(weight @ pooled == 0):
        younger = peopled[peopled < pooled[:, interval].argmax()]
        pooled[younger[-1] if len(younger) else peopled[0], interval] = True
    return pooled.astype(float)


def years_shared(ages: Array, bands: Array) -> Array:
    """The years of age, bands × intervals, that any bands have in common with each interval.

    The oldest years, which are open in both, count as five.
    """
    last = max(ages[-1], bands[-1]) + 5
    band_ends, ends = np.append(bands[1:], last), np.append(ages[1:], last)
    shared: Array = np.minimum(band_ends[:, None], ends) - np.maximum(bands[:, None], ages)
    return shared.clip(min=0)


def replicate_shares(part: Array, whole: Array) -> Array:
    """Shares in the full sample, which comes first, and in each replicate.

    A cell that a replicate leaves empty keeps its full-sample value.
    """
    shares = np.broadcast_to(part[0] / whole[0], part.shape).copy()
    np.divide(part, whole, out=shares, where=whole > 0)
    # Sums taken in another order can pass 0 or 1 in their last digit.
    return shares.clip(0, 1, out=shares)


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
