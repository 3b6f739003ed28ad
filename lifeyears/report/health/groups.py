"""Health-adjusted life expectancy, and its inequality between groups."""

from dataclasses import replace
from typing import Any

import altair as alt
import pandas as pd

from lifeyears.report import theme
from lifeyears.report.figures import (
    AGE,
    ANALYSIS,
    BOUNDS,
    BRACKETS,
    LINES,
    SEX,
    SHADING,
    YEAR,
    Field,
    Figure,
    Picker,
    Section,
)
from lifeyears.report.health.findings import health_findings
from lifeyears.report.health.labels import MEASURE_NAMES, Expectancy, areas
from lifeyears.report.marts import Marts, Rows

_SLOPE = (
    "The slope index is the gap from the bottom of the population to the top, on a line fitted "
    "through all the groups."
)
_GROUP = Field("subgroup", "Group")
_SHARE = Field("population_share", "Share of people", ".1%")
_HALE = Field("estimate", "HALE (years)", ".1f", BOUNDS)
_YEAR = Field("year", "Year", "d")
_GROUP_FIELDS = [
    _GROUP,
    _HALE,
    Field("life_expectancy", "Life expectancy (years)", ".1f"),
    _SHARE,
]
_VALUE = Field("estimate", "Value", ".3r", BOUNDS)


def section(marts: Marts) -> Section | None:
    strata = marts.frame("strata")
    if strata.empty:
        return None
    blocks, weights = marts.settings("hale"), marts.settings("hrql")
    marts.define("areas", _named_areas(strata, blocks, marts))
    marts.define("measure_names", MEASURE_NAMES)
    groups, measures = marts.rows("groups", most=60_000), marts.rows("measures", most=60_000)
    kinds = {
        name: Expectancy.of(blocks.get(name, {}), weights) for name in strata["analysis"].unique()
    }
    first_ages = groups.frame.groupby("analysis")["age_start"].min()
    series = [
        replace(
            ANALYSIS,
            remarks={name: _counting(first_ages[name], kind) for name, kind in kinds.items()},
            rewording={name: {"HALE": kind.name} for name, kind in kinds.items()},
        ),
        Picker("distribution", "Groups"),
        Picker("area", "Population", is_quiet=True),
        SEX,
    ]
    pickers = [*series, YEAR]
    ordered = _ordered(marts.rows("ordered_groups", most=40_000), pickers)
    counts = groups.frame.groupby("analysis")[["subgroup", "area"]].nunique()
    compared = counts.index[(counts["subgroup"] == 1) & (counts["area"] > 1)].tolist()
    figures = [
        ordered,
        _by_area(groups, pickers, compared),
        _by_group(groups, pickers, without={*ordered.rows.frame["analysis"], *compared}),
        Figure(
            "hale-by-age",
            "HALE at each age",
            "The years left to a person of each age, in one group.",
            marts.rows("hale_by_age", digits=5, most=80_000),
            [*pickers, Picker("subgroup", "Group", is_quiet=True)],
            [AGE, *_GROUP_FIELDS[1:3]],
            theme.years_left("Weighted years"),
            interval_key=SHADING,
        ),
        _decomposition(marts.rows("decomposition", most=60_000), pickers),
        *_equivalents(marts.rows("equivalents", digits=7, most=60_000), pickers),
        *_trends(groups, measures, series),
        Figure(
            "hale-measures",
            "The measures of inequality",
            "How far HALE differs between the groups, by each of the usual measures.",
            measures,
            pickers,
            [
                Field("name", "Measure"),
                _VALUE,
                Field("unit", "Unit"),
                Field("aversion", "Aversion", "~f"),
            ],
            interval_key=f"{BRACKETS} Noise inflates the measures that have no sign, such as gaps "
            "and the Gini, so their intervals cannot test for equality.",
        ),
        Figure(
            "hale-table",
            "HALE in every group",
            "At birth, unless a later age is given below.",
            groups,
            pickers,
            _GROUP_FIELDS,
            interval_key=BRACKETS,
        ),
    ]
    opening, findings = health_findings(groups.frame, measures.frame, kinds, blocks)
    meaning = kinds[str(opening["analysis"])].meaning + ("" if ordered.is_empty else f" {_SLOPE}")
    return Section("health", "Healthy life", meaning, findings, opening, figures)


def _named_areas(strata: pd.DataFrame, blocks: dict[str, Any], marts: Marts) -> pd.DataFrame:
    """The areas of life tables are locations, which a reader knows by name and not by code."""
    found = areas(strata)
    is_located = found["analysis"].map(lambda name: "life_tables" in blocks.get(name, {}))
    names = found["area"].map(marts.frame("places").set_index("location")["place"])
    return found.assign(area=found["area"].mask(is_located & names.notna(), names))


def _counting(first_age: int, kind: Expectancy) -> str:
    """How the years are counted, where it is not in full and from birth."""
    ways = [f"counted from age {first_age}" if first_age else "", kind.discount]
    return f"Years are {' and '.join(filter(None, ways))}." if any(ways) else ""


def _ordered(bars: Rows, pickers: list[Picker]) -> Figure:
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
        [_GROUP, _SHARE, _HALE],
        [*map(theme.tipped, (columns, names, heights)), intervals, slope],
        interval_key="Blue lines are 95% intervals.",
    )


def _by_area(groups: Rows, pickers: list[Picker], analyses: list[str]) -> Figure:
    """For the analyses of many places, each of which is a single group."""
    return Figure(
        "hale-areas",
        "HALE by place",
        "",
        groups,
        [each for each in pickers if each.column not in ("area", "distribution")],
        [Field("area", "Place"), *_GROUP_FIELDS[1:3]],
        theme.dots("area", "HALE (years)"),
        only={"analysis": analyses},
        rank_by="estimate",
        interval_key=LINES,
    )


def _by_group(groups: Rows, pickers: list[Picker], without: set[str]) -> Figure:
    """For the analyses that have no ordered distribution, for want of populations or of groups."""
    analyses = set(groups.frame["analysis"]) - without
    return Figure(
        "hale-groups",
        "HALE by group",
        "",
        groups,
        pickers,
        _GROUP_FIELDS,
        theme.dots("subgroup", "HALE (years)"),
        only={"analysis": sorted(analyses)},
        rank_by="estimate",
        interval_key=LINES,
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
            equivalents,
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
            "Each line is a group.",
            groups,
            [*series, Picker("subgroup", "Highlight", highlights=True)],
            [_GROUP, _YEAR, _HALE],
            theme.trends("subgroup", theme.y("estimate", "HALE (years)")),
            only={"analysis": groups.with_trends()},
            interval_key=SHADING,
            is_half=True,
        ),
        Figure(
            "inequality-trends",
            "Inequality over time",
            "How the differences in HALE between the groups have changed.",
            measures,
            [*series, Picker("measure", "Measure", tracked)],
            [_YEAR, Field("estimate", "Years", ".2f", BOUNDS)],
            theme.curve(years, theme.y("estimate", "Years", zero=True)),
            only={"analysis": measures.with_trends(), "measure": list(tracked)},
            interval_key=SHADING,
            is_half=True,
        ),
    ]
