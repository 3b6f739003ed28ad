"""Poverty-free life expectancy: the years that a newborn can expect out of poverty, and in it."""

from dataclasses import replace

import altair as alt

from lifeyears.report import theme
from lifeyears.report.figures import (
    AGE,
    ANALYSIS,
    BOUNDS,
    BRACKETS,
    HIGHLIGHTED_PLACE,
    LINES,
    PLACE_NAME,
    SEX,
    SHADING,
    YEAR_NUMBER,
    Field,
    Figure,
    Picker,
    Section,
)
from lifeyears.report.geography import map_and_ranking
from lifeyears.report.marts import Marts, Rows
from lifeyears.report.poverty import states
from lifeyears.report.poverty.findings import poverty_findings
from lifeyears.report.poverty.pickers import METHOD, SOURCE, line_picker
from lifeyears.report.thinning import OWN_YEARS, PLACES

MEANING = (
    "Poverty-free life expectancy (PFLE) is the number of years that a newborn would live above "
    "the poverty line, if death rates and poverty at each age stayed as they were measured."
)
_YEARS = [
    Field("estimate", "Years out of poverty", ".1f", BOUNDS),
    Field("years_in_poverty", "Years in poverty", ".1f"),
    Field("life_expectancy", "Life expectancy (years)", ".1f"),
]
_FIELDS = [
    PLACE_NAME,
    YEAR_NUMBER,
    *_YEARS,
    Field("life_table_year", "Life table", "d"),
    Field("basis", "Poverty data"),
    Field("uncertainty", "Interval covers"),
]
_LABEL = Field("label", "Place")
_PARTS = {
    "estimate": ("Out of poverty", theme.SKY),
    "years_in_poverty": ("In poverty", theme.ORANGE),
}
_SPLIT_KEY = "Black lines are 95% intervals of the years out of poverty."


def section(marts: Marts) -> Section | None:
    marts.define("pfle_results")
    pfle, prevalence = marts.rows("pfle", OWN_YEARS), marts.rows("prevalence", OWN_YEARS)
    if pfle.frame.empty and prevalence.frame.empty:
        return None
    lines = {*pfle.frame["poverty_line"], *prevalence.frame["poverty_line"]}
    line = line_picker(lines, compares_places=False)
    shared_line = line_picker(lines, compares_places=pfle.frame["place"].nunique() > 1)
    pickers = [ANALYSIS, METHOD, shared_line, SOURCE, SEX]
    axis = ("Years out of poverty, latest result", theme.PLAIN)
    places = map_and_ranking("Poverty-free life expectancy", pfle, pickers, _FIELDS, axis)
    by_state = marts.rows("pfle_health", OWN_YEARS)
    figures = [
        _years(pfle, pickers),
        states.figure(by_state, shared_line),
        _prevalence(prevalence, line),
        Figure(
            "pfle-by-age",
            "Years out of poverty, from each age",
            "The years left at each age. The gap between the lines is lived in poverty.",
            marts.rows("pfle_by_age", OWN_YEARS, PLACES, digits=6),
            [ANALYSIS, METHOD, line, SOURCE, Picker("survey", "Place and year"), SEX],
            [AGE, *_YEARS],
            theme.years_left("Out of poverty"),
            interval_key=SHADING,
        ),
        *(replace(figure, only={**figure.only, "is_latest": [True]}) for figure in places),
        *_averages(marts.rows("pfle_averages"), pickers),
        _subgroups(marts.rows("pfle_subgroups", OWN_YEARS), line),
        _comparisons(marts.rows("pfle_comparisons"), pickers),
        _sources(marts.rows("pfle_sources", OWN_YEARS), line),
        *_counterfactuals(marts.rows("pfle_counterfactuals", OWN_YEARS), pickers),
        Figure(
            "pfle-table",
            "Poverty-free life expectancy in every place",
            "At birth.",
            pfle,
            pickers,
            _FIELDS,
            interval_key=BRACKETS,
        ),
    ]
    opening, findings = poverty_findings(pfle.frame, marts.settings("pfle"))
    findings += states.findings(by_state.frame, opening)
    return Section("poverty", "Poverty-free life", MEANING, findings, opening, figures)


def _years(pfle: Rows, pickers: list[Picker]) -> Figure:
    return Figure(
        "years-in-poverty",
        "Years out of poverty, and in it",
        "Each bar is a life expectancy. The numbers give its years out of poverty.",
        pfle,
        pickers,
        _FIELDS,
        theme.lives_in_parts(_PARTS),
        rank_by="estimate",
        interval_key=_SPLIT_KEY,
    )


def _prevalence(prevalence: Rows, line: Picker) -> Figure:
    colours = alt.Scale(domain=["Female", "Male"], range=[theme.RED, theme.BLUE])
    sexes = (
        theme.chart()
        .transform_calculate(series="datum.sex == 'female' ? 'Female' : 'Male'")
        .encode(
            theme.x("age_start", theme.AGE_BAND, padding=8),
            alt.Color("series:N", title=None, scale=colours),
        )
    )
    return Figure(
        "prevalence",
        "Poverty by age and sex",
        "The share of each age band that lives below the line. The last band is open.",
        prevalence,
        [Picker("survey", "Survey"), line],
        [
            Field("sex", "Sex"),
            Field("age_start", "From age", "d"),
            Field("estimate", "In poverty", ".1%", BOUNDS),
            Field("sample_size", "People interviewed", ",d"),
        ],
        theme.curve(sexes, theme.y("estimate", "People in poverty (%)", theme.PERCENT, zero=True)),
        interval_key=SHADING,
    )


def _averages(averages: Rows, pickers: list[Picker]) -> list[Figure]:
    weighting = Picker("weighting", "Weight", {"unweighted": "Equal", "population": "Population"})
    return [
        Figure(
            f"pfle-by-{dimension}",
            f"Poverty-free life by {name}",
            "Averages over the places with a result, whose number is in brackets.",
            averages,
            [*pickers, weighting],
            [Field("label", "Group"), *_YEARS],
            theme.lives_in_parts(_PARTS),
            only={"dimension": ["all", dimension]},
            rank_by="estimate",
            interval_key=_SPLIT_KEY,
            is_half=True,
        )
        for dimension, name in (("region", "region"), ("income_group", "income group"))
        if averages.frame["dimension"].eq(dimension).any()
    ]


def _subgroups(subgroups: Rows, line: Picker) -> Figure:
    return Figure(
        "pfle-subgroups",
        "Poverty-free life within a place",
        "A group with no life table of its own takes the place’s. An asterisk marks a sample too "
        "small to trust.",
        subgroups,
        [ANALYSIS, Picker("survey", "Survey"), Picker("dimension", "Groups"), line, SOURCE, SEX],
        [Field("label", "Group"), *_YEARS, Field("sample_size", "People interviewed", ",d")],
        theme.lives_in_parts(_PARTS),
        rank_by="estimate",
        interval_key=_SPLIT_KEY,
    )


def _comparisons(comparisons: Rows, pickers: list[Picker]) -> Figure:
    names = {"life_expectancy": "Life expectancy", "survey_headcount": "Poverty headcount"}
    points = theme.chart().encode(
        theme.chosen_x("indicator_value"), theme.y("pfle", "Years out of poverty")
    )
    few = points.transform_joinaggregate(places="count()").transform_filter(
        "datum.places <= width / 80 && !datum.is_chosen"
    )
    return Figure(
        "pfle-comparisons",
        "Poverty-free life against other indicators",
        "Each dot is a place. The looser the cloud, the more PFLE tells that the indicator does "
        "not.",
        comparisons,
        [*pickers, Picker("indicator", "Indicator", names), HIGHLIGHTED_PLACE],
        [
            PLACE_NAME,
            Field("pfle", "Years out of poverty", ".1f"),
            Field("indicator_value", "Indicator", ",.4~r"),
            Field("pfle_rank", "Rank by PFLE", "~f"),
            Field("indicator_rank", "Rank by the indicator", "~f"),
        ],
        [*theme.labels(few, color=theme.MUTED), *theme.scatter(points)],
    )


def _sources(differences: Rows, line: Picker) -> Figure:
    return Figure(
        "pfle-sources",
        "How much the choice of life tables matters",
        "PFLE at birth by one source less that by another.",
        differences,
        [ANALYSIS, METHOD, line, Picker("sources", "Life tables"), SEX],
        [_LABEL, Field("estimate", "Difference (years)", "+.2f", BOUNDS)],
        theme.changes("label", "Difference in PFLE (years)", "+.2f"),
        interval_key=LINES,
        rank_by="estimate",
    )


def _counterfactuals(gains: Rows, pickers: list[Picker]) -> list[Figure]:
    fields = [
        _LABEL,
        Field("estimate", "Years gained", "+.1f", BOUNDS),
        Field("pfle", "PFLE would be (years)", ".1f"),
    ]
    return [
        Figure(
            f"pfle-with-{swapped}",
            f"If every place had the same {swapped}",
            f"The change in PFLE at birth, with each place’s own {kept}.",
            gains,
            pickers,
            fields,
            theme.changes("label", "Years gained", "+.1f"),
            only={"scenario": [f"{swapped}_of"]},
            rank_by="estimate",
            interval_key=LINES,
            is_half=True,
        )
        for swapped, kept in (("mortality", "poverty"), ("poverty", "mortality"))
    ]
