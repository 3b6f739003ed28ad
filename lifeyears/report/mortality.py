"""Avoidable mortality: how much of its potential life each place realizes."""

from lifeyears.report.figures import (
    ANALYSIS,
    BOUNDS,
    PLACE_NAME,
    SEX,
    YEAR,
    Field,
    Picker,
    Section,
)
from lifeyears.report.geography import map_and_ranking
from lifeyears.report.marts import Marts

MEANING = (
    "RePLY is the share of their potential years of life that people live, where the potential is "
    "set by the lowest risk of dying found in any of the places at each age. RCPLY asks the same "
    "against the lowest risks reached with no more resources than the place has."
)
_MEASURE = Picker("measure", "Measure", {"reply": "RePLY", "rcply": "RCPLY"})
_SHARE = "Potential life years realized (%)"


def section(marts: Marts) -> Section | None:
    places = marts.rows("realization", most=50_000)
    if places.frame.empty:
        return None
    scores = marts.rows("scores", most=100_000)
    fields = [PLACE_NAME, Field("year", "Year", "d"), Field("estimate", "Realized", ".1%", BOUNDS)]
    figures = map_and_ranking(
        "Potential life realized", scores, [ANALYSIS, _MEASURE, YEAR, SEX], fields, (_SHARE, ".0%")
    )
    return Section("mortality", "Avoidable mortality", MEANING, [], {}, figures)
