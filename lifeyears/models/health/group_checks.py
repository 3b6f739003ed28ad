"""Whether rows of group data make whole life tables, with the same bands in every group."""

from collections import Counter
from collections.abc import Iterator
from itertools import islice

import numpy as np
import pandas as pd

from lifeyears.methods import Array
from lifeyears.models.life_tables.age_bands import band_fault
from lifeyears.notes import Notes
from lifeyears.problems import InputError, counted, listed
from lifeyears.project.health import Hale
from lifeyears.readers.labels.groups import group_names

_GROUP = ["row_stratum", "subgroup", "labels"]
_CELL = ["row_stratum", "subgroup", "age_start"]
_MOST_FAULTS = 12
_OPEN_DEATHS = 0.4
"""Deaths in an open band, over those who reach it. England has at least 0.67, at 90 and over."""


def check_bands(rows: pd.DataFrame, family: pd.Series, block: Hale, notes: Notes) -> None:
    """Groups of one `family` are compared or pooled, so they must agree on their bands."""
    cells = rows[[*_GROUP, "age_start", "age_end"]].assign(family=family).drop_duplicates()
    cells["group"] = cells.groupby(_GROUP).ngroup()
    bands = cells.groupby(["family", "age_start"]).agg(
        groups=("group", "nunique"), ends=("age_end", "nunique"), age_end=("age_end", "max")
    )
    groups = cells.groupby("family")["group"].nunique()
    is_uneven = bands["groups"].lt(groups, level="family") | (bands["ends"] > 1)
    uneven = cells[cells["family"].isin(bands[is_uneven].index.get_level_values("family"))]
    faults = (fault for _, own in uneven.groupby("family") for fault in _differences(own))
    if found := list(islice(faults, _MOST_FAULTS)):
        raise InputError(*found)

    schemes: dict[bytes, tuple[str, Array, Array]] = {}
    for name, own in bands["age_end"].groupby("family"):
        starts, ends = own.index.get_level_values("age_start").to_numpy(), own.to_numpy()
        schemes.setdefault(starts.tobytes() + ends.tobytes(), (name, starts, ends))
    for name, starts, ends in schemes.values():
        if len(starts) > 1 and (fault := band_fault(starts, ends, starts)):
            group = _names(cells[cells["family"] == name].head(1))
            raise InputError(f"the group {group}, like the others, {fault}. Correct the ages.")
        _check_last_band(starts[-1], ends[-1], block, notes)
        if "death_probability" in block.named and not np.isfinite(ends[-1]):
            _check_last_risk(rows[family == name], starts, notes)
        if np.isnan(ends[-1]) and len(starts) > 2 and block.convention == "chiang":
            _check_oldest_people(rows[family == name], starts, notes)


def check_repeats(rows: pd.DataFrame, block: Hale, notes: Notes) -> None:
    """Rows that share a group and an age are pooled, if there is a population to pool them by."""
    repeats = rows[rows.duplicated(_CELL)]
    if repeats.empty:
        return
    if not block.has_population:
        raise InputError(
            f"the group {_names(repeats)} has several rows for age {repeats['age_start'].iloc[0]:g}"
            ", and no `population` to pool them by. Add the column that tells them apart to "
            "`groups` or `by`, or keep one with `where`."
        )
    counts = rows.groupby(_CELL).size()
    notes.add(
        f"{counted(len(rows), 'row')} were pooled into {len(counts):,}, one per group and age. "
        "To keep years or sexes apart, name their column in `by`."
    )
    per_group = counts.groupby(_CELL[:2])
    if (is_uneven := per_group.min() < per_group.max()).any():
        uneven = is_uneven[is_uneven].index.to_frame()
        notes.warn(
            "uneven_pooling",
            f"The group {_names(uneven)} pools more rows at some ages than at others. A row may "
            "be missing, or there twice.",
        )
    elif (copies := _whole_copies(rows)).size:
        notes.warn(
            "repeated_rows",
            f"The group {_names(copies)} has identical rows more than once at every age, which "
            "overstates its deaths and population. Remove the copies.",
        )
    elif _is_repeated(rows, "population"):
        notes.warn(
            "repeated_rows",
            "The pooled rows of an age repeat the same population, which is added up each time. "
            "That is right if they are years. If they are causes of death, it makes the rates too "
            "low: add up the deaths and take the population once, with `files` and `from`.",
        )
    elif _is_repeated(rows, "deaths"):
        notes.warn(
            "repeated_rows",
            "The pooled rows of an age repeat the same deaths, which are added up each time. "
            "Check that a join has every column of its key.",
        )
    elif _holds_totals(rows):
        notes.warn(
            "total_among_parts",
            "One of the pooled rows has as many people as the rest, as a total such as Persons "
            "has. If it is one, everybody counts twice and the intervals are too narrow: leave "
            "it out with `where`.",
        )
    elif counts.groupby(level=0).nunique().max() > 1:
        notes.add(
            f"Some groups pool more rows than others, from {counts.min()} to {counts.max()} an "
            "age. If the rows are years, a group that lacks one has too small a population share."
        )


def check_shared_estimates(rows: pd.DataFrame, family: pd.Series, notes: Notes) -> None:
    """Warn when one survey estimate seems copied to several ages, groups or pooled years."""
    estimates = rows[["hrql", "hrql_se"]].assign(family=family)[rows["hrql_se"] > 0]
    if estimates.duplicated().mean() >= 0.4:
        notes.warn(
            "shared_estimate",
            "Many rows repeat a weight and its standard error, and each is drawn independently. "
            "If they share one estimate the intervals are wrong: give it once, in a wider band, "
            "or use an [hrql] model.",
        )


def _whole_copies(rows: pd.DataFrame) -> pd.DataFrame:
    """The groups with a row twice at every age. In a small one, a few rows match by chance."""
    has_copy = rows.duplicated().groupby([rows[name] for name in _CELL]).any()
    is_whole = has_copy.groupby(_CELL[:2]).all()
    return is_whole[is_whole].index.to_frame()


def _is_repeated(rows: pd.DataFrame, column: str) -> bool:
    """Whether nearly every cell's rows all have one value, too large to agree by chance."""
    cells = rows.groupby(_CELL)[column].agg(["size", "min", "max"])
    cells = cells[(cells["size"] > 1) & (cells["max"] >= 20)]
    return bool(len(cells) and (cells["min"] == cells["max"]).mean() > 0.8)


def _holds_totals(rows: pd.DataFrame) -> bool:
    """Whether, in nearly every cell, one of three or more rows is the sum of the others."""
    cells = rows[rows["population"] > 0].groupby(_CELL)["population"].agg(["size", "max", "sum"])
    is_half = (cells["max"] / cells["sum"] - 0.5).abs() < 0.002
    return bool((is_half & (cells["size"] > 2)).mean() > 0.8)


def _differences(cells: pd.DataFrame) -> Iterator[str]:
    """How groups differ from the commonest set of bands."""
    mend = "Every group needs the same bands: add the row, or merge bands to match."
    starts = cells.groupby(_GROUP)["age_start"].apply(frozenset)
    counts = Counter(starts)
    usual = max(counts, key=lambda bands: (counts[bands], len(bands)))
    for (stratum, subgroup, _), own in starts.items():
        group = group_names([stratum], [subgroup])
        if lacking := _ages(usual - own):
            yield f"the group {group} lacks the band from age {lacking}. {mend}"
        if extra := _ages(own - usual):
            yield f"the group {group} has a band from age {extra}, unlike others. {mend}"
    if len(counts) == 1:
        for start, own in cells.dropna(subset="age_end").groupby("age_start"):
            if (odd := own[own["age_end"] != own["age_end"].mode().iloc[0]]).size:
                yield f"the group {_names(odd)} ends the band from {start:g} unlike others. {mend}"


def _check_last_band(start: float, end: float, block: Hale, notes: Notes) -> None:
    if block.convention == "handbook":
        if not start < end <= 131:
            raise InputError(
                f"the handbook convention needs the last age of the band from {start:g}, such as "
                '99. Name its column as `age_end` in `columns`, or set convention = "chiang".'
            )
    elif np.isfinite(end):
        advice = " That overstates life expectancy. Add the older ages." if end <= 90 else ""
        notes.warn(
            "last_band_not_open",
            f"The last band, {start:g} to {end - 1:g}, is treated as open: its death rate holds "
            f"for the rest of life.{advice}",
            only_if=bool(advice),
        )


def _check_last_risk(rows: pd.DataFrame, starts: Array, notes: Notes) -> None:
    """Everybody dies in an open band. Offices often stop at 100, where it hardly matters."""
    last = rows["death_probability"][rows["age_start"] == starts[-1]]
    if last.median() < 1 and starts[-1] < 95:
        notes.warn(
            "last_band_not_open",
            f"The probability of dying in the last band, from age {starts[-1]:g}, is "
            f"{last.median():.2g} and not 1. Add the older ages, and check that the column does "
            "not hold yearly rates.",
        )


def _check_oldest_people(rows: pd.DataFrame, starts: Array, notes: Notes) -> None:
    """All who reach an open band die in it. If far fewer do, a bare last age is not open."""
    before, last = (rows[rows["age_start"] == start] for start in starts[-2:])
    died_before, died = ((each["death_rate"] * each["population"]).sum() for each in (before, last))
    reaching = before["population"].sum() / (starts[-1] - starts[-2]) - died_before / 2
    is_counted = last["deaths"].isna().all() or reaching > 50
    if is_counted and 0 < died < _OPEN_DEATHS * reaching and starts[-1] < 100:
        notes.warn(
            "last_band_not_open",
            f"The ages seem to stop at {starts[-1]:g} with no open band: about {reaching:,.0f} "
            f"people a year reach that row, but only {died:,.0f} die in it. It is taken as open, "
            "which overstates life expectancy. Add the older ages, or if they are in that row, "
            f"label it {starts[-1]:g}+.",
        )


def _ages(starts: frozenset[float]) -> str:
    return listed(f"{start:g}" for start in sorted(starts))


def _names(rows: pd.DataFrame) -> str:
    return group_names(rows["row_stratum"], rows["subgroup"])
