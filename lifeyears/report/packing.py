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

from lifeyears.report.marts import Rows


def pack(content: dict[str, Any], tables: Iterable[Rows]) -> str:
    packed = _object(
        content=json.dumps(content, allow_nan=False),
        tables=_object(**{rows.name: _table(rows) for rows in dict.fromkeys(tables)}),
    )
    return base64.b64encode(gzip.compress(packed.encode(), compresslevel=5, mtime=0)).decode()


def _table(rows: Rows) -> str:
    return _object(**{name: _column(values, rows.digits) for name, values in rows.frame.items()})


def _column(values: pd.Series, digits: int) -> str:
    if pd.api.types.is_float_dtype(values):
        return _significant(values, digits).to_json(orient="values", double_precision=12)
    codes, levels = pd.factorize(values)
    starts = np.flatnonzero(np.diff(codes, prepend=-2))
    return _object(
        levels=json.dumps(levels.tolist()),
        codes=pd.Series(codes[starts]).to_json(orient="values"),
        runs=pd.Series(np.diff(starts, append=len(codes))).to_json(orient="values"),
    )


def _significant(values: pd.Series, digits: int) -> pd.Series:
    size = values.abs().clip(lower=1e-12)
    scale = 10 ** (digits - 1 - np.floor(np.log10(size)))
    return (values * scale).round() / scale


def _object(**members: str) -> str:
    """Join values that are JSON already: pandas writes long columns far faster than `json`."""
    return "{" + ",".join(f'"{name}":{value}' for name, value in members.items()) + "}"
