"""`staging.group_cells` made fit for life tables, with a note for each gap that is filled."""

import pandas as pd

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
