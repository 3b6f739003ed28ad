"""What the places' populations give away: a total among them, or a count in thousands."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from lifeyears.methods import Array
from lifeyears.models.frontier.sample import Sample
from lifeyears.models.frontier.years import years_text
from lifeyears.models.indicators import doubt_populations, fewest_people
from lifeyears.notes import Notes
from lifeyears.readers.labels.places import country_code

_TOTAL = re.compile(
    r"(grand |sub-?)?totals?\b.*|.*\btotal|all( \w+s)?|overall|national|nationwide|world|average",
    re.IGNORECASE,
)
_SHARE_OF_THE_SUM, _YEARS_FROM_THE_MEAN = 0.03, 0.5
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
    """Warn if the indicator `name` gives places far fewer or more people than they can have."""
    found = [
        pd.DataFrame(
            {
                "people": sample.population,
                "fewest": np.fmax(
                    _people(sample, counted) / _TIMES_FEWER,
                    fewest_people(sample.locations, sample.year),
                ),
            },
            sample.locations,
        )
        for sample in years
    ]
    rows = pd.concat(found)
    doubt_populations(name, rows["people"], rows["fewest"].to_numpy(), notes)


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
