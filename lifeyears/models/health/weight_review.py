"""Weights judged as a reviewer would: the young are mostly well, and the old less so."""

import pandas as pd

from lifeyears.notes import Notes

_CHILDHOOD, _YOUTH, _OLD_AGE = 20, 45, 65
_LOW, _VERY_LOW = 0.5, 0.25


def review_weights(ages: pd.Series, weights: pd.Series, subject: str, notes: Notes) -> None:
    """`ages` are the bands' first ages, of any number of groups."""
    ages, weights = ages[weights.notna()], weights.dropna()
    is_zero = (weights == 0) & (ages < _CHILDHOOD)
    if is_zero.any() and weights.any():
        notes.warn(
            "implausible_weights",
            f"{subject} has a weight of 0, which is death, for children in the bands up to the one "
            f"from age {ages[is_zero].max():g}. If they were not asked, leave the cells blank, or "
            "set `child_weight`.",
        )
    ages, weights = ages[~is_zero], weights[~is_zero]
    young = weights[ages < max(_YOUTH, ages.min() + 1)].mean()
    old = weights[ages >= max(min(_OLD_AGE, ages.max()), ages.min() + 1)].mean()
    if young < _LOW and (old > young or (young < _VERY_LOW and ages.min() < _OLD_AGE)):
        later = f", and {old:.2g} at the oldest" if pd.notna(old) else ""
        notes.warn(
            "implausible_weights",
            f"{subject} has a mean weight of {young:.2g} at its youngest ages{later}, where about "
            "0.9 and falling is usual. Check the scale, and that `prevalence` is the share in ill "
            "health while a weight of 1 is full health.",
        )
    elif weights.min() > 0.99 and old < young:  # Shares that were divided by 100 once more.
        notes.warn(
            "implausible_weights",
            f"{subject} has no weight below {weights.min():.4f}, so hardly anybody is unwell at "
            "any age. Check that shares were not taken for percent.",
        )
