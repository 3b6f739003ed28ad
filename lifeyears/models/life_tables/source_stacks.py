"""A source's rows as stacks of tables that share their age bands. A draw is one more table."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from lifeyears.methods import Array, Indices, Mask
from lifeyears.methods.life_table import LifeTable
from lifeyears.models.life_tables.findings import Names
from lifeyears.notes import Notes
from lifeyears.readers.layouts.layout import MORTALITY_VALUES

CELL = ["location", "year", "sex"]
_BATCH_ROWS = 200_000


@dataclass(frozen=True)
class Stack:
    keys: pd.DataFrame
    """A row for each table: CELL, its `cell`'s number, and its `draw` unless it is central."""
    ages: Array
    columns: Mapping[str, Any]
    """Tables × ages. `differing_NAME` marks where two of the rows gave different values."""

    def __len__(self) -> int:
        return len(self.keys)

    def __getitem__(self, name: str) -> Array:
        """A column, which is NaN if no file has it."""
        if name in self.columns:
            return self.columns[name]
        return np.broadcast_to(np.nan, (len(self), len(self.ages)))

    def has(self, name: str) -> Mask:
        return ~np.isnan(self[name])

    def assign(self, **columns: Array) -> "Stack":
        return replace(self, columns={**self.columns, **columns})

    def take(self, tables: Indices | Mask) -> "Stack":
        if len(tables := np.arange(len(self))[tables]) == len(self):
            return self
        columns = {name: values[tables] for name, values in self.columns.items()}
        return Stack(self.keys.iloc[tables], self.ages, columns)

    def at_ages(self, bands: Mask) -> "Stack":
        if bands.all():
            return self
        columns = {name: values[:, bands] for name, values in self.columns.items()}
        return Stack(self.keys, self.ages[bands], columns)

    @property
    def table(self) -> LifeTable:
        """The life tables, once they are built."""
        return LifeTable(self.ages, self["death_probability"], self["years_lived"])

    @cached_property
    def is_central(self) -> Mask:
        return self.keys["draw"].isna().to_numpy()

    @property
    def names(self) -> Names:
        return names_of(self.keys)


def by_bands(stacks: Iterable[Stack]) -> dict[bytes, Stack]:
    """The stacks that have the same ages, put together."""
    found: dict[bytes, list[Stack]] = {}
    for stack in stacks:
        found.setdefault(stack.ages.tobytes(), []).append(stack)
    return {
        ages: Stack(
            pd.concat(each.keys for each in parts),
            parts[0].ages,
            {
                name: np.concatenate([each[name] for each in parts])
                for name in {name for each in parts for name in each.columns}
            },
        )
        for ages, parts in found.items()
    }


def names_of(keys: pd.DataFrame) -> Names:
    """Tables by their place, and any year, sex and draw that the rows of `keys` have."""

    def name(table: int) -> str:
        row = keys.iloc[table]
        draw = "" if pd.isna(row.get("draw")) else f", draw {row['draw']}"
        return f"the table for {', '.join(str(row[each]) for each in CELL if each in row)}{draw}"

    return Names(name, keys["location"].array)


def alike(*labels: Any) -> list[Indices]:
    """The positions of the tables that agree in all the labels: one or a row for each table."""
    rows = np.ascontiguousarray(np.column_stack(labels))
    as_bytes = rows.view(np.uint8).reshape(len(rows), rows.itemsize * rows.shape[1])
    left, found = np.arange(len(rows)), []
    while left.size:
        is_same = (as_bytes == as_bytes[0]).all(axis=1)
        found.append(left[is_same])
        left, as_bytes = left[~is_same], as_bytes[~is_same]
    return found


def batches(rows: pd.DataFrame) -> list[Indices]:
    """The positions of a source's rows, some whole places at a time to save memory."""
    place, _ = pd.factorize(rows["location"])
    number = (np.bincount(place).cumsum() // _BATCH_ROWS).astype(np.uint16)[place]
    sizes = np.bincount(number)
    return np.split(np.argsort(number, kind="stable"), sizes[sizes > 0].cumsum()[:-1])


def source_stacks(rows: pd.DataFrame, duplicates: str | None, notes: Notes) -> Iterator[Stack]:
    """Merge rows that may each hold some of the columns, and sort them by table and age."""
    table, keys = _numbered(rows)
    band, ages = pd.factorize(rows["age_start"].to_numpy(float), sort=True)
    place = table * len(ages) + band
    is_present = np.zeros((len(keys), len(ages)), dtype=bool)
    is_present.ravel()[place] = True
    has_repeats, columns = is_present.sum() < len(rows), {}
    for name in rows.columns.intersection(["age_end", *MORTALITY_VALUES]):
        values, merged = rows[name].to_numpy(float), np.full(is_present.shape, np.nan)
        columns[name] = merged
        if not has_repeats:
            merged.ravel()[place] = values
            continue
        given = np.flatnonzero(~np.isnan(values))[:: -1 if duplicates == "last" else 1]
        places, first, counts = np.unique(place[given], return_index=True, return_counts=True)
        merged.ravel()[places] = values[given[first]]
        differing = np.zeros_like(is_present)
        differing.ravel()[place[given[values[given] != merged.ravel()[place[given]]]]] = True
        if name != "age_end" and not differing.ravel()[places[counts > 1]].all():
            notes.add("Rows that repeat another exactly were counted once.")
        if differing.any() and duplicates and name != "age_end":
            notes.add(f"Where rows conflict, the {duplicates} was kept.")
        elif differing.any():
            columns[f"differing_{name}"] = differing
    whole = Stack(keys, ages, columns)
    is_present &= ~_empty_ends(whole, is_present, notes)
    for tables in alike(is_present):
        yield whole.take(tables).at_ages(is_present[tables[0]])


def merged_rows(rows: pd.DataFrame, duplicates: str | None) -> pd.DataFrame:
    """The rows as they are merged and sorted, to show. With a conflict, both sides are kept."""
    parts = []
    for stack in source_stacks(rows, duplicates, Notes()):
        if any(name.startswith("differing_") for name in stack.columns):
            return rows
        columns = {name: values.ravel() for name, values in stack.columns.items()}
        keys = stack.keys.loc[stack.keys.index.repeat(len(stack.ages))]
        parts.append(keys.assign(age_start=np.tile(stack.ages, len(stack)), **columns))
    return pd.concat(parts).sort_index(kind="stable")


def _numbered(rows: pd.DataFrame) -> tuple[Indices, pd.DataFrame]:
    """The number of each row's table, and the tables' keys in that order."""
    number, labels = np.zeros(len(rows), dtype=np.int64), {}
    for name in [*CELL, "draw"]:
        codes, found = pd.factorize(rows[name]) if name in rows else (np.full(len(rows), -1), [])
        found = [int(each) if name == "year" else str(each) for each in found]
        # Draws are paired by position, so draw_2 must come before draw_10.
        labels[name] = sorted(
            set(found), key=(lambda it: (len(it), it)) if name == "draw" else None
        )
        rank = np.append(pd.Index(labels[name]).get_indexer(found) + 1, 0)
        number = number * (len(labels[name]) + 1) + rank[codes]
    table, numbers = pd.factorize(number, sort=True)
    keys = {"cell": numbers // (len(labels["draw"]) + 1)}
    for name in reversed(labels):
        numbers, rank = np.divmod(numbers, len(labels[name]) + 1)
        keys[name] = pd.Categorical.from_codes(rank - 1, labels[name])
    return table, pd.DataFrame(keys).astype({"year": "int64"})


def _empty_ends(whole: Stack, is_present: Mask, notes: Notes) -> Mask:
    """The empty rows after a table's end, as where men's stops before women's beside it."""
    if not {"life_expectancy", "death_probability"} & whole.columns.keys():
        return np.zeros_like(is_present)
    is_filled = np.any([whole.has(name) for name in MORTALITY_VALUES if name in whole.columns], 0)
    if np.array_equal(is_filled, is_present):
        return np.zeros_like(is_present)
    last = len(whole.ages) - 1 - is_filled[:, ::-1].argmax(axis=1, keepdims=True)
    can_end = whole.has("life_expectancy") | (whole["death_probability"] == 1)
    ends = is_present & (np.arange(len(whole.ages)) > last) & np.take_along_axis(can_end, last, 1)
    if ends.any():
        notes.add("Empty rows after the end of a table were left out.")
    return ends
