"""Poverty prevalence in a life table's intervals, from weighted totals in five-year bands."""

import numpy as np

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


def replicate_shares(part: Array, whole: Array, full_sample: Array) -> Array:
    """Shares in each replicate. A cell that a replicate leaves empty keeps `full_sample`."""
    return np.divide(
        part, whole, out=np.broadcast_to(full_sample, part.shape).copy(), where=whole > 0
    )
