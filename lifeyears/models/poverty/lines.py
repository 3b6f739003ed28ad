"""Poverty lines in a survey's own currency and period."""

from dataclasses import dataclass

import pandas as pd

from lifeyears.contracts.sources import INDICATORS
from lifeyears.models.work import Work
from lifeyears.notes import Notes
from lifeyears.problems import InputError, Problems, listed
from lifeyears.project.poverty import Prices
from lifeyears.project.poverty_line import PovertyLine
from lifeyears.project.survey import DAYS, Survey
from lifeyears.readers.labels.places import country_code


@dataclass(frozen=True)
class LocalLine:
    text: str
    amount: float | None = None
    """Per person and period. The national line has none: each person carries their own."""
    of_median: float = 0
    is_per_head: bool = False
    """Whether it ignores the survey's equivalence scale, as a dollar line does."""
    is_flag: bool = False
    """Whether the survey says only who is poor, and not by how much."""


def survey_location(survey: Survey) -> str:
    return (survey.countries and country_code(survey.location)) or survey.location


def given_lines(survey: Survey, lines: list[PovertyLine], notes: Notes) -> list[PovertyLine]:
    for line in lines:
        if lacking := survey.lacks(line):
            notes.add(f'The line "{line.text}" was skipped: the survey has no {lacking}.')
    return [line for line in lines if not survey.lacks(line)]


def local_lines(
    survey: Survey,
    lines: list[PovertyLine],
    prices: Prices | None,
    work: Work,
) -> list[LocalLine]:
    """The lines that a survey can give."""
    local, problems, notes = [], Problems(), work.notes
    for line in given_lines(survey, lines, notes):
        if line.kind == "dollar" and survey.welfare:
            with problems.gather():
                daily = line.dollars * _conversion(survey, line.ppp_round, prices, work)
                notes.add(f'The line "{line.text}" is {daily:,.4f} a day in local currency.')
                amount = daily * DAYS[survey.welfare.period]
                local.append(LocalLine(line.text, amount, is_per_head=True))
        elif line.kind == "national" and survey.poor:
            notes.add("`poor` does not say how poor, so the national line has no gap or severity.")
            local.append(LocalLine(line.text, is_flag=True))
        else:
            local.append(LocalLine(line.text, of_median=line.of_median))
    problems.raise_any()
    return local


def _conversion(survey: Survey, ppp_round: int, prices: Prices | None, work: Work) -> float:
    """Local currency per dollar of a round, at the survey's prices."""
    if ppp_round in survey.conversion or prices is None:
        return survey.conversion[ppp_round]
    given = work.among("indicator", [prices.cpi, prices.ppp])
    indicators = given.read(INDICATORS, location=survey_location(survey))
    known = {
        (indicator, None if pd.isna(year) else year): value
        for indicator, year, value in indicators[["indicator", "year", "value"]].to_numpy()
        if value > 0
    }
    price_year, missing = survey.price_year or survey.year, []

    def price(kind: str, indicator: str, year: int) -> float:
        value = known.get((indicator, year)) or known.get((indicator, None))
        if not value:
            missing.append(
                f"no {kind} for {survey_location(survey)} in {year} (indicators.{indicator})"
            )
        return float(value or 1)

    conversion = price("PPP", prices.ppp, ppp_round)
    if price_year != ppp_round:
        conversion *= price("CPI", prices.cpi, price_year) / price("CPI", prices.cpi, ppp_round)
    if missing:
        raise InputError(
            f"there is {listed(missing)}. Give the local currency per {ppp_round} dollar, at "
            f"{price_year} prices, as `conversion = {{ {ppp_round} = ... }}`."
        )
    return conversion
