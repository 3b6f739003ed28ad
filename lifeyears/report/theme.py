"""The charts' look, and the marks that several sections share."""

from collections.abc import Mapping
from typing import Any

import altair as alt

# Okabe and Ito's colours, which stay apart under the common kinds of colour blindness.
BLUE = "#0072b2"
ORANGE = "#e69f00"
RED = "#d55e00"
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
    "text": {"color": INK, "fontSize": 12},
    "range": {"category": [BLUE, ORANGE, GREEN, RED, SKY, PURPLE, INK]},
}
LINE_HEIGHT = alt.Step(24)
IS_CHOSEN = "datum.is_chosen"


def chart() -> alt.Chart:
    """A chart of the rows that a figure's pickers leave, whose marks show the figure's fields."""
    return alt.Chart(alt.NamedData("rows"))


def tipped(marks: alt.Chart) -> alt.Chart:
    """The marks with a tooltip, which the page fills with the fields of the row."""
    return marks.encode(tooltip=alt.Tooltip("row:N"))


def x(column: str, title: str | list[str], format: str = ",~f", **scale: Any) -> alt.X:
    axis = alt.Axis(title=title, format=format)
    return alt.X(column, type="quantitative", axis=axis, scale=alt.Scale(**{"zero": False} | scale))


def y(column: str, title: str | list[str], format: str = ",~f", **scale: Any) -> alt.Y:
    axis = alt.Axis(title=title, format=format)
    return alt.Y(column, type="quantitative", axis=axis, scale=alt.Scale(**{"zero": False} | scale))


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


def labels(marks: alt.Chart, column: str) -> list[alt.Chart]:
    """Text above points, on a white outline that keeps it legible over other marks."""
    style: dict[str, Any] = {"dy": -14, "fontWeight": "bold", "style": "label"}
    outline = marks.mark_text(stroke="white", strokeWidth=3, strokeJoin="round", **style)
    text = {"text": alt.Text(f"{column}:N"), "color": alt.value(INK)}
    return [outline.encode(**text), marks.mark_text(**style).encode(**text)]


def scatter(points: alt.Chart, label: str = "place") -> alt.LayerChart:
    """Points, of which the chosen one is ringed and named."""
    chosen = points.transform_filter(IS_CHOSEN)
    return alt.LayerChart(
        layer=[
            tipped(points.mark_point(filled=True, size=48, opacity=0.7, color=BLUE)),
            chosen.mark_point(size=130, strokeWidth=1.5, opacity=1).encode(color=alt.value(INK)),
            *labels(chosen, label),
        ]
    )


def dots(label: str, title: str, format: str = ",~f") -> alt.LayerChart:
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
