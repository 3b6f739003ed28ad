"""Arrays as rows of a table. Arrow, not pandas, as a run makes thousands of these small pieces."""

from collections.abc import Mapping
from math import prod
from typing import Any

import numpy as np
import pyarrow as pa

from lifeyears.contracts.table import Contract

Axes = Mapping[str, Any]
"""The name of each axis of an array, in order, with its labels."""
Piece = tuple[Contract, Any]
"""Some rows of a table: in Arrow, as a data frame, or as a DuckDB relation."""


def rows_of(axes: Axes, **columns: Any) -> pa.Table:
    """A row for each combination of the axes' labels. Columns are constants or broadcast arrays."""
    shape = tuple(map(len, axes.values()))

    def column(values: Any) -> pa.Array:
        if isinstance(values, pa.Array):
            return values
        if np.ndim(values):
            # A copy, because a view of an estimate would keep all its draws in memory.
            return pa.array(np.broadcast_to(values, shape).flatten())
        return pa.repeat(values[()] if isinstance(values, np.ndarray) else values, prod(shape))

    positions = np.indices(shape).reshape(len(shape), prod(shape))
    labels = {
        name: pa.array(np.asarray(each)).take(position)
        for (name, each), position in zip(axes.items(), positions, strict=True)
    }
    return pa.table(labels | {name: column(values) for name, values in columns.items()})


def as_lists(values: Any) -> pa.Array:
    """A column in which each row holds the values along the first axis."""
    flat = np.moveaxis(values, 0, -1).ravel()
    offsets = len(values) * np.arange(prod(np.shape(values)[1:]) + 1, dtype=np.int32)
    return pa.ListArray.from_arrays(offsets, flat)


def as_list(values: Any) -> pa.Array | None:
    """One row's cell, which holds a whole array, or nothing."""
    return None if values is None else as_lists(np.ravel(values))


def from_list(cell: pa.ListScalar) -> Any:
    """The reverse of `as_list`, but flat."""
    return cell.values.to_numpy(zero_copy_only=False) if cell.is_valid else None
