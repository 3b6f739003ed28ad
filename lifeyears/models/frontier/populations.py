"""What the places' populations give away: a total among them, or a count in thousands."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from lifeyears.methods import Array
from lifeyears.models.frontier.sample import Sample
from lifeyears.models.frontier.years import years_text
from lifeyears.notes import Notes
from lifeyears.problems import listed
from lifeyears.readers.labels.places import country_code

_TOTAL = re.compile(
    r"(grand |sub-?)?totals?\b.*|.*\btotal|all( \w+s)?|overall|national|nationwide|world|average",
    re.IGNORECASE,
)
_SHARE_OF_THE_SUM, _YEARS_FROM_THE_MEAN = 0.03, 0.5
# The World Bank gives each of these over six million people in every year since 1960.
_LARGE_COUNTRIES = """AFG ARG AUS AUT BEL BGD BGR BLR BRA CAN CHL CHN COD COL CUB CZE DEU DZA EGY
ESP ETH FRA GBR GHA GRC HUN IDN IND IRN IRQ ITA JPN KAZ KEN KOR LKA MAR MEX MMR MOZ MYS NGA NLD
NPL PAK PER PHL POL PRK PRT ROU RUS SDN SRB SWE THA TUR TZA UGA UKR USA UZB VEN VNM ZAF"""
_FEWEST_IN_A_LARGE_COUNTRY, _SINCE = 2_000_000, 1950
_TIMES_FEWER = 200


def note_totals(years: Sequence[Sample], counted: pd.Series, notes: Notes) -> None:
    """`counted` is the population in the life tables' own counts, by year and location."""
    found: dict[tuple[str, str], list[int]] = {}
    for sample in years:
        people = (
            _people(sample, counted) if np.isnan(sample.population).all() else sample.population
        )
        signs = dict.fromkeys(filter(_TOTAL.fullmatch, sample.locations), "its name says so")
        if (place := _sum_of_the_others(sample, np.nan_to_num(people))) is not None:
            signs[sample.locations[place]] = (
                "its population is the sum of theirs, and its life expectancy their mean"
            )
        for sign in signs.items():
            found.setdefault(sign, []).append(sample.year)
    for (location, reason), when in found.items():
        notes.warn(
            "total_among_parts",
            f"For {years_text(when)}, it looks like the total of other places: {reason}. It counts "
            "as one more place, and can be a peer. If it is a total, name it in `exclude`.",
            location,
        )


def note_thousands(name: str, years: Sequence[Sample], counted: pd.Series, notes: Notes) -> None:
    """Warn if the indicator `name` gives places far fewer people than they are known to have."""
    too_few: dict[str, float] = {}
    for sample in years:
        is_large = sample.locations.isin(_LARGE_COUNTRIES.split()) & (sample.year >= _SINCE)
        least = np.fmax(
            _people(sample, counted) / _TIMES_FEWER, is_large * _FEWEST_IN_A_LARGE_COUNTRY
        )
        is_low = sample.population < least
        too_few |= dict(zip(sample.locations[is_low], sample.population[is_low], strict=True))
    if too_few:
        places = listed((f"{place} {people:,.0f}" for place, people in too_few.items()), 3)
        notes.warn(
            "population_in_thousands",
            f"{name} gives {places}: far fewer people than live there. If it is in thousands, "
            "`min_population` bars the wrong places and the pooled populations are too small. "
            "Multiply it out.",
        )


def _people(sample: Sample, counted: pd.Series) -> Array:
    return counted[sample.year].reindex(sample.locations).to_numpy(float)


def _sum_of_the_others(sample: Sample, people: Array) -> int | None:
    largest = int(people.argmax())
    others = np.where(np.arange(len(people)) == largest, 0, people)
    if np.count_nonzero(others) < 2 or abs(others.sum() / people[largest] - 1) > _SHARE_OF_THE_SUM:
        return None
    if all(country_code(each) == each for each in sample.locations):
        return None  # One country can be as large as some others together, and is no total.
    expectancy = sample.tables.life_expectancy[..., 0].mean(axis=0)
    mean = np.average(expectancy, weights=others)
    room = max(
        _YEARS_FROM_THE_MEAN, np.sqrt(np.average((expectancy - mean) ** 2, weights=others)) / 2
    )
    return largest if abs(expectancy[largest] - mean) < room else None
