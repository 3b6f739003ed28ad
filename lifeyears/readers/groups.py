"""Group data for HALE: a row for each group and age band, under the user's own headers."""

from pathlib import Path

import pandas as pd

from lifeyears.problems import InputError, Problems, counted
from lifeyears.project.health import Hale
from lifeyears.readers import labels
from lifeyears.readers.files import opening
from lifeyears.readers.layouts import Origin
from lifeyears.readers.table import Table

_VALUES = ["population", "death_rate", "deaths", "hrql"]


def read_groups(block: Hale, files: list[Path]) -> tuple[pd.DataFrame, list[Origin]]:
    """Columns `group0`, `group1`, ..., `age_start`, `age_end` (exclusive) and the values."""
    parts, origins = [], []
    with opening(block) as opener:
        for file in files:
            found = [_read(table, block) for table in opener.tables(file)]
            origins.append(Origin(file, "group data", sum(map(len, found))))
            parts += found
    return pd.concat(parts, ignore_index=True), origins


def _read(table: Table, block: Hale) -> pd.DataFrame:
    groups = {f"group{number}": column for number, column in enumerate(block.groups)}
    numbers = block.columns.model_dump(exclude_none=True, exclude={"age"})
    problems = Problems()
    for column in (*groups.values(), block.columns.age, *numbers.values()):
        with problems.gather():
            table.require(column)
    problems.raise_any()

    rows = table.read({**groups, "age": block.columns.age}, numbers)
    if rows.empty:
        raise InputError(f"{table.name} has no rows of data.")
    for name, column in (groups | numbers).items():
        faults = {"no value": rows[name].isna()} if name != "age_end" else {}
        if name in ("population", "death_rate", "deaths"):
            faults["a negative value"] = rows[name] < 0
        if name == "hrql":
            faults["a weight above 1, which is full health"] = rows[name] > 1
        for fault, found in faults.items():
            if found.any():
                problems.add(
                    f'column "{column}" in {table.name} has {counted(found.sum(), "row")} with '
                    f"{fault}, the first at data row {rows['row'][found].iloc[0]}. Correct it."
                )
    problems.raise_any()
    bands = labels.age_bands(rows["age"], table.name)
    if "age_end" in rows:
        bands["age_end"] = (rows["age_end"] + 1).fillna(bands["age_end"])
    return rows.assign(**bands).reindex(columns=[*groups, "age_start", "age_end", *_VALUES])
