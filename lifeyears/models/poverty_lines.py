"""Poverty lines in a survey's own currency and period."""

import pandas as pd

from lifeyears.notes import Notes
from lifeyears.problems import InputError, Problems
from lifeyears.project.poverty import Prices
from lifeyears.project.poverty_line import PovertyLine
from lifeyears.project.survey import DAYS, Survey
from lifeyears.readers.places import country_code


def survey_location(survey: Survey) -> str:
    return (survey.countries and country_code(survey.location)) or survey.location


def local_lines(
    survey: Survey,
    lines: list[PovertyLine],
    prices: Prices | None,
    indicators: pd.DataFrame,
    notes: Notes,
) -> pd.DataFrame:
    """The lines that a survey can give, with each dollar line's `amount` per person and period."""
    rows: list[tuple[str, str, float]] = []
    problems = Problems()
    for line in lines:
        if lacking := survey.lacks(line):
            notes.add(f'The line "{line.text}" was skipped: the survey has no {lacking}.')
        elif line.kind == "dollar" and survey.welfare:
            with problems.gather():
                daily = line.dollars * _conversion(survey, line.ppp_round, prices, indicators)
                notes.add(f'The line "{line.text}" is {daily:,.4f} a day in local currency.')
                rows.append((line.text, line.kind, daily * DAYS[survey.welfare.period]))
        else:
            rows.append((line.text, line.kind, float("nan")))
    problems.raise_any()
    table = pd.DataFrame(rows, columns=["poverty_line", "kind", "amount"])
    return table.astype({"poverty_line": "str", "kind": "str", "amount": float})


def _conversion(
    survey: Survey, ppp_round: int, prices: Prices | None, indicators: pd.DataFrame
) -> float:
    """Local currency per dollar of a round, at the survey's prices."""
    if ppp_round in survey.conversion or prices is None:
        return survey.conversion[ppp_round]
    location = survey_location(survey)
    own = indicators[(indicators["location"] == location) & (indicators["value"] > 0)]

    def price(kind: str, indicator: str, year: int) -> float:
        found = own[(own["indicator"] == indicator) & (own["year"].fillna(year) == year)]
        if found.empty:
            raise InputError(
                f"indicators.{indicator} has no {kind} for {location} in {year}. Give the local "
                f"currency per {ppp_round} dollar as conversion = {{ {ppp_round} = ... }}."
            )
        return float(found["value"].iloc[0])

    ppp, price_year = price("PPP", prices.ppp, ppp_round), survey.price_year or survey.year
    if price_year == ppp_round:
        return ppp
    return ppp * price("CPI", prices.cpi, price_year) / price("CPI", prices.cpi, ppp_round)
