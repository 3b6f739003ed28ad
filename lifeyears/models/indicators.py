"""An indicator's series, without codes for missing values, and judged for breaks in its unit."""

import numpy as np
import pandas as pd

from lifeyears.notes import Notes
from lifeyears.problems import InputError, counted, listed

_NINES = [10.0**digits - 1 for digits in range(2, 13)]
_CODES = [-1, -9, -88, -888, -8888, -998, -9998, -99.9, -999.9, -99.99, -999.99]
_CODES += [*_NINES[1:], *(-each for each in _NINES)]
_OUT_OF_LINE = 2.5
_BREAK = 30
_STEADY = 1.5


def without_missing_codes(rows: pd.DataFrame, notes: Notes) -> pd.DataFrame:
    """Leave out a value such as -999 or 99999, where it cannot be one of the series."""
    if not (is_like := rows["value"].isin(_CODES)).any():
        return rows
    value, others = rows["value"], rows["value"].mask(is_like)
    own = others.abs().groupby([rows["location"], rows["sex"]])
    least, most = own.transform("min"), own.transform("max").fillna(others.abs().max())
    is_far = (value.abs() > _OUT_OF_LINE * most) | (value.between(0, least / _OUT_OF_LINE))
    is_code = is_like & is_far & (value.abs() > 9)
    if others.min() >= 0:
        # A series with no other negative value may yet have one near zero, as inflation can.
        is_code |= is_like & (value < 0) & ((value < -9) | (least > -10 * value))
    for place, found in rows[is_code].groupby("location"):
        codes, years = found["value"].unique(), found["year"].dropna().unique()
        when = f" in {listed(sorted(map(int, years)))}" if len(years) else ""
        notes.warn(
            "missing_code_in_series",
            f"The value {listed(f'{each:.12g}' for each in codes)}{when} is far from the rest of "
            "the series, so it was taken as a code for a missing value and left out.",
            place,
            only_if=bool((codes > -99).any()),
        )
    if is_code.all():
        raise InputError("every value is a code for a missing one.")
    return rows[~is_code]


def warn_of_breaks(rows: pd.DataFrame, notes: Notes) -> None:
    """A change of unit is a leap between steady years. Runaway prices rise year after year."""
    rows = rows[rows["value"] > 0].dropna(subset="year").sort_values(["location", "sex", "year"])
    rows = rows.assign(series=rows.groupby(["location", "sex"]).ngroup(), log=np.log(rows["value"]))
    before = rows.groupby("series")[["year", "value", "log"]].shift()
    step = (rows["log"] - before["log"]).where(rows["year"] - before["year"] <= 5)
    earlier, later = (step.groupby(rows["series"]).shift(side) for side in (1, -1))
    is_calm = [~(each.abs() > np.log(_STEADY)) for each in (earlier, later)]
    is_undone = (step + later).abs() < np.log(_STEADY)
    is_break = (step.abs() > np.log(_BREAK)) & is_calm[0] & (is_calm[1] | is_undone)
    # A value of one digit, such as 0.1, is often just the least that the publisher prints.
    smaller = np.minimum(rows["value"], before["value"])
    digits = smaller / 10 ** np.floor(np.log10(smaller))
    is_break &= (smaller >= 1) | ((digits - digits.round()).abs() > 1e-6)
    if not is_break.any():
        return
    breaks = rows.join(before.add_suffix("_before"))[is_break].drop_duplicates("location")
    examples = (
        f"{it.location} (from {it.value_before:,.6g} in {it.year_before:.0f} to {it.value:,.6g} "
        f"in {it.year:.0f})"
        for it in breaks.itertuples()
    )
    notes.warn(
        "break_in_series",
        f"The series leaps more than {_BREAK}-fold between steady years in "
        f"{counted(len(breaks), 'place')}: {listed(examples, 4)}. Check that all years are in the "
        "same unit and currency.",
        breaks["location"].iat[0] if len(breaks) == 1 else None,
    )
