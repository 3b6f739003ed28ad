"""From long tables to stacks of arrays, and back."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from lifeyears.methods import Indices


def stacks(rows: pd.DataFrame, key: Sequence[str], alike: pd.DataFrame) -> Iterator[Indices]:
    """Row positions, tables × ages, for each set of tables that agree in the columns of `alike`.

    `rows` is sorted by `key` and then age, and `alike` has the same rows.
    """
    if rows.empty:
        return
    table = rows.groupby(list(key), sort=False, dropna=False).ngroup().to_numpy()
    starts = np.flatnonzero(np.diff(table, prepend=-1))
    sizes = np.diff(starts, append=len(rows))
    hashes = pd.util.hash_pandas_object(alike, index=False).to_numpy()
    signatures = np.add.reduceat(hashes, starts)
    for signature in pd.unique(signatures):
        same = signatures == signature
        yield starts[same, None] + np.arange(sizes[same][0])


def long_table(axes: Mapping[str, Any], **columns: Any) -> pd.DataFrame:
    """A row for each combination of the axes' labels, with arrays of that shape as columns."""
    index = pd.MultiIndex.from_product(list(axes.values()), names=list(axes))
    shape = tuple(len(labels) for labels in axes.values())
    flat = {
        name: np.broadcast_to(values, shape).ravel() if np.ndim(values) else values
        for name, values in columns.items()
    }
    return index.to_frame(index=False).assign(**flat)
