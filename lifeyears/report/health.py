"""Health-adjusted life expectancy, and its inequality between groups."""

from lifeyears.report import theme
from lifeyears.report.figures import ANALYSIS, BOUNDS, Field, Figure, Picker, Section
from lifeyears.report.marts import Marts

MEANING = (
    "Health-adjusted life expectancy (HALE) counts each year of life by its quality, from 1 in "
    "full health down to 0. A year at 0.8 counts as 0.8 years."
)


def section(marts: Marts) -> Section | None:
    groups = marts.rows("groups")
    if groups.frame.empty:
        return None
    pickers = [ANALYSIS, Picker("distribution", "Groups"), Picker("area", "Stratum", is_quiet=True)]
    fields = [Field("subgroup", "Group"), Field("estimate", "HALE (years)", ".1f", BOUNDS)]
    chart = theme.dots("subgroup", "HALE (years)")
    figures = [
        Figure("hale", "HALE by group", "", groups, pickers, fields, chart, rank_by="estimate"),
        Figure("hale-table", "Every group", "", groups, pickers, fields),
    ]
    return Section("health", "Healthy life", MEANING, [], {}, figures)
