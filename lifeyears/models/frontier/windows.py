"""Indicators averaged over the years before each year, without zeros that stand for no value."""

import numpy as np
import pandas as pd

from lifeyears.contracts.sources import INDICATORS
from lifeyears.models.frontier.years import years_text
from lifeyears.models.indicators import unit_breaks
from lifeyears.models.work import Work
from lifeyears.notes import Notes
from lifeyears.problems import listed

_STEADY = 0.15
"""A series is steady if it usually moves by less than this from one value to the next, in logs."""
_STEP = 5


def indicator_means(
    name: str, wanted: pd.DataFrame, years_before: int, work: Work, *, is_logged: bool
) -> pd.DataFrame:
    """The rows of sql/staging/indicator_means.sql. `wanted` has the years and places to check."""
    work = work.among("indicator", [name])
    rows = work.read(INDICATORS, sex="both")
    lags = np.arange(1, years_before + 1) if years_before else [0]
    in_window = rows["year"].isin(np.subtract.outer(wanted["year"].unique(), lags).ravel())
    rows["is_used"] = (in_window | rows["year"].isna()) & rows["location"].isin(wanted["location"])
    is_code, is_doubtful = _zeros(rows, is_logged=is_logged)
    for applies, treatment in (
        (is_code, "That cannot be logged, so it was taken as missing and left out of the mean."),
        (is_doubtful, "That was averaged in. If it stands for a missing value, blank it."),
    ):
        for location, own in rows[applies & rows["is_used"]].groupby("location"):
            values = listed(f"{each:.0f}" for each in own["value"].unique())
            when = f" in {years_text(years)}" if len(years := own["year"].dropna()) else ""
            work.notes.warn("zero_in_series", f"{name} is {values}{when}. {treatment}", location)
    if is_logged:
        _note_steps(name, rows[rows["value"] > 0].dropna(subset="year"), work.notes)
    frames = {"wanted": wanted, "known": rows[~is_code]}
    return work.query("staging/indicator_means", frames, years_before=years_before)


def _zeros(rows: pd.DataFrame, *, is_logged: bool) -> tuple[pd.Series, pd.Series]:
    """The whole numbers of 0 or less that can only stand for no value, and those that may."""
    value, place = rows["value"], rows["location"]
    # Net migration, say, has many negative values, and a code is one or two.
    is_nothing = (value <= 0) & (value % 1 == 0) & (value[value < 0].nunique() <= 2)
    real = value.mask(is_nothing)
    beside = np.fmin(real.groupby(place).ffill(), real.groupby(place).bfill())
    is_steady = _is_steady(real, place)
    # A percentage can really fall to zero, as a country's immunization has. An income cannot.
    is_code = is_nothing & is_steady & (beside > 100) & is_logged
    is_doubtful = is_nothing & (beside > real.median() / 20) & (is_steady | is_logged)
    return is_code, is_doubtful & ~is_code


def _moves(value: pd.Series, place: pd.Series) -> pd.Series:
    """Each positive value's distance from the place's one before, in logs."""
    return np.log(value[value > 0]).groupby(place).diff().abs().reindex(value.index)


def _is_steady(value: pd.Series, place: pd.Series) -> pd.Series:
    usual = _moves(value, place).groupby(place).transform("median").fillna(0)
    return (usual < _STEADY) & (value.groupby(place).transform("min") > 0)


def _note_steps(name: str, rows: pd.DataFrame, notes: Notes) -> None:
    """A logged series is a level, such as an income, so a smaller step tells here."""
    value, place = rows["value"], rows["location"]
    pairs = rows.join(rows.groupby("location").shift().add_suffix("_before"))
    is_step = (_moves(value, place) > np.log(_STEP)) & (pairs["year"] - pairs["year_before"] <= 5)
    is_used = pairs["is_used"] | pairs["is_used_before"].eq(True)
    steps = pairs[is_step & is_used & _is_steady(value, place)]
    if not steps.empty:  # The indicator's own block has warned of the largest.
        steps = steps[~steps["location"].isin(unit_breaks(rows)["location"])]
    for step in steps.drop_duplicates("location").itertuples():
        notes.warn(
            "break_in_series",
            f"{name} goes from {step.value_before:,.7g} in {step.year_before:.0f} to "
            f"{step.value:,.7g} in {step.year:.0f}, while a real income moves threefold at most. "
            "Check that all its years are in one unit.",
            step.location,
        )
