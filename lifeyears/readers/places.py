"""Countries by code or name. A match is exact or there is none: Niger never becomes Nigeria."""

from functools import cache

import pandas as pd
import pycountry

from lifeyears.notes import Notes
from lifeyears.problems import InputError, listed
from lifeyears.readers.table import plain

_BEYOND_ISO = {"XKX": "Kosovo", "CHI": "Channel Islands"}


def country_code(label: str) -> str | None:
    """The ISO3 code for an ISO 3166 code, an M49 code or a country's name."""
    return _countries().get(label.zfill(3) if label.isdigit() else plain(label))


def place_name(location: str) -> str:
    if country := pycountry.countries.get(alpha_3=location):
        return str(getattr(country, "common_name", country.name))
    return _BEYOND_ISO.get(location, location)


def locate(labels: pd.Series, file: str, notes: Notes, *, countries: bool) -> pd.Series:
    """Each label's ISO3 code, or the label itself where it names no country."""
    if labels.isna().any():
        row = labels.index[labels.isna()][0] + 1
        raise InputError(
            f"{file} has no location in data row {row}. Fill it in, or delete the row."
        )
    if not countries:
        return labels
    codes = {label: country_code(label) for label in labels.unique()}
    others = [label for label, code in codes.items() if not code]
    if 0 < len(others) < len(codes):
        matched = [f"{label} as {code}" for label, code in codes.items() if code]
        notes.warn(
            f"{file} mixes countries ({listed(matched)}) with places kept as written "
            f"({listed(others, 50)}). If none is a country, set countries = false."
        )
    return labels.map({label: code or label for label, code in codes.items()})


@cache
def _countries() -> dict[str, str]:
    spellings = {plain(text): code for code, name in _BEYOND_ISO.items() for text in (code, name)}
    for country in pycountry.countries:
        for kind in ("alpha_2", "alpha_3", "numeric", "name", "common_name", "official_name"):
            if text := getattr(country, kind, None):
                spellings[plain(text)] = country.alpha_3
    return spellings
