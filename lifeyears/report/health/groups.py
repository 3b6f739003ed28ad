"""The section on healthy life, and its figures of each group's expectancy."""

from dataclasses import replace
from typing import Any

import pandas as pd

from lifeyears.report import theme
from lifeyears.report.figures import (
    AGE,
    ANALYSIS,
    BRACKETS,
    LINES,
    SEX,
    SHADING,
    YEAR,
    YEAR_NUMBER,
    Field,
    Figure,
    Picker,
    Section,
)
from lifeyears.report.health import inequality
from lifeyears.report.health.findings import health_findings
from lifeyears.report.health.labels import GROUP, HALE, MEASURE_NAMES, SHARE, Expectancy, areas
from lifeyears.report.marts import Marts, Rows
from lifeyears.report.thinning import AREAS, YEARS

_SLOPE = (
    "The slope index is the gap from the bottom of the population to the top, on a line fitted "
    "through all the groups."
)
_GROUP_FIELDS = [
    GROUP,
    HALE,
    Field("life_expectancy", "Life expectancy (years)", ".1f"),
    SHARE,
]


def section(marts: Marts) -> Section | None:
    strata = marts.frame("strata")
    if strata.empty:
        return None
    blocks, weights = marts.settings("hale"), marts.settings("hrql")
    marts.define("areas", _named_areas(strata, blocks, marts))
    marts.define("measure_names", MEASURE_NAMES)
    groups, measures = marts.rows("groups", YEARS), marts.rows("measures", YEARS)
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
    ordered = inequality.ordered(marts.rows("ordered_groups", YEARS), pickers)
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
            marts.rows("hale_by_age", YEARS, AREAS, digits=5),
            [*pickers, Picker("subgroup", "Group", is_quiet=True)],
            [AGE, *_GROUP_FIELDS[1:3]],
            theme.years_left("Weighted years"),
            interval_key=SHADING,
        ),
        inequality.decomposition(marts.rows("decomposition", YEARS), pickers),
        *inequality.equivalents(marts.rows("equivalents", YEARS, digits=7), pickers),
        _trends(groups, series),
        inequality.trends(measures, series),
        inequality.table(measures, pickers),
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


def _trends(groups: Rows, series: list[Picker]) -> Figure:
    return Figure(
        "hale-trends",
        "HALE over time",
        "Each line is a group.",
        groups,
        [*series, Picker("subgroup", "Highlight", highlights=True)],
        [GROUP, YEAR_NUMBER, HALE],
        theme.trends("subgroup", theme.y("estimate", "HALE (years)")),
        only={"analysis": groups.with_trends()},
        interval_key=SHADING,
        is_half=True,
    )
