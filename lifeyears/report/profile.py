"""One place on one page: each of its measures, beside its peers' and its region's."""

import pandas as pd

from lifeyears.report import theme
from lifeyears.report.figures import (
    BOUNDS,
    BRACKETS,
    PLACE,
    SEX,
    YEAR_NUMBER,
    Field,
    Figure,
    Picker,
    Section,
)
from lifeyears.report.health.labels import Expectancy, areas
from lifeyears.report.marts import Marts, Rows
from lifeyears.report.poverty.pickers import line_in_words
from lifeyears.report.thinning import YEARS

MOST_PLACES = 3000
_MEANING = (
    "Every measure that the project has for one place, in its latest year, beside the average of "
    "the places with which it compares."
)
_GROUPS = {
    "peers_mean": ("Peers", theme.ORANGE),
    "income_mean": ("Income group", theme.PURPLE),
    "region_mean": ("Region", theme.GREEN),
    "overall_mean": ("All places", theme.GREY),
}


def section(marts: Marts) -> Section | None:
    marts.define("expectancies", _expectancies(marts))
    lines = marts.frame("poverty_lines")
    names = lines["poverty_line"].map(line_in_words)
    marts.define("line_names", lines.assign(line_name=names).astype("string"))
    for name in ("profile_places", "profile_measures", "profile_comparisons"):
        marts.define(name)
    rows = marts.rows("profile", digits=6)
    if not 0 < rows.frame["place"].nunique() <= MOST_PLACES:
        return None
    table = Figure(
        "place-profile",
        "The place beside others",
        "The other columns are averages that give each place the same weight, in the same year; "
        "for poverty, in each place’s latest. Rank 1 is the highest value.",
        rows,
        [PLACE, SEX],
        [
            Field("measure", "Measure"),
            YEAR_NUMBER,
            Field("estimate", "This place", ".1f", BOUNDS),
            *(Field(column, name, ".1f") for column, (name, _) in _GROUPS.items()),
            Field("standing", "Rank"),
        ],
        interval_key=BRACKETS,
    )
    best_known = rows.frame["place"].value_counts(sort=False).idxmax()
    figures = [table, _trends(marts.rows("profile_trends", YEARS, digits=6))]
    return Section(
        "place", "One place", _MEANING, [], {"place": best_known, "sex": "both"}, figures
    )


def _expectancies(marts: Marts) -> pd.DataFrame:
    """Each stratum of a `[hale]` block: its area, and the name of what the block works out."""
    found, blocks = areas(marts.frame("strata")), marts.settings("hale")
    kinds = (Expectancy.of(blocks.get(it, {}), marts.settings("hrql")) for it in found["analysis"])
    return found.assign(expectancy=[kind.in_full for kind in kinds]).astype("string")


def _trends(rows: Rows) -> Figure:
    groups = {
        it: _GROUPS[it] for it in _GROUPS if it in rows.frame and rows.frame[it].notna().any()
    }
    looks = {"estimate": ("This place", theme.BLUE), **groups}
    lines = theme.series(theme.chart().encode(theme.years()), looks).transform_filter(
        "isValid(datum.value)"
    )
    lines = lines.encode(theme.y("value", "Life expectancy (years)"))
    return Figure(
        "place-trends",
        "Life expectancy over time",
        "Each average is of the places that have a life table in that year.",
        rows,
        [PLACE, SEX, Picker("analysis", "Series", is_quiet=True)],
        [YEAR_NUMBER, *(Field(column, name, ".1f") for column, (name, _) in looks.items())],
        [lines.mark_line(), theme.tipped(lines.mark_point(filled=True, size=24, opacity=1))],
    )
