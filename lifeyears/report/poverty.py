"""Poverty-free life expectancy: the years that a newborn can expect out of poverty, and in it."""

from dataclasses import replace

import altair as alt

from lifeyears.report import theme
from lifeyears.report.figures import ANALYSIS, BOUNDS, SEX, Field, Figure, Picker, Section
from lifeyears.report.geography import map_and_ranking
from lifeyears.report.marts import Marts, Rows
from lifeyears.report.poverty_labels import BASIS, SOURCE, line_picker

MEANING = (
    "Poverty-free life expectancy (PFLE) is the number of years that a newborn would live above "
    "the poverty line, if death rates and poverty at each age stayed as they were measured."
)
_FIELDS = [
    Field("place", "Place"),
    Field("year", "Year", "d"),
    Field("life_expectancy", "Life expectancy", ".1f"),
    Field("estimate", "Years out of poverty", ".1f", BOUNDS),
    Field("in_poverty", "Years in poverty", ".1f"),
]


def section(marts: Marts) -> Section | None:
    pfle, prevalence = marts.rows("pfle"), marts.rows("prevalence")
    if pfle.frame.empty and prevalence.frame.empty:
        return None
    line = line_picker(sorted({*pfle.frame["poverty_line"], *prevalence.frame["poverty_line"]}))
    pickers = [ANALYSIS, line, BASIS, SOURCE, SEX]
    places = map_and_ranking(
        "Poverty-free life expectancy", pfle, pickers, _FIELDS, ("Years out of poverty", ",~f")
    )
    figures = [
        _split(pfle, pickers),
        _prevalence(prevalence, line),
        *(replace(figure, only={**figure.only, "is_latest": [True]}) for figure in places),
    ]
    return Section("poverty", "Poverty-free life", MEANING, [], {}, figures)


def _split(pfle: Rows, pickers: list[Picker]) -> Figure:
    line = theme.chart().encode(theme.ranked("label", "estimate"))
    parts = {"estimate": ("Out of poverty", theme.SKY), "in_poverty": ("In poverty", theme.ORANGE)}
    title = "Life expectancy at birth (years)"
    bars = theme.series(line.mark_bar(size=17), parts).encode(
        theme.x("value", title, zero=True), alt.Order("position:Q")
    )
    intervals = line.mark_rule(color=theme.INK, strokeWidth=2).encode(x="lower:Q", x2="upper:Q")
    return Figure(
        "years-in-poverty",
        "Years out of poverty, and in it",
        "Each bar is a life expectancy. The black line is the 95% interval of the years out of "
        "poverty, where there is one.",
        pfle,
        pickers,
        _FIELDS,
        alt.LayerChart(layer=[theme.tipped(bars), intervals], height=theme.LINE_HEIGHT),
        rank_by="estimate",
    )


def _prevalence(prevalence: Rows, line: Picker) -> Figure:
    title = "People in poverty (%)"
    sexes = (
        theme.chart()
        .transform_calculate(series="datum.sex == 'female' ? 'Female' : 'Male'")
        .encode(
            theme.x("age_start", "Start of age band (years)"),
            alt.Color("series:N", title=None).scale(range=[theme.RED, theme.BLUE]),
        )
    )
    estimates = sexes.encode(theme.y("estimate", title, "~%", zero=True))
    layers = [
        sexes.mark_area(opacity=0.15).encode(y="lower:Q", y2="upper:Q"),
        estimates.mark_line(),
        theme.tipped(estimates.mark_point(filled=True, size=45, opacity=1)),
    ]
    return Figure(
        "prevalence",
        "Poverty by age and sex",
        "The share of each five-year age band below the line, shaded with its 95% interval. The "
        "last band is open.",
        prevalence,
        [Picker("survey", "Survey"), line],
        [
            Field("sex", "Sex"),
            Field("age_start", "From age", "d"),
            Field("estimate", "In poverty", ".1%", BOUNDS),
            Field("sample_size", "People interviewed", ",d"),
        ],
        alt.LayerChart(layer=layers),
    )
