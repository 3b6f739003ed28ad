"""Whether some values are shares or percent, and the signs that some of them are neither."""

import re
from collections.abc import Iterable

import numpy as np
import pandas as pd

from lifeyears.notes import Notes
from lifeyears.problems import counted

SHARES, PERCENT = 1, 100
_SMALLEST_SAMPLE, _LARGEST_SAMPLE = 1, 1e6
_STRAY, _STRAY_AT_AN_END, _STANDARD_ERRORS = 0.3, 0.1, 4


def whole_of(values: Iterable[float]) -> int:
    """The number that stands for everybody, where nothing says: 100 if any value is above 1."""
    return PERCENT if any(value > 1 for value in values) else SHARES


def says_percent(header: str) -> bool:
    return bool(re.search(r"%|per ?cent|(?<![a-z])pct(?![a-z])", header, re.IGNORECASE))


def noted_whole(values: Iterable[float], name: str, notes: Notes, usual: int | None = None) -> int:
    """`whole_of`, with a note on the choice. `usual` is the scale that such values mostly have."""
    values = list(values)
    whole, above = whole_of(values), sum(value > 1 for value in values)
    if whole == SHARES != usual:
        notes.warn(
            "doubtful_scale",
            f"No value of {name} is above 1, so they were read as shares, not percent.",
            only_if=bool(usual),
        )
    elif whole != usual:
        notes.warn(
            "doubtful_scale",
            f"{name} has {counted(above, 'value')} above 1 among {len(values):,}, so all were read "
            "as percentages.",
            only_if=above < len(values) / 2,
        )
    return whole


def doubt_errors(shares: pd.Series, errors: pd.Series, name: str, notes: Notes) -> None:
    """Warn of standard errors that no sample gives, as when only the values are in percent."""
    implied = (shares * (1 - shares) / errors**2)[(errors > 0) & shares.between(0, 1, "neither")]
    if implied.size and not _SMALLEST_SAMPLE < implied.median() < _LARGEST_SAMPLE:
        notes.warn(
            "doubtful_scale",
            f"The standard errors in {name} are those of a sample of {implied.median():,.0f} "
            "people for each value. Check their column, and that it has the values' scale.",
        )


def stray_shares(shares: pd.Series, errors: pd.Series, series: pd.Series) -> pd.Series:
    """A description of each share far above or below both of its neighbours in its `series`."""
    before, after = (shares.groupby(series).shift(side) for side in (1, -1))
    gap = np.maximum(shares - np.maximum(before, after), np.minimum(before, after) - shares)
    # Shares with no errors may come from a handful of people, and are then rough throughout.
    roughness = (shares - before).abs().groupby(series).transform("median")
    usual = np.fmax(errors.groupby(series).transform("median"), np.fmax(errors, roughness))
    least = np.where(np.minimum(shares, 1 - shares) < 0.01, _STRAY_AT_AN_END, _STRAY)
    found = shares.index[gap > np.maximum(least, _STANDARD_ERRORS * usual)]
    said = (f"{shares[at]:.2g}, between {before[at]:.2g} and {after[at]:.2g}" for at in found)
    return pd.Series(list(said), found)
