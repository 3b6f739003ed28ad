"""The figures of inequality between groups: its slope, causes, cost, trend and measures."""

import altair as alt

from lifeyears.report import theme
from lifeyears.report.figures import (
    BOUNDS,
    BRACKETS,
    SHADING,
    YEAR_NUMBER,
    Field,
    Figure,
    Picker,
)
from lifeyears.report.health.labels import GROUP, HALE, SHARE
from lifeyears.report.marts import Rows


def ordered(bars: Rows, pickers: list[Picker]) -> Figure:
    spans = (
        theme.chart()
        .transform_calculate(
            bar_start="max(0, datum.bar_end - datum.population_share)",
            middle="datum.bar_end - datum.population_share / 2",
            letters="length(datum.subgroup)",
        )
        .transform_joinaggregate(narrowest="min(population_share)", longest="max(letters)")
    )
    room = "datum.population_share * width"
    lies_flat = "datum.narrowest * width > 7 * datum.longest + 8"
    columns = spans.mark_rect(color=theme.LIGHT_BLUE, stroke="white").encode(
        theme.x(
            "bar_start", "Share of the population, in order (%)", ".0%", zero=True, domain=[0, 1]
        ),
        theme.y("estimate", "HALE (years)", zero=True),
        x2=alt.X2("bar_end:Q"),
        y2=alt.Y2Datum(0),
        strokeWidth=alt.StrokeWidthValue(alt.ExprRef(f"{room} > 4 ? 1 : 0")),
    )
    names = spans.mark_text(
        angle=alt.ExprRef(f"{lies_flat} ? 0 : 270"),
        align=alt.ExprRef(f"{lies_flat} ? 'center' : 'left'"),
        yOffset=-12,
        limit=alt.ExprRef("0.65 * height"),
        opacity=alt.ExprRef(f"{room} > 11 ? 1 : 0"),
    ).encode(x=alt.X("middle:Q"), y=alt.YDatum(0), text=alt.Text("subgroup:N"))
    heights = spans.mark_text(
        baseline="top", dy=24, fontWeight="bold", opacity=alt.ExprRef(f"{room} > 30 ? 1 : 0")
    ).encode(x=alt.X("middle:Q"), y=alt.Y("estimate:Q"), text=alt.Text("estimate:Q", format=".1f"))
    intervals = spans.mark_rule(color=theme.BLUE).encode(
        x=alt.X("middle:Q"), y=alt.Y("lower:Q"), y2=alt.Y2("upper:Q")
    )
    slope = (
        theme.chart()
        .mark_rule(color=theme.RED, strokeWidth=2.5)
        .encode(
            x=alt.XDatum(0),
            x2=alt.X2Datum(1),
            y=alt.Y("mean(line_start):Q"),
            y2=alt.Y2("mean(line_end):Q"),
        )
    )
    return Figure(
        "hale-distribution",
        "HALE from the bottom of the population to the top",
        "Each bar is a group, as wide as its population. The red line is the fitted slope.",
        bars,
        [
            *pickers,
            Picker("measure", "In order of", {"sii": "Advantage", "sii_by_health": "Health"}),
        ],
        [GROUP, SHARE, HALE],
        [*map(theme.tipped, (columns, names, heights)), intervals, slope],
        interval_key="Blue lines are 95% intervals.",
    )


def decomposition(parts: Rows, pickers: list[Picker]) -> Figure:
    looks = {"mortality": ("Mortality", theme.BLUE), "quality": ("Quality of life", theme.ORANGE)}
    bars = theme.series(theme.chart().mark_bar(), looks).encode(
        theme.age_bands(),
        theme.y("value", "Part of the gap (years)", zero=True),
        alt.Order("position:Q"),
    )
    return Figure(
        "hale-decomposition",
        "Why two groups differ",
        "The gap in HALE, by the age at which it arises and by whether people die sooner or live "
        "in worse health. The bars add up to the gap.",
        parts,
        [*pickers, Picker("pair", "Gap")],
        [
            Field("age_start", "From age", "d"),
            Field("mortality", "Mortality (years)", ".2f"),
            Field("quality", "Quality of life (years)", ".2f"),
        ],
        [theme.tipped(bars)],
    )


def equivalents(rows: Rows, pickers: list[Picker]) -> list[Figure]:
    def figure(name: str, kind: str, axis: str) -> Figure:
        aversions = theme.chart().encode(theme.x("aversion", axis, padding=8))
        estimates = aversions.encode(theme.y("estimate", "EDE (years)"))
        asked = estimates.transform_filter("datum.is_asked")
        layers = [
            aversions.mark_rule(color=theme.SKY, strokeWidth=2).encode(
                y=alt.Y("lower:Q"), y2=alt.Y2("upper:Q")
            ),
            estimates.mark_line(interpolate="monotone"),
            theme.tipped(asked.mark_point(filled=True, size=60, opacity=1)),
        ]
        return Figure(
            f"{name.lower()}-ede",
            f"What inequality costs: {name}",
            "The HALE that, shared equally, would be as good as the actual spread (the EDE), as "
            f"aversion to {kind} gaps grows. Dots mark the mean and the project’s own aversions.",
            rows,
            pickers,
            [Field("aversion", "Aversion", "~f"), Field("estimate", "EDE (years)", ".2f", BOUNDS)],
            layers,
            only={"family": [f"{name.lower()}_ede"]},
            interval_key="Upright lines are 95% intervals.",
            is_half=True,
        )

    return [
        figure("Atkinson", "relative", "Aversion ε (no unit)"),
        figure("Kolm", "absolute", "Aversion α (per year)"),
    ]


def trends(measures: Rows, series: list[Picker]) -> Figure:
    tracked = {
        "sii": "Slope index",
        "sii_by_health": "Slope index, by health",
        "absolute_gap": "Highest less lowest",
        "mean": "Mean",
    }
    years = theme.chart().encode(theme.years())
    return Figure(
        "inequality-trends",
        "Inequality over time",
        "How the differences in HALE between the groups have changed.",
        measures,
        [*series, Picker("measure", "Measure", tracked)],
        [YEAR_NUMBER, Field("estimate", "Years", ".2f", BOUNDS)],
        theme.curve(years, theme.y("estimate", "Years", zero=True)),
        only={"analysis": measures.with_trends(), "measure": list(tracked)},
        interval_key=SHADING,
        is_half=True,
    )


def table(measures: Rows, pickers: list[Picker]) -> Figure:
    return Figure(
        "hale-measures",
        "The measures of inequality",
        "How far HALE differs between the groups, by each of the usual measures.",
        measures,
        pickers,
        [
            Field("name", "Measure"),
            Field("estimate", "Value", ".3r", BOUNDS),
            Field("unit", "Unit"),
            Field("aversion", "Aversion", "~f"),
        ],
        interval_key=f"{BRACKETS} Noise inflates the measures that have no sign, such as gaps "
        "and the Gini, so their intervals cannot test for equality.",
    )
