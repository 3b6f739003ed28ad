"""What the page's script needs, gzipped and in base 64. Users' text cannot break out of that.

A table travels as a line of JSON with each column's distinct values, and then as whole numbers:
for each row the position of its value, or for a float its digits and its decimal places.
web/rows.js undoes this.
"""

import base64
import gzip
import json
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from lifeyears.report.figures import Section
from lifeyears.report.marts import Rows
from lifeyears.threads import in_threads

_TOO_SMALL_TO_THIN = 100_000
_MISSING = 255


def pack(content: dict[str, Any], numbers: Sequence[NDArray[Any]] = ()) -> str:
    # The numbers' first bytes go together, then their second, and so on, which packs far better.
    planes = [each.astype("<i4").view("u1").reshape(-1, 4).T.tobytes() for each in numbers]
    whole = b"".join([json.dumps(content, allow_nan=False).encode(), b"\n", *planes])
    return base64.b64encode(gzip.compress(whole, compresslevel=4, mtime=0)).decode()


def pack_tables(sections: Sequence[Section], room: int) -> dict[str, str]:
    """The sections' tables by name. The largest is thinned, in its figures too, until all fit."""
    homes = {figure.rows: section for section in sections for figure in section.figures}
    packed = dict(zip(homes, in_threads(_table, homes), strict=True))
    while sum(map(len, packed.values())) > room:
        large = [it for it in packed if it.thinner and len(packed[it]) > _TOO_SMALL_TO_THIN]
        largest = max(large, key=lambda rows: len(packed[rows]) / rows.worth, default=None)
        if not (largest and largest.thinner):
            break
        section = homes.pop(largest)
        fewer = largest.thinner(section.opening)
        section.figures = [
            replace(each, rows=fewer) if each.rows is largest else each for each in section.figures
        ]
        del packed[largest]
        homes[fewer], packed[fewer] = section, _table(fewer)
    return {rows.name: text for rows, text in packed.items()}


def _table(rows: Rows) -> str:
    columns: dict[str, list[Any] | None] = {}
    numbers: list[NDArray[Any]] = []
    for name, values in rows.frame.items():
        if pd.api.types.is_float_dtype(values):
            columns[name] = None
            numbers += _decimals(values.to_numpy(), rows.digits)
        else:
            codes, levels = pd.factorize(values)
            columns[name] = levels.tolist()
            numbers.append(codes)
    return pack({"size": len(rows.frame), "columns": columns}, numbers)


def _decimals(values: NDArray[np.float64], digits: int) -> list[NDArray[np.float64]]:
    """Each number's significant digits, and how many places the decimal point moves left."""
    is_known = np.isfinite(values)
    known = np.where(is_known, values, 0)
    places = digits - 1 - np.floor(np.log10(np.maximum(np.abs(known), 1e-15)))
    return [np.round(known * 10**places), np.where(is_known, places, _MISSING)]
