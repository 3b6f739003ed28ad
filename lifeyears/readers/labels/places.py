"""Countries by code or name. A match is exact or there is none: Niger never becomes Nigeria."""

import gettext
import re
from collections.abc import Iterable, Mapping
from functools import cache

import pandas as pd
import pycountry

from lifeyears.notes import Notes
from lifeyears.problems import InputError, listed
from lifeyears.readers.labels import mapped, place_names
from lifeyears.spelling import plain, unmarked

_IN_FULL = {"st": "saint", "rep": "republic", "dem": "democratic", "fed": "federated"}
_IN_FULL |= {"sts": "states", "the": "", "of": "", "and": ""}


def country_code(label: str) -> str | None:
    """The ISO3 code for an ISO 3166 code, an M49 code or a country's name."""
    label = label.strip()
    if label.isdigit():
        return _codes().get(label.zfill(3))
    # "Sur" and "Nor" are words; SUR and nor are codes.
    if (label.isupper() or label.islower()) and (code := _codes().get(label.upper())):
        return code
    return country_named(label)


def country_named(name: str) -> str | None:
    """The ISO3 code for a country's name, in any publisher's spelling."""
    name = re.sub(r"(?i) *\((until|since|from|under) [^()]*\)$", "", unmarked(name))
    return _names().get(plain(name)) or _names().get(_words(name))


def country_in_any_language(name: str) -> str | None:
    """The same, also in French, German, Italian, Portuguese or Spanish."""
    return country_named(name) or _translations().get(plain(unmarked(name)))


def place_name(location: str) -> str:
    if location.isupper() and (country := pycountry.countries.get(alpha_3=location)):
        return str(getattr(country, "common_name", country.name))
    return place_names.BEYOND_ISO.get(location, location)


def is_aggregate(label: str) -> bool:
    """Whether a label is a publisher's name or code for a group of countries."""
    return not country_code(label) and bool(
        label in place_names.WORLD_BANK_AGGREGATES
        or re.fullmatch(r"9\d\d|(UN|WHO|UNDP)_\w+", label)
        or re.fullmatch(place_names.AGGREGATE_NAME, label.casefold())
    )


def aggregates_among(locations: Iterable[str]) -> pd.DataFrame:
    """The totals in a list of places. Among provinces, "South Asia" may be just another."""
    found = list(locations)
    has_countries = any(map(country_code, found))
    groups = [
        each
        for each in found
        if (has_countries and is_aggregate(each)) or (len(found) > 1 and plain(each) == "total")
    ]
    return pd.DataFrame({"location": pd.array(groups, "str"), "is_aggregate": True})


def locate(
    labels: pd.Series, file: str, notes: Notes, *, countries: bool, is_foreign: bool = False
) -> pd.Series:
    """Each label's ISO3 code, or the label itself where it names no country.

    Under a header that `is_foreign`, even one or two countries may be named in another language.
    """
    if labels.isna().any():
        row = labels.index[labels.isna()][0] + 1
        raise InputError(
            f"{file} has no location in data row {row}. Fill it in, or delete the row."
        )
    if not countries:
        return labels
    codes = {label: country_code(label) for label in labels.unique()}
    # One such name proves nothing: Granada is a province of Spain, and Spanish for Grenada.
    translated = {label: code or country_in_any_language(label) for label, code in codes.items()}
    are_all = is_foreign and all(translated.values()) and "granada" not in map(plain, codes)
    if are_all or sum(map(bool, translated.values())) > max(2, 0.6 * len(codes)):
        codes = translated
    for label in [label for label in codes if plain(label) == "micronesia"]:
        if list(codes.values()).count("FSM") > 1:
            codes[label] = None
        else:
            notes.add("Micronesia was taken as the Federated States, not the region.", "FSM")
    located = {label: code or label for label, code in codes.items()}
    warn_of_mixed_places(located, f"{file} mixes", notes)
    return mapped(labels, located)


def warn_of_mixed_places(located: Mapping[str, str], subject: str, notes: Notes) -> None:
    """Warn where only some labels are countries, since a province may have passed for one."""
    matched = {label: each for label, each in located.items() if country_code(each) == each}
    others = [label for label in located if label not in matched]
    # Totals belong among countries. Beside a single one, "Central America" may be a province.
    others = [label for label in others if len(matched) < 2 or not is_aggregate(label)]
    if matched and others:
        pairs = (f"{label} as {code}" for label, code in matched.items())
        notes.warn(
            "mixed_places",
            f"{subject} countries ({listed(pairs)}) with places kept as written "
            f"({listed(others, 50)}). If none is a country, set countries = false.",
            # A list of the world's countries often has a few that are gone, or are disputed.
            only_if=len(matched) < 50 or len(others) > 0.05 * len(matched),
        )


def _words(name: str) -> str:
    """A name's words in a fixed order, so that "Korea, Rep." equals "Republic of Korea"."""
    words = (_IN_FULL.get(word, word) for word in map(plain, re.split(r"[\s,()_&/-]+", name)))
    return " ".join(sorted(filter(None, words)))


@cache
def _codes() -> dict[str, str]:
    codes = place_names.OTHER_CODES | {code: code for code in place_names.BEYOND_ISO}
    for country in pycountry.countries:
        codes |= dict.fromkeys((country.alpha_2, country.alpha_3, country.numeric), country.alpha_3)
    return codes


@cache
def _names() -> dict[str, str]:
    names = [(name, code) for code, name in place_names.BEYOND_ISO.items()]
    names += [(name, code) for code, each in place_names.SPELLINGS.items() for name in each]
    for country in pycountry.countries:
        for kind in ("name", "common_name", "official_name"):
            if name := getattr(country, kind, None):
                names.append((name, country.alpha_3))
    return {key(name): code for name, code in names for key in (plain, _words)}


@cache
def _translations() -> dict[str, str]:
    names = {}
    for language in ("de", "es", "fr", "it", "pt", "pt_BR"):
        words = gettext.translation("iso3166-1", pycountry.LOCALES_DIR, [language], fallback=True)
        for country in pycountry.countries:
            for kind in ("name", "common_name", "official_name"):
                if name := getattr(country, kind, None):
                    names[plain(words.gettext(name))] = country.alpha_3
    return names
