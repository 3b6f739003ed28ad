"""The opening sentences on healthy life."""

from collections.abc import Mapping

import pandas as pd

from lifeyears.report.findings import (
    BOTH_SEXES_FIRST,
    Blocks,
    Findings,
    Opening,
    bounds_text,
    ends,
    interval_sentence,
    narrow,
    paragraphs,
    signed,
)
from lifeyears.report.health.labels import LIFE, Expectancy


def health_findings(
    groups: pd.DataFrame, measures: pd.DataFrame, kinds: Mapping[str, Expectancy], blocks: Blocks
) -> Findings:
    rows, opening = narrow(groups, analysis=list(blocks))
    analysis = str(opening["analysis"])
    slopes = measures[(measures["analysis"] == analysis) & (measures["measure"] == "sii")]
    sizes = rows.groupby("distribution")["subgroup"].nunique()
    rows, chosen = narrow(
        rows,
        distribution=[
            *slopes["distribution"],
            *sizes.sort_values(ascending=False, kind="stable").index,
        ],
        area=(),
        sex=BOTH_SEXES_FIRST,
        year=sorted(rows["year"].dropna().unique(), reverse=True),
    )
    low, high = ends(rows, "estimate")
    kind = kinds[analysis]
    age = f"at age {low.age_start}" if low.age_start else "at birth"
    if len(rows) == 1:
        lead = f"the expectation {age} is {low.estimate:.1f} {kind.years}."
        details = [interval_sentence(low), _across_areas(groups, low)]
    else:
        is_life = kind.meaning == LIFE.meaning
        best, worst = (
            ("longest-lived", "shortest-lived") if is_life else ("healthiest", "least healthy")
        )
        lead = (
            f"the {best} group can expect {high.estimate - low.estimate:.1f} more {kind.years} "
            f"than the {worst}."
        )
        details = [
            f"By {low.distribution}, the range {age} is from {low.estimate:.1f} years for "
            f"“{low.subgroup}” to {high.estimate:.1f} for “{high.subgroup}”."
        ]
    for column, value in chosen.items():
        slopes = slopes[slopes[column] == value]
    if len(slopes) == 1:
        slope = slopes.iloc[0]
        interval = f" (95% interval {bounds_text(slope)})" if pd.notna(slope["lower"]) else ""
        details.append(f"The slope index is {signed(slope['estimate'])} years{interval}.")
    lead = _population(chosen, blocks.get(analysis, {}).get("pool_years", 1)) + lead
    sentences = paragraphs(lead[0].upper() + lead[1:], details, groups, opening)
    return opening | chosen | {"subgroup": low.subgroup}, sentences


def _population(chosen: Opening, pooled_years: int) -> str:
    """Whom a finding is about, as the start of its sentence."""
    window = "in" if pooled_years == 1 else f"in the {pooled_years} years around"
    phrases = [
        {"female": "among females", "male": "among males"}.get(str(chosen.get("sex")), ""),
        "" if chosen["area"] == "all" else f"in “{chosen['area']}”",
        f"{window} {chosen['year']}" if "year" in chosen else "",
    ]
    return f"{' '.join(filter(None, phrases))}, " if any(phrases) else ""


def _across_areas(groups: pd.DataFrame, one: pd.Series) -> str:
    """The range over the populations that share this one's analysis, sex and year."""
    rows, _ = narrow(groups, **{key: [one[key]] for key in ("analysis", "sex", "year")})
    if rows["area"].nunique() < 2:
        return ""
    low, high = ends(rows, "estimate")
    return (
        f"Across {rows['area'].nunique():,} populations, it runs from {low.estimate:.1f} in "
        f"“{low.area}” to {high.estimate:.1f} in “{high.area}”."
    )
