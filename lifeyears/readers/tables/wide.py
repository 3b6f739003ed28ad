"""Tables with dozens or thousands of columns of numbers: one for each year, or for each draw."""

from collections.abc import Mapping
from dataclasses import replace

import pandas as pd

from lifeyears.problems import InputError
from lifeyears.readers.tables.table import Table, numbered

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
        grids = [_grid(table, positions[at : at + _AT_ONCE]) for at in starts]
    except InputError:
        return table.read(text, numbers)  # which names the column and the row
    values = pd.concat(grids, axis=1).set_axis(list(numbers), axis=1)
    return numbered(pd.concat([table.read_with_blanks(text), values], axis=1))


def _grid(table: Table, positions: list[int]) -> pd.DataFrame:
    cells = ", ".join(f"c{at}" for at in positions)
    relation = f"(SELECT unnest([{cells}]) AS c0 FROM {table.rows(positions)})"
    long = replace(table, relation=relation, header=("value",), types=("VARCHAR",))
    values = long.read_with_blanks({}, {"value": 0})["value"]
    return pd.DataFrame(values.to_numpy(float).reshape(-1, len(positions)), copy=False)
