"""Arrays as rows of a table. Arrow, not pandas, as a run makes thousands of these small pieces."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from lifeyears.contracts.table import Contract
from lifeyears.methods import Array

Piece = tuple[Contract, pa.Table]


def rows_of(axes: Mapping[str, Any], **columns: Any) -> pa.Table:
    """A row for each combination of the axes' labels. Columns are constants or broadcast arrays."""
    labels = np.meshgrid(*axes.values(), indexing="ij")
    shape, count = labels[0].shape, labels[0].size

    def column(values: Any) -> pa.Array:
        if isinstance(values, pa.Array):
            return values
        if np.ndim(values):
            # A copy, because a view of an estimate would keep all its draws in memory.
            return pa.array(np.broadcast_to(values, shape).flatten())
        return pa.repeat(values, count)

    given = dict(zip(axes, labels, strict=True)) | columns
    return pa.table({name: column(values) for name, values in given.items() if values is not None})


def as_lists(values: Array) -> pa.Array:
    """A column in which each row holds the values along the first axis."""
    flat = np.moveaxis(values, 0, -1).ravel()
    offsets = np.arange(0, flat.size + 1, len(values), dtype=np.int32)
    return pa.ListArray.from_arrays(offsets, flat)


def from_lists(column: pa.ChunkedArray) -> Array:
    """The reverse of `as_lists`, with the rows along the second axis."""
    values: Array = column.combine_chunks().flatten().to_numpy().reshape(len(column), -1).T
    return values


def joined(pieces: list[pa.Table]) -> pa.Table | pd.DataFrame:
    """The pieces as one table, in which a column that a piece lacks is NULL."""
    if not pieces:
        return pd.DataFrame()
    return pa.concat_tables(pieces, promote_options="permissive").combine_chunks()
