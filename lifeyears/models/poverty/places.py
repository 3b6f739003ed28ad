"""The places of a `[pfle]` block: its surveys, and the countries with a published headcount."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import pandas as pd

from lifeyears.contracts.provenance import SOURCES
from lifeyears.models.poverty.lines import survey_location
from lifeyears.models.work import Work
from lifeyears.percent import PERCENT, noted_whole
from lifeyears.problems import InputError
from lifeyears.project.survey import Survey
from lifeyears.readers.labels.places import country_code, place_name
from lifeyears.readers.layouts import own_tables
from lifeyears.spelling import plain

FAR_YEARS = 10
"""Data that are further apart are combined with a warning."""


@dataclass(frozen=True)
class Place:
    survey: str
    location: str
    year: int | None
    """None for a headcount that holds for every year."""
    basis: str
    line: str = ""
    headcount: float | None = None
    """The published figure of a place that has no survey."""

    @property
    def has_survey(self) -> bool:
        return self.headcount is None


def survey_places(surveys: Mapping[str, Survey]) -> Iterator[Place]:
    for name, survey in surveys.items():
        basis = (
            "tabulated" if survey.prevalence else "microdata" if survey.has_ages else "headcount"
        )
        yield Place(name, survey_location(survey), survey.year, basis)


def headcount_places(indicator: str, line: str, near: int | None, work: Work) -> Iterator[Place]:
    """Each country with a published headcount: that nearest to a year, or else its latest."""
    own, notes = work.among("indicator", [indicator]), work.notes
    rows = own.query("staging/published_headcounts", year=near)
    if rows.empty:
        raise InputError(f"indicators.{indicator} has no country's headcount for both sexes.")
    lowest, highest = rows["lowest"].iat[0], rows["highest"].iat[0]
    if lowest < 0 or highest > PERCENT:
        raise InputError(
            f"indicators.{indicator} runs from {lowest:g} to {highest:g}, so it is no headcount in "
            "percent. Name another in `headcounts`."
        )
    whole = PERCENT
    layouts = own.read(SOURCES, source=f"indicators.{indicator}")["layout"]
    if set(layouts) == {own_tables.INDICATOR.name}:
        whole = noted_whole([highest], f"indicators.{indicator}", notes, usual=PERCENT)
    notes.add(
        f'PFLE under "{line}" from indicators.{indicator} is an approximation: each country\'s '
        "published headcount stands for every age and both sexes, with no sampling error."
    )
    if len(years := set(rows["year"].dropna().astype(int))) > 1:
        notes.add(
            f"The headcounts of indicators.{indicator} are from {min(years)} to {max(years)}: each "
            "country's nearest to the block's `year`, or else its latest."
        )
    for location, year, value in rows[["location", "year", "value"]].to_numpy(object):
        year = None if pd.isna(year) else int(year)
        yield Place(indicator, location, year, "headcount", line, value / whole)


class Gazetteer:
    """Finds, among the sources' locations, those that a project file or a subgroup names."""

    def __init__(self, locations: pd.DataFrame) -> None:
        self.known = set(locations["location"])
        self._provinces = {
            plain(each): each
            for each in sorted(set(locations["location"][~locations["is_aggregate"]]))
            if country_code(each) != each
        }

    def location(self, label: str) -> str:
        return label if label in self.known else country_code(label) or label

    def of_subgroup(self, country: str, subgroup: str) -> list[str]:
        """The locations whose life table would be the subgroup's own, the likeliest first.

        No country is one: a region coded CAN must not take Canada's.
        """
        labels = (f"{country} / {subgroup}", f"{place_name(country)} / {subgroup}", subgroup)
        return [self._provinces[key] for key in map(plain, labels) if key in self._provinces]
