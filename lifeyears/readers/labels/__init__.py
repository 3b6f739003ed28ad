"""A file's columns of ages, sexes and years, from the labels in them."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import TypeVar

import pandas as pd

from lifeyears.notes import Notes
from lifeyears.problems import InputError, counted, listed
from lifeyears.readers.labels import ages
from lifeyears.spelling import sexes_of, year_of

Meaning = TypeVar("Meaning")

HIGHEST_BAND_CODE = 25
_MANY_UNKNOWN = 0.02
"""The share of deaths at an unknown age that adds about a fifth of a year to life expectancy."""


def sexes(labels: pd.Series, file: str) -> pd.Series:
    read = sexes_of(labels.dropna().unique()).get
    return mapped(labels, _meanings(labels, read, file, "sex", "female, male or both"))


def years(labels: pd.Series, file: str) -> pd.Series:
    meanings = _meanings(labels, year_of, file, "year", "2019 or 2015-2020")
    return mapped(labels, meanings).astype(int)


def age_bands(
    labels: pd.Series, file: str, within: Sequence[pd.Series] = ()
) -> dict[str, pd.Series]:
    """The columns `age_start` and `age_end`.

    Eurostat's `Y_OPEN` starts after the oldest other band among the rows that share `within`.
    """

    def band_of(label: str) -> ages.Band | None:
        return (math.nan, math.inf) if ages.is_the_rest(label) else ages.age_band_of(label)

    bands = ages.fitted_together(_meanings(labels, band_of, file, "age", "0, 1-4 or 85+"))
    start, end = (
        mapped(labels, {label: band[side] for label, band in bands.items()}).astype(float)
        for side in (0, 1)
    )
    if any(map(ages.is_the_rest, bands)):
        reached = end.fillna(start + 1).where(end != math.inf)
        groups = list(within) or [pd.Series(0, labels.index)]
        start = start.fillna(reached.groupby(groups, dropna=False).transform("max")).fillna(0)
    return {"age_start": start, "age_end": end}


def doubt_band_numbers(starts: pd.Series, ends: pd.Series, file: str, notes: Notes) -> None:
    """Warn if a table that should reach old age has the bare ages 1, 2, 3 and so on, up to few."""
    found = sorted(starts.unique())
    if len(found) > 2 and ends.isna().all() and found[0] <= 2 and found[-1] <= HIGHEST_BAND_CODE:
        notes.warn(
            "ages_are_codes",
            f"The ages in {file} run only from {found[0]:g} to {found[-1]:g}. If those are codes "
            "for bands, give each band's first age in years.",
        )


def without_all_ages(rows: pd.DataFrame, column: str, file: str, notes: Notes) -> pd.DataFrame:
    """The rows, less those whose age is `Total` or `All ages`."""
    totals = [label for label in rows[column].dropna().unique() if ages.is_all_ages(label)]
    if not totals:
        return rows
    is_total = rows[column].isin(totals)
    notes.add(f"{file}: left out {counted(int(is_total.sum()), 'total row')} for all ages.")
    return rows[~is_total]


def without_unknown_ages(rows: pd.DataFrame, column: str, file: str, notes: Notes) -> pd.DataFrame:
    """The rows, less those whose age is `Not stated` or a code such as 999."""
    unknown = [label for label in rows[column].dropna().unique() if ages.is_unknown_age(label)]
    if not unknown:
        return rows
    is_unknown = rows[column].isin(unknown)
    sentence = (
        f"{file}: left out {counted(int(is_unknown.sum()), 'row')} of unknown age "
        f"({listed(unknown)})"
    )
    if "deaths" in rows and (deaths := rows.loc[is_unknown, "deaths"].sum()) > 0:
        share = deaths / rows["deaths"].sum()
        notes.warn(
            "unknown_ages",
            f"{sentence}, with {deaths:,.0f} deaths, or {share:.1%} of all. Death rates are too "
            "low by about that share.",
            only_if=share > _MANY_UNKNOWN,
        )
    else:
        notes.add(f"{sentence}.")
    return rows[~is_unknown]


def mapped(labels: pd.Series, meanings: Mapping[str, object]) -> pd.Series:
    """`labels.map(meanings)`, without a Python object for each of millions of rows."""
    if labels.dtype == "category":
        meant = labels.cat.categories.to_series().map(meanings)
        meant = meant.astype("category") if meant.dtype == "str" else meant
        return pd.Series(meant.array.take(labels.cat.codes, allow_fill=True), labels.index)
    codes, distinct = pd.factorize(labels, use_na_sentinel=False)
    return pd.Series(distinct).map(meanings).take(codes).set_axis(labels.index)


def _meanings(
    labels: pd.Series, read: Callable[[str], Meaning | None], file: str, what: str, example: str
) -> dict[str, Meaning]:
    if blank := int(labels.isna().sum()):
        raise InputError(
            f"{file} has {counted(blank, 'row')} with no {what}, the first at data row "
            f"{labels.index[labels.isna()][0] + 1}. Fill it in, or delete the row."
        )
    found = {label: read(label) for label in labels.unique()}
    if unknown := [label for label, meaning in found.items() if meaning is None]:
        raise InputError(
            f"{file} has {counted(int(labels.isin(unknown).sum()), 'row')} whose {what} is "
            f"{listed(map(repr, unknown))}, which is not understood. Write it as {example}."
        )
    return {label: meaning for label, meaning in found.items() if meaning is not None}
