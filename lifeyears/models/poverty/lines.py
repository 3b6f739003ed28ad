"""Poverty lines in a survey's own currency and period."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise

import pandas as pd

from lifeyears.contracts.sources import INDICATORS
from lifeyears.models.work import Work
from lifeyears.notes import Notes
from lifeyears.problems import InputError, Problems, listed
from lifeyears.project.poverty import Prices
from lifeyears.project.poverty_line import PovertyLine
from lifeyears.project.survey import DAYS, Survey
from lifeyears.readers.labels.places import country_code

_STEEPEST_FALL, _STEEPEST_JUMP, _CALM = 0.87, 2, 1.2
_FURTHEST_FROM_PPP = 4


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
    _doubt_prices(known, prices, ppp_round, price_year, conversion, work.notes)
    return conversion


def _doubt_prices(
    known: Mapping[tuple[str, int | None], float],
    prices: Prices,
    ppp_round: int,
    price_year: int,
    conversion: float,
    notes: Notes,
) -> None:
    """A new base or a new currency between the round and the survey spoils the conversion."""
    way_out = f"To settle it, give `conversion = {{ {ppp_round} = ... }}`."
    index = sorted(
        (year, value) for (name, year), value in known.items() if name == prices.cpi and year
    )
    steps = [(old, new, after / before) for (old, before), (new, after) in pairwise(index)]
    yearly = [ratio ** (1 / (new - old)) for old, new, ratio in steps]
    for number, (old, new, ratio) in enumerate(steps):
        around = [*yearly[max(number - 1, 0) : number], *yearly[number + 1 : number + 2]]
        is_jump = (
            bool(around)
            and yearly[number] > _STEEPEST_JUMP * max(*around, 1)
            and max(around) < _CALM
        )
        is_used = min(ppp_round, price_year) <= old and new <= max(ppp_round, price_year)
        if is_used and (ratio < _STEEPEST_FALL or is_jump):
            notes.warn(
                "price_break",
                f"The price index of indicators.{prices.cpi} {'jumps' if is_jump else 'falls'} by "
                f"{abs(ratio - 1):.0%} from {old} to {new}, as if it were rebased. Put it on one "
                f"base. {way_out}",
            )
    own = known.get((prices.ppp, price_year))
    if own and not 1 / _FURTHEST_FROM_PPP < conversion / own < _FURTHEST_FROM_PPP:
        notes.warn(
            "price_break",
            f"A dollar of {ppp_round} comes to {conversion:,.4g} in {price_year}, but the PPP of "
            f"that year is {own:,.4g}. The currency may have been redenominated. {way_out}",
        )
