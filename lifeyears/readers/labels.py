"""Ages, sexes and years, from the labels that people and publishers give them."""

import re
from collections.abc import Callable
from typing import TypeVar

import pandas as pd

from lifeyears.notes import Notes
from lifeyears.problems import InputError, counted, listed
from lifeyears.readers.ages import age_band_of, fitted_together, is_all_ages
from lifeyears.readers.table import plain

Meaning = TypeVar("Meaning")

__all__ = ["age_band_of", "age_bands", "period_of", "sex_of", "sexes", "year_of", "years"]

# Spanish H and M are left out: their M is a woman.
_SEXES = {
    "female": "f|fem|females?|fmle|w|wom[ae]n|girls?|mujer(es)?|fem[ei]nino|femmes?|feminin"
    "|mulher(es)?|weiblich|frauen",
    "male": "m|males?|mle|m[ae]n|boys?|hombres?|varon(es)?|masculino?|hommes?|homem|homens"
    "|mannlich|manner",
    "both": "b|t|mf|both(sex(es)?|genders)?(combined)?|btsx|total|all(sexes|persons|people)?"
    "|persons?|people|combined|males?(and)?females?|ambos(sexos)?|ensemble|insgesamt",
}


def sex_of(label: str) -> str | None:
    """The sex that a word names, also after its code (`1. Male`). A code alone could be either."""
    word = plain(label).removeprefix("sex").lstrip("0123456789")
    return next((sex for sex, words in _SEXES.items() if re.fullmatch(words, word)), None)


def year_of(label: str) -> int | None:
    """A year, or a period's middle rounded down."""
    return sum(period) // 2 if (period := period_of(label)) else None


def period_of(label: str) -> tuple[int, int] | None:
    """The first and the last year that a label names."""
    label = re.sub(r"^([12])[,. ](?=\d{3}$)", r"\1", label.strip())
    label = re.sub(r"^(\d{4})[ _.]((19|20|21)\d\d)$", r"\1-\2", label)  # as R renames 1950-1955
    match = re.fullmatch(r"(\d{4})(?:[.,]0*)?(?: ?(?:[-–—/]|to) ?(\d{4}|\d\d))?", label)
    if not match:
        return None
    first, last = int(match[1]), int(match[2] or match[1])
    if last < 100:
        last = first + (last - first) % 100
        return (first, last) if last - first <= 10 else None
    return first, last


def sexes(labels: pd.Series, file: str) -> pd.Series:
    return labels.map(_meanings(labels, sex_of, file, "sex", "female, male or both"))


def years(labels: pd.Series, file: str) -> pd.Series:
    return labels.map(_meanings(labels, year_of, file, "year", "2019 or 2015-2020")).astype(int)


def age_bands(labels: pd.Series, file: str) -> dict[str, pd.Series]:
    """The columns `age_start` and `age_end`."""
    bands = fitted_together(_meanings(labels, age_band_of, file, "age", "0, 1-4 or 85+"))
    return {
        name: labels.map({label: band[side] for label, band in bands.items()}).astype(float)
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
