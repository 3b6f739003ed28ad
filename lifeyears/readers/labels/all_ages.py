"""A file's rows for all ages, held against the sum of its age bands."""

import pandas as pd

from lifeyears.notes import Notes
from lifeyears.readers.labels.ages import is_all_ages
from lifeyears.readers.labels.groups import joined

_COUNTS = {"deaths": "deaths", "population": "people"}
_ROUNDING = 0.02
"""How far rounded parts, and those of unknown age or place, may leave a total unmet."""


def compare_with_all_ages(
    every: pd.DataFrame,
    rows: pd.DataFrame,
    labels: list[str],
    file: str,
    notes: Notes,
    *,
    may_overlap: bool = False,
) -> None:
    """Warn where a group's `rows` do not add up to its row for all ages, which is in `every`.

    Bands that `may_overlap` can rightly add up to more.
    """
    ages = every["age"].dropna().unique()
    if (totals := every[every["age"].isin(list(filter(is_all_ages, ages)))]).empty:
        return
    for column in filter(rows.__contains__, _COUNTS):
        total, parts = (
            each[column].groupby(joined(each[labels].astype("str").fillna("?"))).sum(min_count=1)
            for each in (totals, rows)
        )
        if may_overlap:
            parts = parts.clip(upper=total.reindex(parts.index))
        if (odd := disagreeing(total, parts)) is not None:
            notes.warn(
                "total_disagrees",
                f'In {file} the ages of the group "{odd}" add up to {parts[odd]:,.0f} '
                f"{_COUNTS[column]}, but its row for all ages has {total[odd]:,.0f}. Some ages "
                "may be missing, or there twice.",
            )


def disagreeing(total: pd.Series, parts: pd.Series) -> object | None:
    """The label at which a total is furthest from the sum of its parts, if that is far."""
    excess = ((total - parts).abs() - _ROUNDING * total - 20).dropna()
    return excess.idxmax() if (excess > 0).any() else None
