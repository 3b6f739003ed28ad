"""Avoidable mortality age by age: the frontier, and the three kinds of death that it implies."""

import altair as alt

from lifeyears.report import theme
from lifeyears.report.figures import (
    ANALYSIS,
    HIGHLIGHTED_PLACE,
    PLACE,
    PLACE_NAME,
    SEX,
    YEAR,
    Field,
    Figure,
    Picker,
)
from lifeyears.report.marts import Rows

_PIXELS_PER_NAME = 70


def frontier(risks: Rows) -> Figure:
    title = "Deaths per 1,000 who reach the age"
    places = theme.chart().encode(theme.chosen_x("value"))
    # The margin that holds the peers' names must not be ruled into negative risks.
    is_real = "datum.value >= 0"
    axis = alt.Axis(
        title=title,
        format=theme.PLAIN,
        labelExpr=f"{is_real} ? datum.label : ''",
        gridOpacity=alt.ExprRef(f"{is_real} ? 1 : 0"),
    )
    points = places.encode(theme.y("risk", title, padding=44).axis(axis))
    lowest = places.encode(y=alt.Y("frontier:Q"))
    peers = points.transform_filter("isValid(datum.places_served)")
    # Below the frontier there is nothing else, and neighbours' names take turns on two lines.
    # A narrow chart has room for fewer. At the left edge the frontier is steep: names go beside it.
    names = (
        peers.transform_window(
            rank="row_number()", sort=[alt.SortField("places_served", "descending")]
        )
        .transform_filter(f"datum.rank <= width / {_PIXELS_PER_NAME} && !datum.is_chosen")
        .transform_window(turn="row_number()", sort=[alt.SortField("value")])
    )
    at_edge = f"{theme.across(names)} < 7 * length(datum.place)"
    placing = {
        "align": alt.ExprRef(f"{at_edge} ? 'left' : 'right'"),
        "dx": alt.ExprRef(f"{at_edge} ? 10 : 2"),
        "dy": alt.ExprRef(f"{at_edge} ? -6 : datum.turn % 2 ? 16 : 30"),
    }
    dots, *chosen = theme.scatter(points)
    layers = [
        lowest.transform_filter("datum.is_on_line").mark_line(color=theme.RED),
        lowest.transform_filter("!datum.is_on_line").mark_point(
            shape="stroke", size=140, opacity=1, color=theme.RED
        ),
        points.transform_filter(theme.IS_CHOSEN)
        .mark_rule(color=theme.INK, strokeDash=[3, 3])
        .encode(y2=alt.Y2("frontier:Q")),
        dots,
        theme.tipped(
            peers.mark_point(shape="diamond", filled=True, size=130, opacity=1, color=theme.RED)
        ),
        *theme.labels(names, "place", theme.DARK_RED, **placing),
        *chosen,
    ]
    return Figure(
        "frontier",
        "The frontier: the lowest risk of dying at each level of resources",
        "Each dot is a place. Red marks the frontier, and diamonds any peers that set it. The "
        "dotted drop is the risk that the highlighted place could avoid with what it has.",
        risks,
        [
            ANALYSIS,
            Picker("indicator", "Resource", is_quiet=True),
            YEAR,
            SEX,
            Picker("ages", "Age"),
            HIGHLIGHTED_PLACE,
        ],
        [
            PLACE_NAME,
            Field("value", "Resources", ",.4~r"),
            Field("risk", "Deaths per 1,000", ".4~r"),
            Field("frontier", "On its frontier", ".4~r"),
            Field("peers", "Peers"),
        ],
        layers,
    )


def deaths_by_age(deaths: Rows) -> list[Figure]:
    kinds = {
        "unavoidable": ("Unavoidable", theme.GREY),
        "resource_limited": ("Resource-limited", theme.BLUE),
        "avoidable": ("Avoidable", theme.ORANGE),
    }
    ages = theme.chart().mark_bar().encode(theme.age_bands())
    stacks = theme.series(ages, kinds).encode(
        theme.y("value", "Deaths (% of those born)", theme.PERCENT, zero=True),
        alt.Order("position:Q"),
    )
    shares = ages.encode(
        theme.y(
            "performance_share", "Performance share (%)", theme.PERCENT, zero=True, domain=[0, 1]
        ),
        color=alt.ColorValue(theme.ORANGE),
    )
    pickers = [ANALYSIS, PLACE, YEAR, SEX]
    fields = [
        Field("age_start", "From age", "d"),
        *(Field(column, name, ".3~p") for column, (name, _) in kinds.items()),
        Field("performance_share", "Performance share", ".3~p"),
    ]
    return [
        Figure(
            "deaths",
            "Three kinds of death, by age",
            "Unavoidable deaths would happen even at the lowest risk found anywhere. Preventing "
            "resource-limited ones would take more resources; preventing the avoidable would not.",
            deaths,
            pickers,
            fields,
            [theme.tipped(stacks)],
            is_half=True,
        ),
        Figure(
            "performance-share",
            "Performance or resources?",
            "Of the deaths that are not unavoidable, the share that better performance could "
            "prevent. Resources explain the rest.",
            deaths,
            pickers,
            fields,
            [theme.tipped(shares)],
            needs=["performance_share"],
            is_half=True,
        ),
    ]
