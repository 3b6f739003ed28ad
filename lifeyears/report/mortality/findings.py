"""The opening sentences on avoidable mortality."""

import pandas as pd

from lifeyears.report.findings import (
    BOTH_SEXES_FIRST,
    Blocks,
    Findings,
    ends,
    narrow,
    paragraphs,
)


def mortality_findings(places: pd.DataFrame, blocks: Blocks) -> Findings:
    years = sorted(places["year"].unique(), reverse=True)
    rows, opening = narrow(places, analysis=list(blocks), year=years, sex=BOTH_SEXES_FIRST)
    low, high = ends(rows, "reply")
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
        low, _ = ends(rows, "rcply")
        details.append(
            "Against what others reach with the same resources, the furthest behind is "
            f"{low.place}, at {low.rcply:.1%}."
        )
    return opening | {"place": low.place}, paragraphs(lead, details, places, opening)
