"""Policies judged on total health and on its distribution."""

import altair as alt

from lifeyears.report import theme
from lifeyears.report.appraisal.findings import appraisal_findings
from lifeyears.report.appraisal.planes import box, crosses
from lifeyears.report.figures import (
    ANALYSIS,
    BOUNDS,
    BRACKETS,
    LINES,
    Field,
    Figure,
    Picker,
    Section,
)
from lifeyears.report.marts import Marts, Rows

_MEANING = (
    "A policy gives health to its recipients, and its cost takes health from others. What is left "
    "is its net benefit, in quality-adjusted life years (QALYs). Its equity impact is what the "
    "change in inequality is worth. That depends on aversion to inequality, which is a value "
    "judgement and not a fact."
)
_QALYS = ",.4~r"
_POLICY = Field("policy", "Policy")
_SETTING = Picker("setting", "Aversion")


def _qalys(column: str, title: str, estimate: str = "") -> Field:
    return Field(column + estimate, title, _QALYS, (f"{column}_lower", f"{column}_upper"))


_WORTH = [
    _qalys("net_benefit", "Net benefit (QALYs)", "_estimate"),
    _qalys("equity_impact", "Equity impact (QALYs)"),
    _qalys("ede_change", "Both together (QALYs)"),
]


def section(marts: Marts) -> Section | None:
    groups = marts.rows("appraisal_groups")
    if groups.frame.empty:
        return None
    switches = marts.frame("appraisal_switches")
    marts.define("switches", switches)
    policies, curves = marts.rows("appraisal_policies"), marts.rows("appraisal_curves")
    table = Figure(
        "appraisal-table",
        "The policies, from best to worst",
        "Each is set against “baseline”, which changes nothing. The ICER (incremental "
        "cost-effectiveness ratio) is the cost of each QALY that the recipients gain.",
        policies,
        [ANALYSIS, _SETTING],
        [
            Field("rank", "Rank", "d"),
            _POLICY,
            Field("cost", "Cost", _QALYS),
            Field("icer", "ICER", _QALYS),
            *_WORTH,
            Field("probability_best", "Best in draws", ".1%"),
        ],
        interval_key=BRACKETS,
    )
    figures = [
        _by_group(groups),
        _plane(policies),
        _curves(curves, "Atkinson", "relative", "Aversion ε (no unit)"),
        _curves(curves, "Kolm", "absolute", "Aversion α (per year)"),
        table,
    ]
    blocks = marts.settings("appraisal")
    opening, findings = appraisal_findings(policies.frame, curves.frame, switches, blocks)
    return Section("appraisal", "Policies", _MEANING, findings, opening, figures)


def _by_group(groups: Rows) -> Figure:
    looks = {
        "benefit": ("Benefit", theme.SKY),
        "displaced": ("Opportunity cost", theme.ORANGE),
        "net_benefit": ("Net benefit", theme.BLUE),
    }
    names = [name for name, _ in looks.values()]
    axis = alt.Axis(title="Group", labelOverlap=True, labelLimit=110, ticks=False, labelPadding=6)
    axis.labelAngle = alt.ExprRef("bandwidth('x') > 70 ? 0 : 270")
    axis.labelAlign = alt.ExprRef("bandwidth('x') > 70 ? 'center' : 'right'")
    # The rows come in the order of `position`.
    along = theme.chart().encode(alt.X("subgroup:O", sort=None, axis=axis))
    offset = alt.XOffset("series:N").scale(domain=names)
    bars = theme.series(along.mark_bar(), looks).encode(
        offset, theme.y("value", "QALYs", zero=True)
    )
    intervals = (
        along.transform_calculate(series=repr(names[-1]))
        .mark_rule(color=theme.INK)
        .encode(offset, y=alt.Y("lower:Q"), y2=alt.Y2("upper:Q"))
    )
    return Figure(
        "appraisal-groups",
        "Who gains and who pays",
        "Each group’s benefit, the health that it loses as the cost displaces other care, and what "
        "is left. No equity weights are applied, which is how England’s National Institute for "
        "Health and Care Excellence (NICE) asks to see them.",
        groups,
        [ANALYSIS, Picker("policy", "Policy")],
        [
            Field("subgroup", "Group"),
            Field("benefit", "Benefit (QALYs)", _QALYS),
            Field("opportunity_cost", "Opportunity cost (QALYs)", _QALYS),
            Field("net_benefit", "Net benefit (QALYs)", _QALYS, BOUNDS),
        ],
        [theme.tipped(bars), intervals],
        interval_key=LINES,
    )


def _plane(policies: Rows) -> Figure:
    frame = box().transform_calculate(
        start="max(datum.x_low, -datum.y_high)",
        end="min(datum.x_high, -datum.y_low)",
        top="-datum.start",
        bottom="-datum.end",
    )
    axes = frame.mark_rule(color=theme.MUTED)
    diagonal = frame.mark_rule(color=theme.RED, strokeDash=[6, 4], strokeWidth=1.5)
    points = theme.chart().encode(
        theme.x("equity_impact", "Equity impact (QALYs)", padding=0),
        theme.y("net_benefit_estimate", "Net benefit (QALYs)", padding=0),
    )
    layers = [
        axes.encode(x=alt.X("x_low:Q"), x2=alt.X2("x_high:Q"), y=alt.YDatum(0)),
        axes.encode(y=alt.Y("y_low:Q"), y2=alt.Y2("y_high:Q"), x=alt.XDatum(0)),
        diagonal.encode(x="start:Q", y="top:Q", x2="end:Q", y2="bottom:Q"),
        *crosses(points, "equity_impact", "net_benefit"),
        *theme.labels(points, "policy", dy=-11),
    ]
    return Figure(
        "appraisal-plane",
        "Total health against fairness",
        "A policy that is higher than the baseline adds health, and one to its right reduces "
        "inequality. Above the dashed diagonal, the two together are a gain.",
        policies,
        [ANALYSIS, _SETTING],
        [_POLICY, *_WORTH, Field("quadrant", "Health and equity")],
        layers,
        interval_key=LINES,
    )


def _curves(curves: Rows, name: str, kind: str, axis: str) -> Figure:
    placed = theme.chart().encode(
        theme.x("aversion", axis, padding=8), theme.y("ede_change", "Change in the EDE (QALYs)")
    )
    legend = alt.Legend(title=None, columns=4, labelLimit=90, symbolLimit=24)
    colour = alt.Color("policy:N", legend=legend)
    is_crowded = curves.frame.groupby("analysis")["policy"].nunique().max() > 7
    coloured = placed.encode(colour.scale(scheme="tableau20") if is_crowded else colour)
    declared = (
        theme.chart()
        .transform_filter("datum.is_declared")
        .transform_aggregate(groupby=["aversion"])
    )
    layers = [
        declared.mark_rule(color=theme.MUTED, strokeDash=[4, 3]).encode(x="aversion:Q"),
        coloured.transform_filter("datum.is_on_curve").mark_line(),
        theme.tipped(
            coloured.transform_filter("datum.is_declared").mark_point(
                filled=True, size=50, opacity=1
            )
        ),
        theme.tipped(
            placed.transform_filter("isValid(datum.comparator)").mark_point(
                color=theme.INK, size=60, strokeWidth=1.5, opacity=1
            )
        ),
    ]
    return Figure(
        f"appraisal-{name.lower()}",
        f"How much the ranking rests on aversion: {name}",
        "Each policy’s change in the equally distributed equivalent (EDE) of health, as aversion "
        f"to {kind} gaps grows. Dashed lines mark the project’s own aversions, and rings mark a "
        "change of rank.",
        curves,
        [ANALYSIS],
        [
            _POLICY,
            Field("comparator", "Changes rank with"),
            Field("aversion", "Aversion", ".4~r"),
            Field("ede_change", "Change in the EDE (QALYs)", ",.3~r"),
        ],
        layers,
        only={"family": [name.lower()]},
        is_half=True,
    )
