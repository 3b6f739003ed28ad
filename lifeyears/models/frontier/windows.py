"""Indicators averaged over the years before each year, without the codes for a missing value."""

import numpy as np
import pandas as pd

from lifeyears.contracts.sources import INDICATORS
from lifeyears.models.frontier.years import years_text
from lifeyears.models.work import Work
from lifeyears.notes import Notes
from lifeyears.problems import listed

_NINES = 10.0 ** np.arange(2, 13) - 1
_STEADY = 0.15
"""A series is steady if it usually moves by less than this from one value to the next, in logs."""
_STEP_WHEN_STEADY, _STEP = 8, 50


def indicator_means(
    name: str, wanted: pd.DataFrame, years_before: int, work: Work, *, is_logged: bool
) -> pd.DataFrame:
    """The rows of sql/staging/indicator_means.sql. `wanted` has the years and places to check."""
    work = work.among("indicator", [name])
    rows = work.read(INDICATORS, sex="both")
    lags = np.arange(1, years_before + 1) if years_before else [0]
    in_window = rows["year"].isin(np.subtract.outer(wanted["year"].unique(), lags).ravel())
    rows["is_used"] = (in_window | rows["year"].isna()) & rows["location"].isin(wanted["location"])
    is_code, is_doubtful = _codes(rows, is_logged=is_logged)
    for applies, treatment in (
        (is_code, "That was taken as a code for a missing value, and left out of the mean."),
        (is_doubtful, "That was averaged in. If it stands for a missing value, blank it."),
    ):
        for location, own in rows[applies & rows["is_used"]].groupby("location"):
            values = listed(f"{each:.0f}" for each in own["value"].unique())
            when = f" in {years_text(years)}" if len(years := own["year"].dropna()) else ""
            work.notes.warn("indicator_code", f"{name} is {values}{when}. {treatment}", location)
    kept = rows[~is_code]
    _note_steps(name, kept[kept["value"] > 0], work.notes, is_logged=is_logged)
    frames = {"wanted": wanted, "known": kept}
    return work.query("staging/indicator_means", frames, years_before=years_before)


def _codes(rows: pd.DataFrame, *, is_logged: bool) -> tuple[pd.Series, pd.Series]:
    """The values that can only be codes, and those that may be."""
    value, place = rows["value"], rows["location"]
    is_nines, is_nothing = value.abs().isin(_NINES), (value <= 0) & (value % 1 == 0)
    real = value.mask(is_nines | is_nothing)
    beside = pd.concat([real.groupby(place).ffill(), real.groupby(place).bfill()], axis=1)
    low, high = beside.min(axis=1), beside.max(axis=1)
    is_out_of_character = _is_steady(real, place) & ((value < low / 2) | (value > 2 * high))
    is_out_of_range = (value > 3 * real.abs().max()) | (value < 3 * min(real.min(), 0))
    # Net migration, say, has many negative values, and a code is one or two.
    is_nothing &= value[value < 0].nunique() <= 2
    # A percentage can really fall to zero, as a country's immunization has. An income cannot.
    is_impossible = is_nothing & ((value < 0) | (is_logged & (low > 100)))
    is_code = (is_nines & is_out_of_range) | (
        is_out_of_character & (is_impossible | (is_nines & (value >= 999)))
    )
    is_doubtful = is_nothing & (low > real.median() / 20) & (is_logged | is_out_of_character)
    return is_code, is_doubtful & ~is_code


def _moves(value: pd.Series, place: pd.Series) -> pd.Series:
    """Each positive value's distance from the place's one before, in logs."""
    return np.log(value[value > 0]).groupby(place).diff().abs().reindex(value.index)


def _is_steady(value: pd.Series, place: pd.Series) -> pd.Series:
    usual = _moves(value, place).groupby(place).transform("median").fillna(0)
    return (usual < _STEADY) & (value.groupby(place).transform("min") > 0)


def _note_steps(name: str, rows: pd.DataFrame, notes: Notes, *, is_logged: bool) -> None:
    """Warn where a place's series changes as only a change of unit changes it."""
    rows = rows.dropna(subset="year")
    value, place = rows["value"], rows["location"]
    most = np.where(_is_steady(value, place) & is_logged, _STEP_WHEN_STEADY, _STEP)
    pairs = rows.join(rows.groupby("location").shift().add_suffix("_before"))
    is_used = pairs["is_used"] | pairs["is_used_before"].eq(True)
    steps = pairs[(_moves(value, place) > np.log(most)) & is_used]
    for step in steps.drop_duplicates("location").itertuples():
        notes.warn(
            "unit_changes",
            f"{name} goes from {step.value_before:,.7g} in {step.year_before:.0f} to "
            f"{step.value:,.7g} in {step.year:.0f}, while real series seldom move by more than "
            "threefold. Check that all its years are in one unit.",
            step.location,
        )
