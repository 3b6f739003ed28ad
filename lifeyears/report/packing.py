"""What the page's script needs, as gzipped JSON in base 64. Users' text cannot break out of that.

A table travels by column: numbers rounded, and the rest as runs of their distinct values.
web/rows.js undoes this.
"""

import base64
import gzip
import json
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import NDArray
from pyarrow import compute

from lifeyears.report.marts import Rows
from lifeyears.threads import in_threads


def pack(content: dict[str, Any], tables: Iterable[Rows]) -> str:
    distinct = list(dict.fromkeys(tables))
    texts = zip(distinct, in_threads(_table, distinct), strict=True)
    packed = _object(
        content=json.dumps(content, allow_nan=False),
        tables=_object(**{rows.name: text for rows, text in texts}),
    )
    return base64.b64encode(gzip.compress(packed.encode(), compresslevel=5, mtime=0)).decode()


def _table(rows: Rows) -> str:
    return _object(**{name: _column(values, rows.digits) for name, values in rows.frame.items()})


def _column(values: pd.Series, digits: int) -> str:
    if pd.api.types.is_float_dtype(values):
        return _array(_significant(values.to_numpy(), digits))
    codes, levels = pd.factorize(values)
    starts = np.flatnonzero(np.diff(codes, prepend=-2))
    return _object(
        levels=json.dumps(levels.tolist()),
        codes=_array(codes[starts]),
        runs=_array(np.diff(starts, append=len(codes))),
    )


def _significant(values: NDArray[np.float64], digits: int) -> NDArray[np.float64]:
    scale = 10 ** (digits - 1 - np.floor(np.log10(np.maximum(np.abs(values), 1e-15))))
    return np.round(values * scale) / scale


def _array(values: NDArray[Any]) -> str:
    """Arrow writes each number in its fewest digits, and far faster than `json` does."""
    texts = pa.array(values, from_pandas=True).cast(pa.string()).fill_null("null")
    return f"[{compute.binary_join(pa.ListArray.from_arrays([0, len(texts)], texts), ',')[0]}]"


def _object(**members: str) -> str:
    """An object of values that are JSON already."""
    return "{" + ",".join(f'"{name}":{value}' for name, value in members.items()) + "}"
