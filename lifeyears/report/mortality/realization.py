"""Avoidable mortality: how much of its potential life each place realizes, and how equally."""

from lifeyears.report import theme
from lifeyears.report.figures import (
    ANALYSIS,
    BOUNDS,
    HIGHLIGHTED_PLACE,
    PLACE_NAME,
    SEX,
    SHADING,
    YEAR,
    YEAR_NUMBER,
    Field,
    Figure,
    Picker,
    Section,
)
from lifeyears.report.geography import map_and_ranking
from lifeyears.report.marts import Marts, Rows
from lifeyears.report.mortality.findings import mortality_findings
from lifeyears.report.mortality.frontier import deaths_by_age, frontier
from lifeyears.report.thinning import AGES, PLACES, YEARS

MEANING = (
    "Realization of potential life years (RePLY) sets the years that people live against those "
    "that they could, at the lowest death rates found in any of the places. Its conditional form "
    "(RCPLY) takes the lowest rates reached with no more resources than the place has."
)
_MEASURE = Picker("measure", "Measure", {"reply": "RePLY", "rcply": "RCPLY"})
_PICKERS = [ANALYSIS, YEAR, SEX, HIGHLIGHTED_PLACE]
_REALIZED = "Potential life years realized (%)"
_LIFE_EXPECTANCY = theme.x("life_expectancy", "Life expectancy at birth (years)")
_POOREST = "A place with nobody poorer to compare it with has no RCPLY."
_MEANS = [
    PLACE_NAME,
    Field("life_expectancy", "Life expectancy (years)", ".1f"),
    Field("reply", "RePLY", ".1%"),
    Field("rcply", "RCPLY", ".1%"),
]
_FIELDS = [
    *_MEANS,
    Field("aad_wagstaff", "Inequality in age at death", ".3f"),
    Field("reply_wagstaff", "Inequality in RePLY", ".3f"),
    Field("rcply_wagstaff", "Inequality in RCPLY", ".3f"),
]
_SCORE_FIELDS = [
    PLACE_NAME,
    YEAR_NUMBER,
    Field("estimate", "Realized", ".1%", BOUNDS),
]


def section(marts: Marts) -> Section | None:
    places = marts.rows("realization", YEARS)
    if places.frame.empty:
        return None
    scores = marts.rows("scores", YEARS, digits=7)
    figures = [
        _realized(places),
        *map_and_ranking(
            "Potential life realized",
            scores,
            [ANALYSIS, _MEASURE, YEAR, SEX],
            _SCORE_FIELDS,
            (_REALIZED, theme.PERCENT),
        ),
        frontier(marts.rows("frontier", YEARS, AGES, digits=4)),
        *deaths_by_age(marts.rows("deaths", YEARS, PLACES, digits=3)),
        *_inequality(places),
        _trends(scores),
        _regression(marts.rows("regression")),
        Figure(
            "realization-table",
            "Realization in every place",
            f"Inequality is Wagstaff’s index, from 0 to 1. {_POOREST}",
            places,
            [ANALYSIS, YEAR, SEX],
            _FIELDS,
        ),
    ]
    opening, findings = mortality_findings(places.frame, marts.settings("frontier"))
    return Section("mortality", "Avoidable mortality", MEANING, findings, opening, figures)


def _realized(places: Rows) -> Figure:
    looks = {
        "reply": ("RePLY", theme.BLUE),
        "rcply": ("RCPLY (given resources)", theme.ORANGE),
    }
    points = theme.series(theme.chart(), looks).encode(
        _LIFE_EXPECTANCY, theme.y("value", _REALIZED, theme.PERCENT)
    )
    return Figure(
        "realized",
        "Potential life realized, against life expectancy",
        "Each place has two dots. The distance from RCPLY up to 100% is what better performance "
        f"could gain; the distance between the dots takes more resources. {_POOREST}",
        places,
        _PICKERS,
        _MEANS,
        theme.scatter(points, named="datum.position == 0"),
        needs=["life_expectancy"],
    )


def _inequality(places: Rows) -> list[Figure]:
    looks = {
        "reply_wagstaff": ("RePLY", theme.BLUE),
        "rcply_wagstaff": ("RCPLY", theme.ORANGE),
        "aad_wagstaff": ("Age at death", theme.GREEN),
    }
    three = theme.series(theme.chart(), looks).encode(
        _LIFE_EXPECTANCY, theme.y("value", "Wagstaff index (0 to 1)")
    )
    conditional = theme.chart().encode(
        theme.y("rcply_wagstaff", "Wagstaff index of RCPLY (0 to 1)")
    )
    reply = theme.x("reply_wagstaff", "Wagstaff index of RePLY (0 to 1)")
    mean = theme.x("rcply", "Mean RCPLY (%)", theme.PERCENT)
    return [
        Figure(
            "inequality",
            "Inequality within each place, against life expectancy",
            "Wagstaff’s index is 0 when everybody fares alike, and 1 when lives are as unequal as "
            "their average allows. Each place has a dot for each way of scoring a life.",
            places,
            _PICKERS,
            _FIELDS,
            theme.scatter(three, named="datum.position == 0"),
            needs=["life_expectancy", "reply_wagstaff"],
        ),
        Figure(
            "inequality-by-frontier",
            "Inequality, with and without resources",
            "How allowing for a place’s resources changes its inequality.",
            places,
            _PICKERS,
            _FIELDS,
            theme.scatter(conditional.encode(reply)),
            needs=["rcply_wagstaff", "reply_wagstaff"],
            is_half=True,
        ),
        Figure(
            "inequality-by-mean",
            "Inequality against the average",
            "Whether places that realize more also share it more equally.",
            places,
            _PICKERS,
            _FIELDS,
            theme.scatter(conditional.encode(mean)),
            needs=["rcply_wagstaff"],
            is_half=True,
        ),
    ]


def _trends(scores: Rows) -> Figure:
    return Figure(
        "realization-trends",
        "Potential life realized over time",
        "Each line is a place. Every year has its own frontier, so a line rises only when the "
        "place gains on the best.",
        scores,
        [ANALYSIS, _MEASURE, SEX, HIGHLIGHTED_PLACE],
        _SCORE_FIELDS,
        theme.trends("place", theme.y("estimate", _REALIZED, theme.PERCENT)),
        only={"analysis": scores.with_trends()},
        interval_key=SHADING,
    )


def _regression(terms: Rows) -> Figure:
    statistics = {
        "mean": "Mean",
        "wagstaff": "Wagstaff index",
        "erreygers": "Erreygers index",
        "gini": "Gini coefficient",
    }
    return Figure(
        "regression",
        "What goes with longer and more equal lives",
        "Least squares across places, with errors that are robust to unequal variances. These "
        "are associations, and do not show causes. Mean age at death is in years; every other "
        "outcome runs from 0 to 1.",
        terms,
        [
            ANALYSIS,
            Picker("model", "Model", is_quiet=True),
            YEAR,
            SEX,
            Picker("statistic", "Statistic", statistics),
        ],
        [
            Field("outcome", "Outcome"),
            Field("term", "Term"),
            Field("estimate", "Coefficient", ".3r"),
            Field("standard_error", "Standard error", ".3r"),
            Field("p_value", "p", ".3f", least=0.001),
            Field("r_squared", "R²", ".2f"),
            Field("sample_size", "Places", "d"),
        ],
    )
