"""Ages, sexes and years, from the labels that people and publishers give them."""

import math
import re
from collections.abc import Callable
from typing import TypeVar

import pandas as pd

from lifeyears.problems import InputError, counted, listed
from lifeyears.readers.table import plain

Meaning = TypeVar("Meaning")

_SEXES = {
    "female": ("female", "females", "f", "fmle", "woman", "women"),
    "male": ("male", "males", "m", "mle", "man", "men"),
    "both": ("both", "bothsexes", "btsx", "total", "all", "persons"),
}


def sex_of(label: str) -> str | None:
    word = plain(label).removeprefix("sex")
    return next((sex for sex, words in _SEXES.items() if word in words), None)


def age_band_of(label: str) -> tuple[float, float] | None:
    """A band's first age, and the next band's: infinite when open, NaN when the label is silent."""
    text = re.sub(r"agegroup_|age|years?|\s", "", label.casefold())
    if match := re.fullmatch(r"(\d+)(?:\.0*)?", text):
        return int(match[1]), math.nan
    if match := re.fullmatch(r"(?:<|lt|under)(\d+)", text):
        return 0, int(match[1])
    if match := re.fullmatch(r"(\d+)(?:\+|plus)", text):
        return int(match[1]), math.inf
    if (match := re.fullmatch(r"(\d+)(?:-|–|to)(\d+)", text)) and int(match[1]) <= int(match[2]):
        return int(match[1]), int(match[2]) + 1
    return None


def year_of(label: str) -> int | None:
    """A year, or a period's middle rounded down."""
    if match := re.fullmatch(r"(\d{4})(?:\.0*)?(?: ?[-–] ?(\d{4}))?", label):
        return (int(match[1]) + int(match[2] or match[1])) // 2
    return None


def sexes(labels: pd.Series, file: str) -> pd.Series:
    return labels.map(_meanings(labels, sex_of, file, "sex", "female, male or both"))


def years(labels: pd.Series, file: str) -> pd.Series:
    return labels.map(_meanings(labels, year_of, file, "year", "2019 or 2015-2020")).astype(int)


def age_bands(labels: pd.Series, file: str) -> dict[str, pd.Series]:
    """The columns `age_start` and `age_end`."""
    bands = _meanings(labels, age_band_of, file, "age", "0, 1-4 or 85+")
    return {
        name: labels.map({label: band[side] for label, band in bands.items()}).astype(float)
        for side, name in enumerate(("age_start", "age_end"))
    }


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
