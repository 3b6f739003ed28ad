"""Tables with dozens or thousands of columns of numbers: one for each year, or for each draw."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from lifeyears.problems import InputError
from lifeyears.readers.tables.table import Table

_FEW = 8
_AT_ONCE = 2000
"""DuckDB's memory grows with the columns that a query scans, however few the rows."""


def read_wide(
    table: Table, text: Mapping[str, str | int], numbers: Mapping[str, str | int]
) -> pd.DataFrame:
    """What `table.read` gives, sooner: DuckDB plans the parsing of one long column, not of each."""
    positions = [
        column if isinstance(column, int) else table.header.index(column)
        for column in numbers.values()
    ]
    is_plain = all(table.types[at] == "VARCHAR" for at in positions) and all(
        isinstance(column, int) or table.header.count(column) == 1 for column in numbers.values()
    )
    if len(positions) <= _FEW or not is_plain:
        return table.read(text, numbers)
    try:
        starts = range(0, len(positions), _AT_ONCE)
        grid = np.hstack([_grid(table, positions[at : at + _AT_ONCE]) for at in starts])
    except InputError:
        return table.read(text, numbers)  # which names the column and the row
    labelled = table.read(text).drop(columns="row").reindex(range(len(grid)))
    rows = pd.concat([labelled, pd.DataFrame(grid, columns=list(numbers))], axis=1)
    rows = rows[rows.notna().any(axis=1)]
    return pd.concat([pd.Series(rows.index + 1, rows.index, name="row"), rows], axis=1)


def _grid(table: Table, positions: list[int]) -> NDArray[np.float64]:
    cells = ", ".join(f"c{at}" for at in positions)
    relation = f"(SELECT unnest([{cells}]) AS c0 FROM {table.rows(positions)})"
    long = replace(table, relation=relation, header=("value",), types=("VARCHAR",))
    values = long.read({}, {"value": 0})["value"].reindex(range(table.count() * len(positions)))
    return values.to_numpy(float).reshape(-1, len(positions))
