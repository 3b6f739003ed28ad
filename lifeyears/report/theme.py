"""The charts' look, and the marks that several sections share."""

from collections.abc import Mapping
from typing import Any

import altair as alt

# Okabe and Ito's colours, which stay apart under the common kinds of colour blindness.
BLUE = "#0072b2"
ORANGE = "#e69f00"
RED = "#d55e00"
LIGHT_BLUE = "#b3dbf2"
DARK_RED = "#a84a00"
GREEN = "#009e73"
SKY = "#56b4e9"
PURPLE = "#cc79a7"
INK = "#1c2733"
MUTED = "#55626f"
GREY = "#b4bdc6"
PALE = "#e8ebee"

_LABELS = {
    "labelColor": MUTED,
    "labelFontSize": 12,
    "titleColor": MUTED,
    "titleFontSize": 12,
    "titleFontWeight": "normal",
}
CONFIG = {
    "font": "Helvetica, Arial, sans-serif",
    "background": "white",
    "view": {"stroke": None},
    "axis": _LABELS
    | {"gridColor": PALE, "domainColor": GREY, "tickColor": GREY, "titlePadding": 8},
    "axisQuantitative": {"tickCount": 6},
    "axisYQuantitative": {"domain": False, "ticks": False, "labelPadding": 6},
    "axisYDiscrete": {"domain": False, "ticks": False, "labelPadding": 8, "labelColor": INK},
    "legend": _LABELS | {"orient": "top", "labelLimit": 320, "symbolOpacity": 1, "offset": 12},
    "title": {
        "anchor": "start",
        "color": INK,
        "subtitleColor": MUTED,
        "fontSize": 16,
        "offset": 16,
    },
    "mark": {"color": BLUE},
    "text": {"color": INK, "fontSize": 12},
    "range": {"category": [BLUE, ORANGE, GREEN, RED, SKY, PURPLE, INK]},
}
LINE_HEIGHT = alt.Step(24)
IS_CHOSEN = "datum.is_chosen"
PLAIN = ",~f"
AGE_BAND = "Start of age band (years)"


def chart() -> alt.Chart:
    """A chart of the rows that a figure's pickers leave, whose marks show the figure's fields."""
    return alt.Chart(alt.NamedData("rows"))


def tipped(marks: alt.Chart) -> alt.Chart:
    """The marks with a tooltip, which the page fills with the fields of the row."""
    return marks.encode(tooltip=alt.Tooltip("row:N"))


def x(column: str, title: str | list[str], format: str = PLAIN, **scale: Any) -> alt.X:
    axis = alt.Axis(title=title, format=format)
    return alt.X(column, type="quantitative", axis=axis, scale=alt.Scale(**{"zero": False} | scale))


def y(column: str, title: str | list[str], format: str = PLAIN, **scale: Any) -> alt.Y:
    axis = alt.Axis(title=title, format=format)
    return alt.Y(column, type="quantitative", axis=axis, scale=alt.Scale(**{"zero": False} | scale))


def chosen_x(column: str) -> alt.X:
    """An axis whose meaning is picked, and so comes with the rows: `axis_title`, `is_logged`."""
    title = "data('rows')[0].axis_title + (data('rows')[0].is_logged ? ', log scale' : '')"
    axis = alt.Axis(title=alt.ExprRef(title), format=",", labelOverlap=True, labelSeparation=8)
    scale = alt.Scale(type="log", zero=False, nice=False, padding=24)
    return alt.X(column, type="quantitative", axis=axis, scale=scale)


def age_bands() -> alt.X:
    axis = alt.Axis(
        title=AGE_BAND,
        labelAngle=0,
        labelOverlap=True,
        labelSeparation=4,
        ticks=False,
        labelPadding=6,
    )
    return alt.X("age_start:O", axis=axis)


def years() -> alt.X:
    axis = alt.Axis(title="Year", format="d", tickMinStep=1, grid=False)
    return alt.X("year:Q", axis=axis, scale=alt.Scale(zero=False, nice=False, padding=8))


def ranked(column: str, by: str) -> alt.Y:
    """A line for each label, the highest on top."""
    order = alt.EncodingSortField(by, op="max", order="descending")
    return alt.Y(f"{column}:N", sort=order, title=None)


def series(marks: alt.Chart, looks: Mapping[str, tuple[str, str]]) -> alt.Chart:
    """Several columns as one, `value`, in a colour each. `looks` has their names and colours."""
    names, colours = zip(*looks.values(), strict=True)
    position = f"indexof({list(looks)}, datum.key)"
    return (
        marks.transform_fold(list(looks))
        .transform_calculate(position=position, series=f"{list(names)}[{position}]")
        .encode(color=alt.Color("series:N", title=None).scale(domain=names, range=colours))
    )


def labels(
    marks: alt.Chart, *, color: str = INK, column: str = "place", **style: Any
) -> list[alt.Chart]:
    """Names by points, on a white outline that keeps them legible over other marks."""
    across = f"scale('x', datum.{marks.encoding.x.shorthand.partition(':')[0]}) / width"
    inward = alt.ExprRef(f"{across} < 0.12 ? 'left' : {across} > 0.85 ? 'right' : 'center'")
    style = {"align": inward, "dy": -16, "aria": False} | style
    named = marks.encode(text=f"{column}:N", color=alt.value(color))
    outline = named.mark_text(stroke="white", strokeWidth=3, strokeJoin="round", **style)
    return [outline, named.mark_text(**style)]


def scatter(points: alt.Chart, named: str = "true") -> alt.LayerChart:
    """Places as points. The chosen place's are ringed, and one of them is `named`."""
    chosen = points.transform_filter(IS_CHOSEN)
    rings = chosen.mark_point(size=150, strokeWidth=1.5, opacity=1).encode(color=alt.value(INK))
    return alt.LayerChart(
        layer=[
            tipped(points.mark_point(filled=True, size=50, opacity=0.7)),
            tipped(rings),
            *labels(chosen.transform_filter(named), fontWeight="bold"),
        ]
    )


def dots(label: str, title: str, format: str = PLAIN) -> alt.LayerChart:
    """Estimates with their intervals, one to a line, ranked."""
    line = chart().encode(y=ranked(label, "estimate").axis(grid=True))
    return alt.LayerChart(
        layer=[
            line.mark_rule(color=BLUE, strokeWidth=2).encode(
                x("lower", title, format), x2="upper:Q"
            ),
            tipped(line.mark_point(filled=True, size=70, color=BLUE, opacity=1)).encode(
                x("estimate", title, format)
            ),
        ],
        height=LINE_HEIGHT,
    )


def changes(label: str, title: str) -> alt.LayerChart:
    """Gains and losses with their intervals, one to a line, ranked."""
    line = chart().encode(ranked(label, "estimate"))
    bars = line.mark_bar(size=18, color=SKY).encode(x("estimate", title, zero=True))
    intervals = line.mark_rule(color=INK, strokeWidth=2).encode(x="lower:Q", x2="upper:Q")
    zero = alt.Chart(alt.sequence(0, 1)).mark_rule(color=MUTED).encode(x=alt.XDatum(0))
    return alt.LayerChart(layer=[tipped(bars), intervals, zero], height=LINE_HEIGHT)


def curve(along: alt.Chart, estimates: alt.Chart) -> alt.LayerChart:
    """Estimates joined by a line, in the shade of their interval. `along` has only the x axis."""
    shade = along.mark_area(opacity=0.15).encode(y="lower:Q", y2="upper:Q")
    points = tipped(estimates.mark_point(filled=True, size=45, opacity=1))
    return alt.LayerChart(layer=[shade, estimates.mark_line(), points])


def trends(label: str, estimate: alt.Y) -> alt.LayerChart:
    """A grey line over the years for each label, and the chosen one in colour."""
    lines = chart().encode(years(), detail=f"{label}:N")
    chosen = lines.transform_filter(IS_CHOSEN)
    others = lines.mark_line(color=GREY, strokeWidth=1, opacity=0.7).encode(estimate)
    return alt.LayerChart(layer=[others, *curve(chosen, chosen.encode(estimate)).layer])
