"""The checks on a source's rows, and the choice of the columns that each table is built from."""

import numpy as np
import pandas as pd

from lifeyears.methods import Array, Indices
from lifeyears.models.life_tables.age_bands import band_fault
from lifeyears.models.life_tables.stacks import stacks
from lifeyears.notes import Notes
from lifeyears.problems import InputError, Problems, counted, listed
from lifeyears.readers.layouts.layout import MORTALITY_VALUES

TABLE = ["location", "year", "sex", "draw"]
_BATCH_ROWS = 200_000

# A table is built from the first of these that it has, which is the most precise.
BASES = {
    "rates_and_years_lived": ["death_rate", "years_lived"],
    "survivors_and_person_years": ["survivors", "person_years"],
    "counts": ["deaths", "population"],
    "rates": ["death_rate"],
    "probabilities": ["death_probability"],
    "survivors": ["survivors"],
}


def batches(rows: pd.DataFrame) -> list[Indices]:
    """The positions of a source's rows, some whole places at a time to save memory."""
    place, _ = pd.factorize(rows["location"])
    number = (np.bincount(place).cumsum() // _BATCH_ROWS)[place]
    return list(pd.Series(number).groupby(number).indices.values())


def batch(rows: pd.DataFrame, positions: Indices, duplicates: str | None) -> pd.DataFrame:
    """Those rows, as sql/staging/mortality.sql takes them."""
    columns = dict.fromkeys([*TABLE, "age_end", *rows.columns])
    part = rows.iloc[positions].reindex(columns=list(columns))
    return part.assign(position=-positions if duplicates == "last" else positions)


def checked(
    rows: pd.DataFrame, notes: Notes, every_start: Array | None, duplicates: str | None
) -> pd.DataFrame:
    """The rows with each `table`'s number and `basis`, or every reason why none can be built."""
    if rows.empty:
        raise InputError("the files have no rows of data.")
    differing = rows.filter(like="differing_").rename(columns=lambda name: name.partition("_")[2])
    rows = rows.reindex(columns=[*TABLE, "age_start", "age_end", *MORTALITY_VALUES])
    table = rows.groupby(TABLE, sort=False, dropna=False).ngroup()
    is_last = table != table.shift(-1)
    # A value in the open interval alone only closes a table that is built from another column.
    has = rows[MORTALITY_VALUES].notna()[~is_last | (table != table.shift())].groupby(table).any()
    choice = np.select([has[each].all(axis=1) for each in BASES.values()], range(len(BASES)), -1)
    rows = rows.assign(table=table, basis=pd.Categorical.from_codes(choice[table], list(BASES)))
    problems = Problems()
    if (lacking := rows["basis"].isna()).any():
        given = [name for name in MORTALITY_VALUES if rows.loc[lacking, name].notna().any()]
        raise InputError(
            f"{describe(rows[lacking].iloc[0])} has only {listed(given) or 'empty cells'}. A life "
            "table needs death_rate, or death_probability, or deaths and population."
        )
    faults = _conflicts(differing, duplicates, notes) | _faults(rows, is_last)
    for fault, found in faults.items():
        if found.any():
            first = rows[found].iloc[0]
            others = f" (and {counted(found.sum() - 1, 'other row')})" if found.sum() > 1 else ""
            problems.add(f"{describe(first)}, age {first['age_start']:g}{others}: {fault}.")
    for fault in _band_faults(rows, notes, every_start):
        problems.add(fault)
    problems.raise_any()
    return rows


def describe(row: pd.Series) -> str:
    draw = "" if pd.isna(row.get("draw")) else f", draw {row['draw']}"
    return f"the table for {row['location']}, {row['year']}, {row['sex']}{draw}"


def _conflicts(
    differing: pd.DataFrame, duplicates: str | None, notes: Notes
) -> dict[str, pd.Series]:
    faults = {}
    for name, differs in differing.items():
        if name == "age_end":
            faults["two bands start here, so there are overlapping ages. Keep one"] = differs == 1
            continue
        if (differs == 0).any():
            notes.add("Rows that repeat another exactly were counted once.")
        if not duplicates:
            faults[
                f"two rows give different values of {name}. Remove the duplicate, or say which "
                'to keep with duplicates = "first" or "last"'
            ] = differs == 1
        elif (differs == 1).any():
            notes.add(f"Where rows conflict, the {duplicates} was kept.")
    return faults


def _faults(rows: pd.DataFrame, is_last: pd.Series) -> dict[str, pd.Series]:
    faults = {}
    for name in MORTALITY_VALUES:
        bases = [basis for basis, columns in BASES.items() if name in columns]
        missing = rows["basis"].isin(bases) & rows[name].isna()
        if name in ("death_probability", "years_lived"):
            missing &= ~is_last
        faults[f"{name} is missing. Fill it in, or leave the table out"] = missing
        faults[f"{name} is negative. Correct it"] = rows[name] < 0
    central = rows["death_rate"].mask(rows["basis"] == "probabilities")
    central = central.fillna(rows["death_probability"])
    from_survivors = rows["basis"].isin(["survivors", "survivors_and_person_years"])
    return faults | {
        "death_probability is above 1. Correct it, or if all are per 1,000 set rates_per = 1000": (
            rows["death_probability"] > 1
        ),
        "years_lived is longer than the band. Correct it": (
            ~is_last & (rows["years_lived"] > rows["age_start"].shift(-1) - rows["age_start"])
        ),
        "survivors rise at the next age. Correct them": (
            from_survivors & ~is_last & (rows["survivors"].shift(-1) > rows["survivors"])
        ),
        "there are deaths but no population. Correct it": (
            (rows["deaths"] > 0) & (rows["population"] == 0)
        ),
        "the value is outside its own lower and upper. Correct them": (
            (rows["lower"] > central * (1 + 1e-9)) | (rows["upper"] < central * (1 - 1e-9))
        ),
    }


def _band_faults(rows: pd.DataFrame, notes: Notes, every_start: Array | None) -> list[str]:
    starts, ends = rows["age_start"].to_numpy(float), rows["age_end"].to_numpy(float)
    every_start, faults = np.unique(starts if every_start is None else every_start), []
    for stack in stacks(rows, ["table"], rows[["age_start", "age_end"]]):
        first = stack[0]
        others = f" (like {counted(len(stack) - 1, 'other')})" if len(stack) > 1 else ""
        table = describe(rows.iloc[first[0]]) + others
        if fault := band_fault(starts[first], ends[first], every_start):
            faults.append(f"{table} {fault}. Correct the ages, or leave the table out.")
        elif np.isfinite(ends[first[-1]]):
            notes.warn(
                "last_band_not_open",
                f"The last band, {starts[first[-1]]:g}-{ends[first[-1]] - 1:g}, was taken as open.",
            )
        elif np.isnan(ends[first[-1]]) and starts[first[-1]] < every_start[-1]:
            notes.warn(
                "last_band_not_open",
                f"Other tables go on to age {every_start[-1]:g}, but {table} ends at "
                f"{starts[first[-1]]:g}, which was taken as its open interval.",
            )
    return faults
