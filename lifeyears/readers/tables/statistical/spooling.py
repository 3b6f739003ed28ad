"""A file that DuckDB cannot scan, copied to Parquet a few columns and rows at a time."""

from collections.abc import Callable, Iterable, Sequence
from functools import cache
from pathlib import Path
from tempfile import mkdtemp

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from lifeyears.methods import Array
from lifeyears.quoting import file_name

# A reader may make a Python object of each cell, so a chunk of this many takes about 150 MB.
CELLS_AT_ONCE = 3_000_000
DAY = 86_400

Chunks = Callable[[Sequence[int], int], Iterable[Sequence[pa.Array]]]
"""Given some columns' positions and a number of rows, those columns in one chunk or more."""

_YEARS_1_TO_9999 = (-62_135_596_800, 253_402_300_800)


def spooled(chunks: Chunks, scratch: Path) -> Callable[[Sequence[int]], str]:
    """A `Table.relation` that loads only the columns that are asked for."""

    @cache
    def load(positions: tuple[int, ...]) -> str:
        folder, size = Path(mkdtemp(dir=scratch)), max(1, CELLS_AT_ONCE // len(positions))
        for part, columns in enumerate(chunks(positions, size)):
            rows = pa.table(list(columns), names=[f"c{at}" for at in positions])
            pq.write_table(rows, folder / f"{part:06}.parquet")
        files = ", ".join(map(file_name, sorted(folder.iterdir())))
        return f"read_parquet([{files}], union_by_name = true, hive_partitioning = false)"

    return lambda positions: load(tuple(positions))


def moments(seconds: Array, sql_type: str) -> pa.Array:
    """Seconds since 1970 as a DATE or a TIMESTAMP. One that no calendar holds is NULL."""
    first, end = _YEARS_1_TO_9999
    is_real = (seconds >= first) & (seconds < end)
    seconds = np.where(is_real, seconds, 0)
    if sql_type == "DATE":
        return pa.array((seconds // DAY).astype("int32"), pa.date32(), mask=~is_real)
    return pa.array((seconds * 1e6).round().astype("int64"), pa.timestamp("us"), mask=~is_real)
