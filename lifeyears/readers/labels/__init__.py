"""A file's columns of ages, sexes and years, from the labels in them."""

from collections.abc import Callable, Mapping
from typing import TypeVar

import pandas as pd

from lifeyears.notes import Notes
from lifeyears.problems import InputError, counted, listed
from lifeyears.readers.labels.ages import age_band_of, fitted_together, is_all_ages
from lifeyears.spelling import sex_of, year_of

Meaning = TypeVar("Meaning")


def sexes(labels: pd.Series, file: str) -> pd.Series:
    return mapped(labels, _meanings(labels, sex_of, file, "sex", "female, male or both"))


def years(labels: pd.Series, file: str) -> pd.Series:
    meanings = _meanings(labels, year_of, file, "year", "2019 or 2015-2020")
    return mapped(labels, meanings).astype(int)


def age_bands(labels: pd.Series, file: str) -> dict[str, pd.Series]:
    """The columns `age_start` and `age_end`."""
    bands = fitted_together(_meanings(labels, age_band_of, file, "age", "0, 1-4 or 85+"))
    return {
        name: mapped(labels, {label: band[side] for label, band in bands.items()}).astype(float)
        for side, name in enumerate(("age_start", "age_end"))
    }


def without_all_ages(rows: pd.DataFrame, column: str, file: str, notes: Notes) -> pd.DataFrame:
    """The rows, less those whose age is `Total` or `All ages`."""
    totals = [label for label in rows[column].dropna().unique() if is_all_ages(label)]
    if not totals:
        return rows
    is_total = rows[column].isin(totals)
    notes.add(f"{file}: left out {counted(int(is_total.sum()), 'total row')} for all ages.")
    return rows[~is_total]


def mapped(labels: pd.Series, meanings: Mapping[str, object]) -> pd.Series:
    """`labels.map(meanings)`, without a Python object for each of millions of rows."""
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
