"""`staging.group_cells` made fit for life tables, with a note for each gap that is filled."""

import numpy as np
import pandas as pd

from lifeyears.methods.group_tables import rates_of
from lifeyears.methods.separation import extrapolated_expectancy
from lifeyears.models.life_tables.stacks import stacks
from lifeyears.models.work import Work
from lifeyears.notes import Notes
from lifeyears.problems import InputError, listed
from lifeyears.project.health import Hale


def complete_cells(block: Hale, work: Work) -> pd.DataFrame:
    """The cells, in order of their key, with a death rate in each."""
    notes = work.notes
    cells = _inhabited(work.query("staging/group_gaps"), notes)
    open_age = last_age = cells["last_age"]
    if block.convention == "chiang":
        open_age = cells["last_age_with_deaths"]
        if open_age.isna().any():
            raise InputError(
                f"the group {_names(cells[open_age.isna()])} has no deaths at any age, so its life "
                "expectancy is undefined. Pool it with another group or more years, or leave it "
                "out with `where`."
            )
        if (early := cells[(cells["age_start"] == open_age) & (open_age < last_age)]).size:
            notes.warn(
                "open_band_without_deaths",
                "An open band with no deaths has no life expectancy, so it was pooled with the "
                f"bands before it: {_cells(early, 'from')}.",
            )
    if (empty := cells[(cells["population"] == 0) & cells["death_rate"].notna()]).size:
        notes.warn(
            "zero_population",
            f"A death rate with zero population is used as given: {_cells(empty)}.",
        )
    if (high := cells[(cells["death_rate"] > 1) & (cells["age_start"] < 90)]).size:
        notes.warn("deaths_exceed_population", f"Deaths exceed the population: {_cells(high)}.")
    is_needed = cells["death_rate"].isna() & (cells["age_start"] < open_age)
    return cells.assign(death_rate=_borrowed(cells, is_needed, notes).fillna(0))


def cells_from_probabilities(
    block: Hale, frames: dict[str, pd.DataFrame], work: Work
) -> pd.DataFrame:
    """Probabilities are pooled as rates. The open band's, which is always 1, tells nothing."""
    rows, is_chiang = frames["group_rows"], block.convention == "chiang"
    bands = rows[["row_stratum", "age_start"]].drop_duplicates().sort_values("age_start")
    bands["width"] = -bands.groupby("row_stratum")["age_start"].diff(-1)
    risk, ages, widths = (
        rows.merge(bands, "left")[["death_probability", "age_start", "width"]].to_numpy(float).T
    )
    rows = rows.assign(death_rate=rates_of(risk, ages, widths, is_chiang=is_chiang))
    cells = work.query("staging/group_cells", frames | {"group_rows": rows})
    cells = cells.sort_values(["stratum", "labels", "age_start"], ignore_index=True)
    if not is_chiang:
        return cells
    rate, stated = cells[["death_rate", "stated_expectancy"]].to_numpy(float).T.copy()
    for stack in stacks(cells, ["stratum", "labels"], cells[["age_start"]]):
        ages, last = cells["age_start"].to_numpy(float)[stack[0]], stack[:, -1]
        expectancy = stated[last]
        if (is_unknown := ~(expectancy > 0)).any() and len(ages) > 2:
            expectancy = np.where(
                is_unknown, extrapolated_expectancy(ages, rate[stack]), expectancy
            )
        if not (is_known := expectancy > 0).all():
            raise InputError(
                f"the group {_names(cells.iloc[last[~is_known]])} has too few old ages with deaths "
                "to tell how long its open band lives. Give `death_rate` in place of "
                "`death_probability`, or add a column life_expectancy."
            )
        how = "extrapolated from the rates before it" if is_unknown.any() else "the file's own"
        work.notes.add(
            f"A probability does not tell how long the open band, from {ages[-1]:g}, lives. Its "
            f"life expectancy is {how}."
        )
        rate[last] = 1 / expectancy
    return cells.assign(death_rate=rate)


def _inhabited(cells: pd.DataFrame, notes: Notes) -> pd.DataFrame:
    is_empty = cells["is_uninhabited"]
    if is_empty.all():
        raise InputError("the population is zero in every row. Check the `population` column.")
    if is_empty.any():
        notes.warn(
            "zero_population",
            f"The group {_names(cells[is_empty])} has zero population, and is left out.",
        )
    return cells[~is_empty]


def _borrowed(cells: pd.DataFrame, is_needed: pd.Series, notes: Notes) -> pd.Series:
    """The death rates, with the whole stratum's where a band has nobody in it."""
    if not is_needed.any():
        return cells["death_rate"]
    overall = cells["stratum_rate"]
    if (unknown := cells[is_needed & overall.isna()]).size:
        raise InputError(
            f"the population is zero for {_cells(unknown)}, and no other group has anybody of that "
            "age. Merge the band with its neighbour, or pool more years."
        )
    notes.warn(
        "zero_population",
        "A band with zero population takes the death rate of all groups together: "
        f"{_cells(cells[is_needed])}.",
    )
    return cells["death_rate"].mask(is_needed, overall)


def _names(cells: pd.DataFrame) -> str:
    return listed(cells["name"].unique())


def _cells(cells: pd.DataFrame, word: str = "at") -> str:
    return listed(cells["name"] + f" {word} age " + cells["age_start"].astype(str))
