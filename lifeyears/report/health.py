"""Health-adjusted life expectancy, and its inequality between groups."""

from dataclasses import replace

import altair as alt

from lifeyears.report import theme
from lifeyears.report.figures import ANALYSIS, BOUNDS, SEX, YEAR, Field, Figure, Picker, Section
from lifeyears.report.findings import health_findings
from lifeyears.report.health_labels import HEALTH_ADJUSTED, MEASURE_NAMES, areas, counted
from lifeyears.report.marts import Marts, Rows

MEANING = (
    "Health-adjusted life expectancy (HALE) counts each year of life by its quality: a year in "
    "full health as 1, a year in poor health as less. The slope index is the gap from the bottom "
    "of the population to the top, on a line fitted through all the groups."
)
_GROUP = Field("subgroup", "Group")
_SHARE = Field("population_share", "Share of people", ".1%")
_HALE = Field("estimate", "HALE (years)", ".1f", BOUNDS)
_YEAR = Field("year", "Year", "d")
_GROUP_FIELDS = [
    _GROUP,
    _SHARE,
    Field("age_start", "At age", "d"),
    Field("life_expectancy", "Life expectancy (years)", ".1f"),
    _HALE,
]
_VALUE = Field("estimate", "Value", ".3r", BOUNDS)


def section(marts: Marts) -> Section | None:
    strata = marts.frame("strata")
    if strata.empty:
        return None
    marts.define("areas", areas(strata))
    marts.define("measure_names", MEASURE_NAMES)
    groups, measures = marts.rows("groups", most=60_000), marts.rows("measures", most=60_000)
    blocks = marts.settings("hale")
    kinds = {name: counted(blocks.get(name, {})) for name in strata["analysis"].unique()}
    unusual = {
        name: f"HALE here is {kind}." for name, kind in kinds.items() if kind != HEALTH_ADJUSTED
    }
    series = [
        replace(ANALYSIS, remarks=unusual),
        Picker("distribution", "Groups"),
        Picker("area", "Population", is_quiet=True),
        SEX,
    ]
    pickers = [*series, YEAR]
    ordered = _ordered(marts.rows("ordered_groups", most=40_000), pickers)
    figures = [
        ordered,
        _by_group(groups, pickers, without=ordered.rows),
        _decomposition(marts.rows("decomposition", digits=4, most=60_000), pickers),
        *_equivalents(marts.rows("equivalents", most=30_000), pickers),
        *_trends(groups, measures, series),
        Figure(
            "hale-measures",
            "The measures of inequality",
            "With 95% intervals where there are any. Noise inflates the measures that have no "
            "sign, such as gaps and the Gini, so their intervals cannot test for equality.",
            measures,
            pickers,
            [
                Field("name", "Measure"),
                _VALUE,
                Field("unit", "Unit"),
                Field("aversion", "Aversion", "~f"),
            ],
        ),
        Figure(
            "hale-table",
            "HALE in every group",
            "With the 95% interval where there is one.",
            groups,
            pickers,
            _GROUP_FIELDS,
        ),
    ]
    opening, findings = health_findings(groups.frame, measures.frame, kinds, list(blocks))
    return Section("health", "Healthy life", MEANING, findings, opening, figures)


def _ordered(bars: Rows, pickers: list[Picker]) -> Figure:
    spans = theme.chart().transform_calculate(
        bar_start="max(0, datum.bar_end - datum.population_share)",
        middle="datum.bar_end - datum.population_share / 2",
    )
    room = "datum.population_share * width"
    lies_flat = f"{room} > 8 * length(datum.subgroup) + 8"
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
        "Healthy life from the bottom of the population to the top",
        "Each bar is a group, as wide as its population. The red line is the fitted slope.",
        bars,
        [
            *pickers,
            Picker("measure", "In order of", {"sii": "Advantage", "sii_by_health": "Health"}),
        ],
        [_GROUP, _SHARE, _HALE],
        [theme.tipped(columns), theme.tipped(names), intervals, slope],
    )


def _by_group(groups: Rows, pickers: list[Picker], without: Rows) -> Figure:
    """For the analyses that have no ordered distribution, for want of populations or of groups."""
    analyses = set(groups.frame["analysis"]) - set(without.frame["analysis"])
    return Figure(
        "hale-groups",
        "HALE by group",
        "A line through a dot is its 95% interval, where there is one.",
        groups,
        pickers,
        _GROUP_FIELDS,
        theme.dots("subgroup", "HALE (years)"),
        only={"analysis": sorted(analyses)},
        rank_by="estimate",
    )


def _decomposition(parts: Rows, pickers: list[Picker]) -> Figure:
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


def _equivalents(equivalents: Rows, pickers: list[Picker]) -> list[Figure]:
    def figure(name: str, kind: str, axis: str) -> Figure:
        aversions = theme.chart().encode(theme.x("aversion", axis, padding=8))
        return Figure(
            f"{name.lower()}-ede",
            f"What inequality costs: {name}",
            "The HALE that, shared equally, would be as good as the actual spread (the EDE), as "
            f"aversion to {kind} gaps grows. It starts at the mean.",
            equivalents,
            pickers,
            [Field("aversion", "Aversion", "~f"), Field("estimate", "EDE (years)", ".2f", BOUNDS)],
            theme.curve(aversions, theme.y("estimate", "Equivalent HALE (years)")),
            only={"family": [f"{name.lower()}_ede"]},
            is_half=True,
        )

    return [
        figure("Atkinson", "relative", "Aversion ε (no unit)"),
        figure("Kolm", "absolute", "Aversion α (per year)"),
    ]


def _trends(groups: Rows, measures: Rows, series: list[Picker]) -> list[Figure]:
    tracked = {
        "sii": "Slope index",
        "sii_by_health": "Slope index, by health",
        "absolute_gap": "Highest less lowest",
        "mean": "Mean",
    }
    years = theme.chart().encode(theme.years())
    return [
        Figure(
            "hale-trends",
            "HALE over time",
            "Each line is a group. Shading is a 95% interval.",
            groups,
            [*series, Picker("subgroup", "Highlight", highlights=True)],
            [_GROUP, _YEAR, _HALE],
            theme.trends("subgroup", theme.y("estimate", "HALE (years)")),
            only={"analysis": groups.with_trends()},
            is_half=True,
        ),
        Figure(
            "inequality-trends",
            "Inequality over time",
            "Shading is a 95% interval.",
            measures,
            [*series, Picker("measure", "Measure", tracked)],
            [_YEAR, Field("estimate", "Years", ".2f", BOUNDS)],
            theme.curve(years, theme.y("estimate", "Years of HALE", zero=True)),
            only={"analysis": measures.with_trends(), "measure": list(tracked)},
            is_half=True,
        ),
    ]
