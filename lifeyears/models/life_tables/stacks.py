"""From a long table to stacks of arrays."""

from collections.abc import Iterator, Sequence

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
