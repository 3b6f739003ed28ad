"""What the sections' opening sentences share: the choice of results, and the wording of numbers."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

Opening = dict[str, str | int]
Findings = tuple[Opening, list[str]]
Blocks = Mapping[str, Mapping[str, Any]]
"""A section's blocks in the project file. The findings speak of the first that has results."""

BOTH_SEXES_FIRST = ("both", "female", "male")


def paragraphs(lead: str, details: list[str], results: pd.DataFrame, opening: Opening) -> list[str]:
    count = results["analysis"].nunique()
    which = f"This is the analysis “{opening['analysis']}”, one of {count}." if count > 1 else ""
    rest = " ".join(filter(None, [*details, which]))
    return [lead, rest] if rest else [lead]


def interval_sentence(row: pd.Series) -> str:
    return f"The 95% interval is {bounds_text(row)} years." if pd.notna(row["lower"]) else ""


def bounds_text(row: pd.Series) -> str:
    return f"{signed(row['lower'])} to {signed(row['upper'])}"


def signed(years: float, sign: str = "") -> str:
    """With a true minus. `sign` is "+" to show that too."""
    return f"{years:{sign}z.1f}".replace("-", "−")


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


def ends(rows: pd.DataFrame, column: str) -> tuple[pd.Series, pd.Series]:
    ranked = rows.dropna(subset=column).sort_values(column, kind="stable")
    return ranked.iloc[0], ranked.iloc[-1]
