"""The opening sentences of each section, and the choices at which its figures show the same."""

from collections.abc import Sequence

import pandas as pd

from lifeyears.project.poverty_line import PovertyLine
from lifeyears.report.poverty_pickers import APPROXIMATION, OWN_LINES, line_name

Opening = dict[str, str | int]
Findings = tuple[Opening, list[str]]

_SEXES = ("both", "female", "male")
_NEWBORN = {"both": "a newborn", "female": "a newborn girl", "male": "a newborn boy"}


def mortality_findings(places: pd.DataFrame, analyses: Sequence[str]) -> Findings:
    years = sorted(places["year"].unique(), reverse=True)
    rows, opening = _narrow(places, analysis=analyses, year=years, sex=_SEXES)
    low, high = _ends(rows, "reply")
    if len(rows) == 1:
        alone = f"{low.place} is the only place in {low.year}, so it is its own frontier."
        return opening, [alone, "Avoidable mortality shows only beside other places."]
    people = {"both": "people", "female": "females", "male": "males"}[low.sex]
    sentences = [
        f"In {low.year}, {people} in the average place realized {rows['reply'].mean():.0%} of "
        "their potential years of life.",
        f"Across {len(rows)} places, the share runs from {low.reply:.1%} in {low.place} to "
        f"{high.reply:.1%} in {high.place}.",
    ]
    if rows["rcply"].min() < 0.995:
        low, _ = _ends(rows, "rcply")
        sentences[1] += (
            " Against what others reach with the same resources, the furthest behind is "
            f"{low.place}, at {low.rcply:.1%}."
        )
    return opening | {"place": low.place}, sentences


def poverty_findings(pfle: pd.DataFrame, analyses: Sequence[str]) -> Findings:
    if pfle.empty:
        return {}, ["This project measures poverty by age, and has no [pfle] block to go on."]
    rows, opening = _narrow(
        pfle[pfle["is_latest"]], method=("by_age",), analysis=analyses, sex=_SEXES
    )
    # The line that compares best: a dollar line if there is one, and then the most places.
    lines = _by_size(rows, "poverty_line", "place")
    lines.sort(key=lambda text: PovertyLine.parse(text).kind != "dollar")
    rows, chosen = _narrow(rows, poverty_line=lines)
    rows, source = _narrow(rows, source=_by_size(rows, "source", "place"))
    line = PovertyLine.parse(str(chosen["poverty_line"]))
    above = "the national poverty line" if line.kind == "national" else line_name(line)
    low, high = _ends(rows, "estimate")
    newborn = _NEWBORN[low.sex].capitalize()
    if len(rows) == 1:
        sentences = [
            f"{newborn} in {low.place} ({low.year}) can expect {low.estimate:.1f} years above "
            f"{above}, out of a life of {low.life_expectancy:.1f}."
        ]
    else:
        _, longest = _ends(rows, "years_in_poverty")
        sentences = [
            f"{newborn} can expect from {low.estimate:.1f} years out of poverty in {low.place} "
            f"to {high.estimate:.1f} in {high.place}.",
            f"Of {len(rows)} places, life below {above} is longest in {longest.place} "
            f"({longest.year}): {longest.years_in_poverty:.1f} years out of "
            f"{longest.life_expectancy:.1f}." + ("" if line.kind == "dollar" else f" {OWN_LINES}"),
        ]
    if low.method == "headcount":
        sentences[0] = f"Approximately, {sentences[0][0].lower()}{sentences[0][1:]}"
        sentences.append(APPROXIMATION)
    return opening | chosen | source | {"place": low.place, "survey": low.label}, sentences


def health_findings(
    groups: pd.DataFrame, measures: pd.DataFrame, kinds: dict[str, str], analyses: Sequence[str]
) -> Findings:
    rows, opening = _narrow(groups, analysis=analyses)
    slopes = measures[
        (measures["analysis"] == opening["analysis"]) & (measures["measure"] == "sii")
    ]
    rows, chosen = _narrow(
        rows,
        distribution=[*slopes["distribution"], *_by_size(rows, "distribution", "subgroup")],
        area=(),
        sex=_SEXES,
        year=sorted(rows["year"].dropna().unique(), reverse=True),
    )
    low, high = _ends(rows, "estimate")
    kind = kinds[low.analysis]
    scope = [
        f"at age {low.age_start}" if low.age_start else "at birth",
        {"female": "for females", "male": "for males"}.get(low.sex, ""),
        "" if low.area == "all" else f"in {low.area}",
        f"in {chosen['year']}" if "year" in chosen else "",
    ]
    where = " ".join(filter(None, scope))
    if len(rows) == 1:
        sentences = [f"The expectation {where} is {low.estimate:.1f} {kind}."]
    else:
        sentences = [
            f"The healthiest group can expect {high.estimate - low.estimate:.1f} more {kind} than "
            "the least healthy.",
            f"By {low.distribution}, {where}, the range is from {low.estimate:.1f} years for "
            f"“{low.subgroup}” to {high.estimate:.1f} for “{high.subgroup}”.",
        ]
    for column, value in chosen.items():
        slopes = slopes[slopes[column] == value]
    if len(slopes) == 1:
        slope = slopes.iloc[0]
        interval = (
            f" (95% interval {slope['lower']:.1f} to {slope['upper']:.1f})"
            if pd.notna(slope["lower"])
            else ""
        )
        sentences[-1] += f" The slope index is {slope['estimate']:.1f} years{interval}."
    return opening | chosen | {"subgroup": low.subgroup}, sentences


def _narrow(rows: pd.DataFrame, **preferences: Sequence[object]) -> tuple[pd.DataFrame, Opening]:
    """Column by column, the rows with the first preferred value that occurs, or else any."""
    chosen: Opening = {}
    for column, preferred in preferences.items():
        present = rows[column].dropna().unique().tolist()
        if present:
            value = next((each for each in preferred if each in present), present[0])
            chosen[column] = present[present.index(value)]
            rows = rows[rows[column].isin([value])]
    return rows, chosen


def _by_size(rows: pd.DataFrame, column: str, counted: str) -> list[str]:
    """A column's values, those with the most places or groups first."""
    sizes = rows.groupby(column)[counted].nunique()
    return sizes.sort_values(ascending=False, kind="stable").index.tolist()


def _ends(rows: pd.DataFrame, column: str) -> tuple[pd.Series, pd.Series]:
    ranked = rows.dropna(subset=column).sort_values(column, kind="stable")
    return ranked.iloc[0], ranked.iloc[-1]
