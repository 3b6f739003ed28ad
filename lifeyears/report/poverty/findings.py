"""The opening sentences on poverty-free life."""

import pandas as pd

from lifeyears.project.poverty_line import PovertyLine
from lifeyears.report.findings import (
    BOTH_SEXES_FIRST,
    Blocks,
    Findings,
    Opening,
    ends,
    interval_sentence,
    narrow,
    paragraphs,
)
from lifeyears.report.poverty.pickers import APPROXIMATION, NEWBORN, OWN_LINES, line_in_words


def poverty_findings(pfle: pd.DataFrame, blocks: Blocks) -> Findings:
    if pfle.empty:
        return {}, ["This project measures poverty by age, but has no PFLE at birth."]
    rows, opening = _headline_pfle(pfle, blocks)
    line = PovertyLine.parse(str(opening["poverty_line"]))
    named_line = line_in_words(line.text)
    low, high = ends(rows, "estimate")
    is_approximate = low.method == "headcount"
    newborn = NEWBORN[low.sex]
    who = f"Approximately, {newborn}" if is_approximate else newborn.capitalize()
    if len(rows) == 1:
        lead = (
            f"{who} in {low.place} ({low.occasion}) can expect {low.estimate:.1f} years above "
            f"{named_line}, out of a life of {low.life_expectancy:.1f}."
        )
        details = [interval_sentence(low)]
    else:
        _, longest = ends(rows, "years_in_poverty")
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
    rows, opening = narrow(latest, method=("by_age",), analysis=list(blocks), sex=BOTH_SEXES_FIRST)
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
