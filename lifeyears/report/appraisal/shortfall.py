"""The health that patients lose to a condition, and the severity weight that it earns."""

import altair as alt
import pandas as pd

from lifeyears.report import theme
from lifeyears.report.appraisal.planes import box, crosses
from lifeyears.report.figures import ANALYSIS, BRACKETS, LINES, Field, Figure, Layers, Section
from lifeyears.report.findings import Blocks, Findings, narrow, paragraphs
from lifeyears.report.marts import Marts
from lifeyears.spelling import ALL

_MEANING = (
    "The shortfall is the quality-adjusted life years (QALYs) that patients lose, against others "
    "of their age and sex. England’s National Institute for Health and Care Excellence (NICE) "
    "counts a QALY as 1.2 or 1.7 when the shortfall is large."
)
_FIELDS = [
    Field("subgroup", "Patients"),
    Field("age", "Age", ".1~f"),
    Field("qale", "Others’ QALYs", ".2f"),
    Field("qalys", "Their QALYs", ".2f"),
    Field("absolute", "Absolute shortfall", ".2f", ("absolute_lower", "absolute_upper")),
    Field("proportional", "Proportional", ".2%", ("proportional_lower", "proportional_upper")),
    Field("severity_weight", "Weight", ".1f"),
    Field("severity_probability", "Same in draws", ".1%"),
]
# Each weight's colour and upper right corner. A later region is painted over an earlier one.
_REGIONS = {
    "1.7": ("#f7d5b5", "datum.x_high", "datum.y_high"),
    "1.2": ("#fcefd2", "0.95", "18"),
    "1": ("#f3f5f7", "0.85", "12"),
}


def section(marts: Marts) -> Section | None:
    patients = marts.rows("shortfall")
    if patients.frame.empty:
        return None
    points = theme.chart().encode(
        theme.x("proportional", "Proportional shortfall (%)", ".0%", padding=0),
        theme.y("absolute", "Absolute shortfall (QALYs)", padding=0),
    )
    figures = [
        Figure(
            "shortfall-plane",
            "How severe each condition is",
            "Each point is a group of patients. Either kind of shortfall is enough for a weight.",
            patients,
            [ANALYSIS],
            _FIELDS,
            [
                *_regions(),
                *crosses(points, "proportional", "absolute"),
                *theme.labels(points.transform_filter("datum.is_named"), "subgroup", dy=-11),
            ],
            interval_key=LINES,
        ),
        Figure(
            "shortfall-table",
            "The shortfall of every group",
            "The QALYs are those left from the patients’ age, discounted as the project says.",
            patients,
            [ANALYSIS],
            _FIELDS,
            interval_key=BRACKETS,
        ),
    ]
    opening, findings = _findings(patients.frame, marts.settings("shortfall"))
    return Section("shortfall", "Severity", _MEANING, findings, opening, figures)


def _regions() -> Layers:
    layers = []
    for weight, (colour, right, top) in _REGIONS.items():
        corner = box().transform_calculate(right=right, top=top).encode(x="x_low:Q", y="top:Q")
        layers += [
            corner.mark_rect(color=colour).encode(x2="right:Q", y2="y_low:Q"),
            corner.mark_text(align="left", baseline="top", dx=8, dy=8, color=theme.MUTED).encode(
                text=alt.TextValue(f"Weight {weight}")
            ),
        ]
    return layers


def _findings(patients: pd.DataFrame, blocks: Blocks) -> Findings:
    rows, opening = narrow(patients, analysis=list(blocks))
    worst = rows.sort_values(["severity_weight", "absolute"], kind="stable").iloc[-1]
    who = "The patients" if worst["subgroup"] == ALL else f"The patients in “{worst['subgroup']}”"
    lost = (
        f"lose {worst['absolute']:.2f} QALYs, or {worst['proportional']:.2%} of what others of "
        "their age and sex can expect"
    )
    lead = (
        f"{who} {lost if worst['absolute'] > 0 else 'have no shortfall'}, which gives a severity "
        f"weight of {worst['severity_weight']:g}."
    )
    details = []
    if pd.notna(chance := worst["severity_probability"]):
        details.append(f"The weight is the same in {100 * round(chance, 3):g}% of the draws.")
    if len(rows) > 1:
        severe = (rows["severity_weight"] > 1).sum()
        verb = "has" if severe == 1 else "have"
        details.append(f"Of the {len(rows):,} groups, {severe or 'none'} {verb} a weight above 1.")
    return opening, paragraphs(lead, details, patients, opening)
