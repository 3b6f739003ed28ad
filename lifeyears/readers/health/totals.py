"""Rows that add up others. They are left out, once they have been compared with their parts."""

import numpy as np
import pandas as pd

from lifeyears.notes import Notes
from lifeyears.problems import counted, listed
from lifeyears.readers.labels.all_ages import disagreeing
from lifeyears.readers.labels.groups import is_named_total


def without_wider_bands(
    rows: pd.DataFrame, series: pd.Series, file: str, notes: Notes
) -> pd.DataFrame:
    """The rows, less bands such as 65+ whose every age is also in a narrower band."""
    bands = rows[["age_start", "age_end"]].drop_duplicates()
    if not bands["age_start"].duplicated().any():
        return rows
    is_wider = pd.Series(False, rows.index)
    for _, own in rows.groupby(series):
        known = set(zip(own["age_start"], own["age_end"].fillna(own["age_start"] + 1), strict=True))
        for start, end in known:
            if _is_tiled(start, end, known):
                is_wider[own.index[(own["age_start"] == start) & (own["age_end"] == end)]] = True
    if is_wider.any():
        notes.add(
            f"{file}: left out {counted(int(is_wider.sum()), 'row')} for ages "
            f"{listed(rows['age'][is_wider].unique())}, which narrower bands cover too."
        )
    return rows[~is_wider]


def total_groups(labels: pd.Series, values: pd.DataFrame, column: str, notes: Notes) -> pd.Series:
    """The rows of a group that both its name and its population show to be the others' total.

    `values` has a `population`, and may have ages and deaths too.
    """
    population = values["population"]
    shares, totals = population.groupby(labels).sum() / (population.sum() or 1), []
    for label, share in shares.items() if len(shares) > 2 else ():
        is_named = is_named_total(label, shares.index if len(shares) < 6 else ())
        name = f'"{label}" in column "{column}"'
        if is_named and abs(share - 0.5) < 0.01:
            totals.append(label)
            notes.add(f"{name} is the total of the others, and is left out.")
            if "deaths" in values:
                _compare_deaths(values["deaths"], labels == label, name, notes)
        elif is_named or (0.49 < share < 0.53 and _is_half_at_each_age(values, labels == label)):
            notes.warn(
                "total_among_parts",
                f"{name} has {share / (1 - share):.1%} as many people as the other groups "
                "together, and may be a total. If so its people count twice: leave it out with "
                "`where`.",
            )
    return labels.isin(totals)


def _is_half_at_each_age(values: pd.DataFrame, is_own: pd.Series) -> bool:
    """A group that is merely large has its own mix of ages, and its own deaths."""
    people = values["population"]
    if abs(people[is_own].sum() / people.sum() - 0.5) < 1e-4:
        return True
    if "age_start" not in values:
        return False
    own, rest = (
        people.where(each, 0).groupby(values["age_start"]).sum() for each in (is_own, ~is_own)
    )
    ratio = (own / rest).dropna()
    deaths = values["death_rate"] * people
    excess = deaths[is_own].sum() / (deaths[~is_own].sum() or np.nan) / (own.sum() / rest.sum())
    return bool(ratio.between(0.98, 1.15).mean() > 0.9 and not abs(excess - 1) > 0.05)


def _compare_deaths(deaths: pd.Series, is_total: pd.Series, name: str, notes: Notes) -> None:
    total, parts = (pd.Series([deaths[each].sum()]) for each in (is_total, ~is_total))
    if disagreeing(total, parts) is not None:
        notes.warn(
            "total_disagrees",
            f"{name} has {total[0]:,.0f} deaths, but the other groups add up to {parts[0]:,.0f}. "
            "Look for deaths that are missing from a group, or there twice.",
        )


def _is_tiled(start: float, end: float, bands: set[tuple[float, float]]) -> bool:
    reached = {start}
    for first, following in sorted(bands - {(start, end)}):
        if first in reached and following <= end:
            reached.add(following)
    return end in reached
