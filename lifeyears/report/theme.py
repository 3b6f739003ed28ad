"""The charts' look, and the marks that several sections share."""

from collections.abc import Mapping
from typing import Any

import altair as alt

from lifeyears.report.figures import Layers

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
    "view": {"stroke": None, "step": 24},
    "axis": _LABELS
    | {"gridColor": PALE, "domainColor": GREY, "tickColor": GREY, "titlePadding": 8},
    "axisQuantitative": {"tickCount": 6},
    "axisXQuantitative": {"labelSeparation": 6},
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
IS_CHOSEN = "datum.is_chosen"
# With no precision of its own, the one tick under a lone value of 61.5 would read 62.
PLAIN = ",.5~r"
PERCENT = ".2~%"
AGE_BAND = "Start of age band (years)"


def chart() -> alt.Chart:
    """A chart of the rows that a figure's pickers leave, whose marks show the figure's fields."""
    return alt.Chart(alt.NamedData("rows"))


def tipped(marks: alt.Chart) -> alt.Chart:
    """The marks with a tooltip, which the page fills with the fields of the row."""
    return marks.encode(tooltip=alt.Tooltip("row:N"))


def x(column: str, title: str, format: str = PLAIN, **scale: Any) -> alt.X:
    axis = alt.Axis(title=title, format=format)
    return alt.X(column, type="quantitative", axis=axis, scale=_scale(**scale))


def y(column: str, title: str, format: str = PLAIN, **scale: Any) -> alt.Y:
    axis = alt.Axis(title=title, format=format)
    return alt.Y(column, type="quantitative", axis=axis, scale=_scale(**scale))


def _scale(**scale: Any) -> alt.Scale:
    """Bars start at zero and end on a round number; points only need a margin."""
    return alt.Scale(
        **scale if scale.get("zero") else {"zero": False, "nice": False, "padding": 22} | scale
    )


def chosen_x(column: str) -> alt.X:
    """An axis whose meaning is picked, and so comes from the rows: `axis_title`, `is_logged`."""
    axis = alt.Axis(format=",", labelOverlap=True, labelSeparation=8)
    return alt.X(column, type="quantitative", axis=axis, scale=_scale())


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
    return alt.X(
        "year", type="quantitative", axis=axis, scale=alt.Scale(zero=False, nice=False, padding=8)
    )


def ranked(label: str) -> alt.Y:
    """A line for each label, the highest estimate on top."""
    order = alt.EncodingSortField("estimate", op="max", order="descending")
    return alt.Y(f"{label}:N", sort=order, title=None)


def series(marks: alt.Chart, looks: Mapping[str, tuple[str, str]]) -> alt.Chart:
    """Several columns as one, `value`, in a colour each. `looks` has their names and colours."""
    names, colours = zip(*looks.values(), strict=True)
    legend = alt.Legend(columns=len(names))
    colour = alt.Color("series:N", title=None, legend=legend).scale(domain=names, range=colours)
    position = f"indexof({list(looks)}, datum.key)"
    return (
        marks.transform_fold(list(looks))
        .transform_calculate(position=position, series=f"{list(names)}[{position}]")
        .encode(color=colour)
    )


def labels(marks: alt.Chart, column: str = "place", color: str = INK, **style: Any) -> Layers:
    """Names beside points, on a white outline that keeps them legible over other marks."""
    is_right = f"{across(marks)} > 0.7 * width"
    beside = {
        "align": alt.ExprRef(f"{is_right} ? 'right' : 'left'"),
        "dx": alt.ExprRef(f"{is_right} ? -11 : 11"),
    }
    style = beside | {"aria": False} | style
    named = marks.encode(text=alt.Text(f"{column}:N"), color=alt.ColorValue(color))
    outline = named.mark_text(stroke="white", strokeWidth=3, strokeJoin="round", **style)
    return [outline, named.mark_text(**style)]


def across(marks: alt.Chart) -> str:
    """An expression for a mark's distance from the left, in pixels."""
    return f"scale('x', datum.{marks.encoding.x.shorthand})"


def scatter(points: alt.Chart, named: str = "true") -> Layers:
    """Places as points. The chosen place's are ringed, and one of them is `named`."""
    chosen = points.transform_filter(IS_CHOSEN)
    rings = chosen.mark_point(size=170, strokeWidth=1.5, opacity=1).encode(
        color=alt.ColorValue(INK)
    )
    return [
        tipped(points.mark_point(filled=True, size=60, opacity=0.75)),
        tipped(rings),
        *labels(chosen.transform_filter(named), fontWeight="bold"),
    ]


def dots(label: str, title: str, format: str = PLAIN) -> Layers:
    """Estimates with their intervals, one to a line, ranked."""
    line = chart().encode(ranked(label).axis(grid=True))
    estimates = line.mark_point(filled=True, size=70, opacity=1).encode(
        x("estimate", title, format)
    )
    shown = ".1%" if format == PERCENT else ".1f"
    return [
        intervals(line, BLUE),
        tipped(estimates),
        values(line, f"format(datum.estimate, '{shown}')"),
    ]


def changes(label: str, title: str, format: str) -> Layers:
    """Gains and losses with their intervals, one to a line, ranked."""
    line = chart().encode(ranked(label))
    bars = line.mark_bar(size=18, color=SKY).encode(x("estimate", title, zero=True))
    zero = alt.Chart(alt.sequence(0, 1)).mark_rule(color=MUTED).encode(x=alt.XDatum(0))
    shown = values(line, f"format(datum.estimate, '{format}')")
    return [tipped(bars), intervals(line, INK), zero, shown]


def lives_in_parts(parts: Mapping[str, tuple[str, str]]) -> Layers:
    """A bar for each label: its life expectancy, of which `estimate` is the first part."""
    line = chart().encode(ranked("label"))
    bars = series(line.mark_bar(size=18), parts).encode(
        x("value", "Life expectancy at birth (years)", zero=True), alt.Order("position:Q")
    )
    shown = "format(datum.estimate, '.1f') + ' of ' + format(datum.life_expectancy, '.1f')"
    return [tipped(bars), intervals(line, INK), values(line, shown)]


def values(line: alt.Chart, text: str) -> alt.Chart:
    """A ranked chart's numbers, in a column at its right: paper has no tooltips."""
    return (
        line.transform_calculate(shown=text)
        .mark_text(align="left", dx=10, color=MUTED, aria=False)
        .encode(x=alt.XValue("width"), text=alt.Text("shown:N"))
    )


def intervals(line: alt.Chart, color: str) -> alt.Chart:
    return line.mark_rule(color=color, strokeWidth=2).encode(
        x=alt.X("lower:Q"), x2=alt.X2("upper:Q")
    )


def curve(along: alt.Chart, estimate: alt.Y) -> Layers:
    """Estimates joined by a line, in the shade of their interval. `along` has the x axis."""
    estimates = along.encode(estimate)
    return [
        along.mark_area(opacity=0.15).encode(y=alt.Y("lower:Q"), y2=alt.Y2("upper:Q")),
        estimates.mark_line(),
        tipped(estimates.mark_point(filled=True, size=45, opacity=1)),
    ]


def years_left(name: str) -> Layers:
    """Some of the years left at each age, called `name`, under life expectancy."""
    along = chart().encode(x("age_start", "Age (years)", padding=8))
    looks = {"life_expectancy": ("Life expectancy", GREY), "estimate": (name, BLUE)}
    lines = series(along, looks).encode(y("value", "Years left", zero=True))
    shade = along.mark_area(opacity=0.15).encode(y=alt.Y("lower:Q"), y2=alt.Y2("upper:Q"))
    return [shade, lines.mark_line(), tipped(lines.mark_point(filled=True, size=30, opacity=1))]


def trends(label: str, estimate: alt.Y) -> Layers:
    """A grey line over the years for each label, and the chosen one in colour."""
    lines = chart().encode(years(), detail=alt.Detail(f"{label}:N"))
    ends = (
        lines.encode(estimate)
        .transform_joinaggregate(last="max(year)", groupby=[label])
        .transform_filter("datum.year == datum.last")
    )
    return [
        lines.mark_line(color=GREY, strokeWidth=1).encode(estimate),
        tipped(ends.mark_point(filled=True, size=40, color=GREY, opacity=1)),
        *curve(lines.transform_filter(IS_CHOSEN), estimate),
        *labels(ends.transform_filter(IS_CHOSEN), label, fontWeight="bold", dx=4, dy=-14),
    ]
