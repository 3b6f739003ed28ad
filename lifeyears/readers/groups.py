"""Group data for HALE: a row for each group and age band, under the user's own headers."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from lifeyears.notes import Notes
from lifeyears.percent import PERCENT, whole_of
from lifeyears.problems import InputError, Problems, counted, listed, suggestion
from lifeyears.project.health import Hale
from lifeyears.readers import labels
from lifeyears.readers.labels.groups import is_total, joined, one_spelling
from lifeyears.readers.tables.files import opening
from lifeyears.readers.tables.origin import Origin
from lifeyears.readers.tables.row_filter import keeping
from lifeyears.readers.tables.table import Table

_VALUES = ["age_start", "age_end", "population", "deaths", "death_rate", "hrql", "hrql_se"]


@dataclass(frozen=True)
class GroupData:
    labels: pd.DataFrame
    """Each row's label in the columns of `groups`, of `by` and of the HRQL model."""
    values: pd.DataFrame
    """The same rows' ages (`age_end` is exclusive), counts, rates and weights."""
    origins: list[Origin]


def read_groups(
    block: Hale,
    files: list[Path],
    variables: Sequence[str],
    notes: Notes,
    scratch_in: Path | None,
) -> GroupData:
    """The rows that `where` keeps. `variables` are the columns that the HRQL model needs."""
    names = dict.fromkeys([*block.groups, *block.by, *variables])
    text = {f"label{number}": name for number, name in enumerate(names)}
    wanted = {*names, *block.columns.model_dump(exclude_none=True).values()}

    def is_data(table: Table) -> bool:
        return 2 * sum(map(table.has, wanted)) > len(wanted)

    parts, origins, problems = [], [], Problems()
    with opening(block, scratch_in, notes) as opener:
        for file in files:
            with problems.gather():
                tables = opener.tables_with(file, is_data)
                found = [_read(table, block, text, notes) for table in tables]
                origins.append(Origin(file, "group data", sum(map(len, found))))
                parts += found
    problems.raise_any()
    if not any(map(len, parts)):
        left = " that `where` keeps" if block.where else ""
        raise InputError(f"{listed(file.name for file in files)} has no rows of data{left}.")
    rows = pd.concat(filter(len, parts), ignore_index=True)
    spelled = {name: one_spelling(rows[alias], name, notes) for alias, name in text.items()}
    data = GroupData(pd.DataFrame(spelled, rows.index), _values(rows, block, notes), origins)
    for column in block.groups if block.columns.population else ():
        kept = ~is_total(data.labels[column], data.values["population"], column, notes)
        data = GroupData(data.labels[kept], data.values[kept], origins)
    return data


def _read(table: Table, block: Hale, text: dict[str, str], notes: Notes) -> pd.DataFrame:
    numbers = block.columns.model_dump(exclude_none=True, exclude={"age"})
    if block.columns.deaths and numbers.pop("death_rate", None):
        notes.add("Death rates are `deaths` over `population`; the `death_rate` column is unused.")
    problems = Problems()
    for column in (*block.groups, *block.by, block.columns.age, *numbers.values()):
        with problems.gather():
            table.require(column)
    for column in text.values():
        if column not in (*block.groups, *block.by) and not table.has(column):
            problems.add(
                f'[hrql.{block.hrql}] has terms for "{column}", and {table.name} has no such '
                f"column. Give both one name. {suggestion(column, table.header)}"
            )
    problems.raise_any()

    if block.where:
        table, dropped = keeping(table, block.where)
        if dropped:
            notes.add(f"`where` left out {counted(dropped, 'row')} of {table.name}.")
    rows = table.read({**text, "age": block.columns.age}, numbers)
    rows = labels.without_all_ages(rows, "age", table.name, notes)
    if rows.empty:
        return rows
    headers = {**text, **numbers}
    for name, found, fault in _faults(rows, headers):
        if found.any():
            first = rows[found].iloc[:1]
            group = joined(first[list(text)].fillna("?")).iloc[0]
            what, _, mend = fault.partition(". ")
            problems.add(
                f'column "{headers[name]}" in {table.name} has {counted(found.sum(), "row")} with '
                f'{what}, the first at data row {first["row"].iloc[0]} (the group "{group}", age '
                f"{first['age'].iloc[0]}). {mend}"
            )
    problems.raise_any()
    bands = labels.age_bands(rows["age"], table.name)
    if "age_end" in rows:
        ends = _exclusive(bands["age_start"], rows["age_end"], table.name, notes)
        bands["age_end"] = ends.fillna(bands["age_end"])
    return rows.assign(**bands)


def _faults(rows: pd.DataFrame, headers: dict[str, str]) -> Iterator[tuple[str, pd.Series, str]]:
    """Each column's faulty rows, with the fault and its remedy."""
    is_empty = rows["population"] == 0 if "population" in rows else pd.Series(False, rows.index)
    for name in headers:
        missing = rows[name].isna()
        if name != "age_end":
            missing &= ~is_empty if name in ("deaths", "death_rate") else True
            yield name, missing, "no value. Fill it in, or leave the group out with `where`."
        if not name.startswith("label") and name != "hrql":
            yield name, rows[name] < 0, "a negative value. Correct it."
    if "hrql" in rows:
        yield "hrql", rows["hrql"] > 1, "a weight above 1, which is full health. Rescale it."
        yield "hrql", rows["hrql"] < -2, "a weight far below 0, which is death. Correct it."
    for name in ("prevalence", "hrql_se"):
        if name in rows and whole_of(rows[name]) == PERCENT:
            yield name, rows[name] > 1, "a value above 1. Write 12% as 0.12."
    if "sample_size" in rows:
        yield "sample_size", rows["sample_size"] == 0, "no respondents. Widen the age band."
    if "deaths" in rows:
        mend = "Correct the population, or merge the band with its neighbour."
        yield "deaths", is_empty & (rows["deaths"] > 0), f"deaths but zero population. {mend}"
    if "deaths" in rows:
        name, rate = "deaths", (rows["deaths"] / rows["population"]).mask(is_empty)
        mend = "If the population is in thousands, multiply it by 1,000."
    else:
        name, rate = "death_rate", rows["death_rate"]
        mend = "If the rates are per 1,000 or per 100,000, divide them by that."
    # Rates pass 1 by chance among the very old, but not by much, and not in many rows.
    if rows["age"].nunique() > 1 and ((rate > 1).mean() > 0.15 or rate.max() > 10):
        yield name, rate > 1, f"more than one death per person-year. {mend}"


def _exclusive(starts: pd.Series, ends: pd.Series, file: str, notes: Notes) -> pd.Series:
    """The age after each band, whether the file gives that or the last age inside it."""
    known = starts.unique()
    at_next_start = (ends > starts) & ends.isin(known)
    if at_next_start.sum() <= ((ends + 1).isin(known) & ~at_next_start).sum():
        return ends + 1
    notes.add(f"In {file} each band ends where the next starts, so `age_end` is read as exclusive.")
    return ends.where(ends > starts, starts + 1).where(ends.notna())


def _values(rows: pd.DataFrame, block: Hale, notes: Notes) -> pd.DataFrame:
    values = rows.reindex(columns=_VALUES).astype(float)
    if block.columns.deaths:
        values["deaths"] = values["deaths"].fillna(0)
        values["death_rate"] = values["deaths"] / values["population"]
    # A spreadsheet writes 0 for the rate of a band in which nobody lives.
    values.loc[(values["population"] == 0) & (values["death_rate"] == 0), "death_rate"] = np.nan
    if block.columns.prevalence:
        values["hrql"] = 1 - rows["prevalence"]
    if block.columns.sample_size:
        values["hrql_se"] = np.sqrt(rows["prevalence"] * values["hrql"] / rows["sample_size"])
    if values["hrql"].isna().all() and not block.hrql:
        notes.add("No quality of life is given, so every year counts in full.")
    return values
