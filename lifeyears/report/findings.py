"""The opening sentences of each section, and the choices at which its figures show the same."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from lifeyears.project.poverty_line import PovertyLine
from lifeyears.report.health_labels import LIFE, Expectancy
from lifeyears.report.poverty_pickers import APPROXIMATION, OWN_LINES, line_name

Opening = dict[str, str | int]
Findings = tuple[Opening, list[str]]
Blocks = Mapping[str, Mapping[str, Any]]
"""A section's blocks in the project file. The findings speak of the first that has results."""

_SEXES = ("both", "female", "male")
_NEWBORN = {"both": "a newborn", "female": "a newborn girl", "male": "a newborn boy"}


def mortality_findings(places: pd.DataFrame, blocks: Blocks) -> Findings:
    years = sorted(places["year"].unique(), reverse=True)
    rows, opening = narrow(places, analysis=list(blocks), year=years, sex=_SEXES)
    low, high = _ends(rows, "reply")
    if len(rows) == 1:
        lead = f"{low.place} is the only place in {low.year}, so it is its own frontier."
        details = ["Avoidable mortality shows only beside other places."]
    else:
        people = {"both": "people", "female": "females", "male": "males"}[low.sex]
        lead = (
            f"In {low.year}, {people} in the average place realized {rows['reply'].mean():.1%} of "
            "their potential years of life."
        )
        details = [
            f"Across {len(rows)} places, the share runs from {low.reply:.1%} in {low.place} to "
            f"{high.reply:.1%} in {high.place}."
        ]
    if rows["rcply"].min() < 0.995:
        low, _ = _ends(rows, "rcply")
        details.append(
            "Against what others reach with the same resources, the furthest behind is "
            f"{low.place}, at {low.rcply:.1%}."
        )
    return opening | {"place": low.place}, paragraphs(lead, details, places, opening)


def poverty_findings(pfle: pd.DataFrame, blocks: Blocks) -> Findings:
    if pfle.empty:
        return {}, ["This project measures poverty by age, but has no PFLE at birth."]
    rows, opening = _headline_pfle(pfle, blocks)
    line = PovertyLine.parse(str(opening["poverty_line"]))
    named_line = "the national poverty line" if line.kind == "national" else line_name(line)
    low, high = _ends(rows, "estimate")
    is_approximate = low.method == "headcount"
    newborn = _NEWBORN[low.sex]
    who = f"Approximately, {newborn}" if is_approximate else newborn.capitalize()
    if len(rows) == 1:
        lead = (
            f"{who} in {low.place} ({low.occasion}) can expect {low.estimate:.1f} years above "
            f"{named_line}, out of a life of {low.life_expectancy:.1f}."
        )
        details = [_interval(low)]
    else:
        _, longest = _ends(rows, "years_in_poverty")
        lead = (
            f"{who} can expect from {low.estimate:.1f} years out of poverty in {low.place} "
            f"({low.occasion}) to {high.estimate:.1f} in {high.place} ({high.occasion})."
        )
        most = (
            f"Of {len(rows)} places, {longest.place} ({longest.occasion}) has the most years below "
            f"{named_line}: {longest.years_in_poverty:.1f}, in a life of "
            f"{longest.life_expectancy:.1f}."
        )
        none = f"In none of the {len(rows)} places is a tenth of a year lived below {named_line}."
        details = [
            most if longest.years_in_poverty >= 0.05 else none,
            "" if line.kind == "dollar" else OWN_LINES,
        ]
    details += [APPROXIMATION if is_approximate else "", _life_tables(rows, pfle)]
    start = opening | {"place": low.place, "survey": low.label}
    return start, paragraphs(lead, details, pfle, opening)


def _headline_pfle(pfle: pd.DataFrame, blocks: Blocks) -> tuple[pd.DataFrame, Opening]:
    """Each place's latest result, on the line that compares best: in dollars, in most places."""
    latest = pfle[pfle["is_latest"]]
    rows, opening = narrow(latest, method=("by_age",), analysis=list(blocks), sex=_SEXES)
    places = rows.groupby("poverty_line")["place"].nunique()
    kinds = {text: PovertyLine.parse(text).kind for text in places.index}
    lines = sorted(kinds, key=lambda text: (kinds[text] != "dollar", -places[text], kinds[text]))
    listed = blocks.get(str(opening["analysis"]), {}).get("life_tables", [])
    sources = [listed] if isinstance(listed, str) else listed
    rows, chosen = narrow(rows, poverty_line=lines, source=sources)
    return rows, opening | chosen


def _life_tables(rows: pd.DataFrame, pfle: pd.DataFrame) -> str:
    """Whose death rates and of what year, if a reader could assume others."""
    first, last = rows["life_table_year"].agg(["min", "max"])
    years = f" for {first}" if first == last else f" for {first} to {last}"
    which = [
        f" from “{rows['source'].iloc[0]}”" if pfle["source"].nunique() > 1 else "",
        years if rows["life_table_year"].ne(rows["year"]).any() else "",
    ]
    return f"The life tables are those{''.join(which)}." if any(which) else ""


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
        sex=_SEXES,
        year=sorted(rows["year"].dropna().unique(), reverse=True),
    )
    low, high = _ends(rows, "estimate")
    kind = kinds[analysis]
    age = f"at age {low.age_start}" if low.age_start else "at birth"
    if len(rows) == 1:
        lead = f"the expectation {age} is {low.estimate:.1f} {kind.years}."
        details = [_interval(low)]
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
        interval = f" (95% interval {_bounds(slope)})" if pd.notna(slope["lower"]) else ""
        details.append(f"The slope index is {_signed(slope['estimate'])} years{interval}.")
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


def paragraphs(
    lead: str, details: list[str], results: pd.DataFrame, opening: Opening
) -> list[str]:
    count = results["analysis"].nunique()
    which = f"This is the analysis “{opening['analysis']}”, one of {count}." if count > 1 else ""
    rest = " ".join(filter(None, [*details, which]))
    return [lead, rest] if rest else [lead]


def _interval(row: pd.Series) -> str:
    return f"The 95% interval is {_bounds(row)} years." if pd.notna(row["lower"]) else ""


def _bounds(row: pd.Series) -> str:
    return f"{_signed(row['lower'])} to {_signed(row['upper'])}"


def _signed(years: float) -> str:
    return f"{years:z.1f}".replace("-", "−")


def narrow(rows: pd.DataFrame, **preferences: Sequence[object]) -> tuple[pd.DataFrame, Opening]:
    """Column by column, the rows with the first preferred value that occurs, or else any."""
    chosen: Opening = {}
    for column, preferred in preferences.items():
        present = rows[column].dropna().unique().tolist()
        if present:
            value = next((each for each in preferred if each in present), present[0])
            chosen[column] = present[present.index(value)]
            rows = rows[rows[column].isin([value])]
    return rows, chosen


def _ends(rows: pd.DataFrame, column: str) -> tuple[pd.Series, pd.Series]:
    ranked = rows.dropna(subset=column).sort_values(column, kind="stable")
    return ranked.iloc[0], ranked.iloc[-1]
