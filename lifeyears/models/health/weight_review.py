"""Weights judged as a reviewer would: the young are mostly well, and the old less so."""

from collections.abc import Callable

import pandas as pd

from lifeyears.notes import Notes
from lifeyears.percent import stray_shares

_CHILDHOOD, _YOUTH, _OLD_AGE = 20, 45, 65
_LOW, _VERY_LOW, _NEXT_TO_NOTHING = 0.5, 0.25, 0.1
_HARDLY_ANY_ILL, _MANY_ILL = 0.99, 0.8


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
    elif weights.min() > _HARDLY_ANY_ILL and old < young:
        notes.warn(
            "implausible_weights",
            f"{subject} has no weight below {weights.min():.4f}, so hardly anybody is unwell at "
            "any age. Check that shares were not taken for percent.",
        )


def review_series(
    rows: pd.DataFrame, series: pd.Series, name: Callable[[int], str], notes: Notes
) -> None:
    """Warn of one group's weights, or of one weight, in another unit than the rest.

    `rows` have `age_start`, `hrql` and `hrql_se`, in order of age, and `name` takes their index.
    """
    weights = rows["hrql"].mask((rows["hrql"] == 0) & (rows["age_start"] < _CHILDHOOD))
    best = weights.groupby(series).transform("max")
    if best.min() < _NEXT_TO_NOTHING and best.max() > _LOW:
        notes.warn(
            "implausible_weights",
            f"The weights of {name(best.idxmin())} are {best.min():.2g} at most, while others "
            f"reach {best.max():.2g}. Check their scale.",
        )
    worst = weights.groupby(series).transform("min")
    if worst.max() > _HARDLY_ANY_ILL and worst.median() < _MANY_ILL:
        notes.warn(
            "implausible_weights",
            f"The weights of {name(worst.idxmax())} never fall below {worst.max():.4f}, while "
            f"others usually fall to {worst.median():.2g}. Check their scale.",
        )
    if (strays := stray_shares(weights, rows["hrql_se"], series)).size:
        first = strays.index[0]
        notes.warn(
            "implausible_weights",
            f"The weight of {name(first)} at age {rows['age_start'][first]:g} is {strays.iat[0]}. "
            "Check its scale, and that it is no code for a missing value.",
        )
