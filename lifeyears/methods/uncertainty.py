"""Random streams, draws of mortality, and the intervals that draws give."""

import hashlib

import numpy as np
from scipy.special import expit, logit

from lifeyears.methods import Array

NORMAL_975 = 1.959963984540054


def stream(seed: int, *names: object) -> np.random.Generator:
    """A generator that depends on the seed and the names alone, not on what else is drawn."""
    key = hashlib.sha256("\0".join(map(str, (seed, *names))).encode()).digest()
    return np.random.default_rng(int.from_bytes(key))


def interval(draws: Array) -> dict[str, Array]:
    """The standard error and the 95% interval along the first axis, over the defined draws."""
    # np.nanquantile loops over the cells in Python. Sorting puts the undefined draws last.
    ordered = np.sort(np.moveaxis(draws, 0, -1))
    defined = ~np.isnan(ordered)
    last = np.maximum(defined.sum(-1, keepdims=True) - 1, 0)
    position = last * np.array([0.025, 0.975])
    below, above = (
        np.take_along_axis(ordered, side(position).astype(int), -1) for side in (np.floor, np.ceil)
    )
    # np.nanstd warns in a way that cannot be silenced for one thread alone.
    with np.errstate(all="ignore"):
        lower, upper = np.moveaxis(below + (above - below) * (position % 1), -1, 0)
        mean = ordered.sum(-1, where=defined, keepdims=True) / (last + 1)
        deviations = np.where(defined, ordered - mean, 0)
        error = np.sqrt(np.vecdot(deviations, deviations) / last[..., 0])
    return {"standard_error": error, "lower": lower, "upper": upper}


def rates_from_counts(
    deaths: Array, population: Array, draws: int, random: np.random.Generator
) -> Array:
    """Death rates from Poisson deaths; gamma in the open interval, which must not draw zero."""
    closed = random.poisson(deaths[..., :-1], (draws, *deaths[..., :-1].shape))
    last = random.gamma(deaths[..., -1:], size=(draws, *deaths[..., -1:].shape))
    return np.concatenate([closed, last], axis=-1) / np.where(population > 0, population, np.inf)


def within_bounds(
    central: Array, lower: Array, upper: Array, deviates: Array, *, is_probability: bool
) -> Array:
    """Draws on the logit of a probability, or the log of a rate, with one deviate for all ages.

    Each side has its own spread, so the draws' 95% interval is the given one. A side whose bound
    is infinitely far on that scale takes the other's spread; with neither, the value stays put.
    """
    scale, unscale = (logit, expit) if is_probability else (np.log, np.exp)
    with np.errstate(divide="ignore", invalid="ignore"):
        centre = scale(central)
        below, above = centre - scale(lower), scale(upper) - centre
    below = np.where(np.isfinite(below), below, np.where(np.isfinite(above), above, 0))
    above = np.where(np.isfinite(above), above, below)
    steps = deviates[..., None] / NORMAL_975
    return unscale(centre + steps * np.where(steps < 0, below, above))
