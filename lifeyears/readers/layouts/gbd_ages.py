"""GBD's age groups, which overlap, and the choice among them of a life table's bands."""

import math
import re
from collections.abc import Iterable, Mapping

import numpy as np
import pandas as pd
from pandas.api.typing import DataFrameGroupBy

from lifeyears.readers.labels.ages import Band, age_band_of

_FIVE_YEAR_IDS = [*range(6, 21), 30, 31, 32, 33, 44, 45]
_OPEN_IDS = {21: 80, 160: 85, 235: 95, 48: 100, 148: 110}
_WEEK, _MONTH = 7 / 365, 28 / 365
_INFANT_GROUPS: Mapping[tuple[str, str], Band] = {
    ("2", r"early neonatal|0 ?(-|to) ?6 days"): (0, _WEEK),
    ("3", r"late neonatal|7 ?(-|to) ?27 days"): (_WEEK, _MONTH),
    ("42", r"neonatal|<28 days|0 ?(-|to) ?27 days"): (0, _MONTH),
    ("4", r"post.?neonatal|28 ?(-|to) ?364 days"): (_MONTH, 1),
    ("388", r"1 ?(-|to) ?5 months"): (_MONTH, 0.5),
    ("389", r"6 ?(-|to) ?11 months"): (0.5, 1),
}
BANDS_BY_ID: Mapping[str, Band] = {
    **{key: band for (key, _), band in _INFANT_GROUPS.items()},
    "28": (0, 1),
    "5": (1, 5),
    "1": (0, 5),
    "238": (1, 2),
    "34": (2, 5),
    **{str(key): (5 * step, 5 * step + 5) for step, key in enumerate(_FIVE_YEAR_IDS, 1)},
    **{str(key): (age, math.inf) for key, age in _OPEN_IDS.items()},
}


def band_named(name: str) -> Band | None:
    """The band, in years, that a name gives. "All ages" gives none."""
    name = name.casefold()
    for (_, pattern), infants in _INFANT_GROUPS.items():
        if re.fullmatch(pattern, name):
            return infants
    if name.startswith(("12-23 months", "12 to 23 months")):
        return 1, 2
    if any(word in name for word in ("day", "month", "neonatal", "all", "standard")):
        return None
    band = age_band_of(name)
    return band and (band[0], band[0] + 1 if math.isnan(band[1]) else band[1])


def life_table_bands(bands: Iterable[Band]) -> set[Band]:
    """The finest bands that run from the youngest age to an open one without overlap.

    Where no run is whole, it is the narrowest at each age, and the check of bands names the hole.
    """
    found = set(bands)
    infants = {band for band in found if band[1] - band[0] < 1}
    found -= infants
    if infants and all(start > 0 for start, _ in found):
        found |= set(_runs(infants, 1).get(0, []))
    if (1, 5) in found and (2, 3) not in found:
        found -= {(1, 2), (2, 5)}
    runs = _runs(found, math.inf)
    narrowest = dict(sorted(found, reverse=True))
    return set(runs.get(min(narrowest, default=math.inf), narrowest.items()))


def _runs(bands: Iterable[Band], last: float) -> dict[float, list[Band]]:
    """From each age, the finest bands that go on to the last without a hole."""
    runs: dict[float, list[Band]] = {last: []}
    for start, end in sorted(bands, key=lambda band: (-band[0], band[1])):
        if start not in runs and end in runs:
            runs[start] = [(start, end), *runs[end]]
    return runs


def with_first_year(rows: pd.DataFrame, name: str) -> pd.DataFrame:
    """The groups within the first year as one band. Each is taken to have a constant hazard."""
    is_part = rows["age_end"] - rows["age_start"] < 1
    parts = rows[is_part].sort_values("age_start")
    table = [parts[key] for key in ("location", "year", "sex", "draw") if key in parts]
    values, width = parts.filter([name, "lower", "upper"]), parts["age_end"] - parts["age_start"]

    def grouped(each: pd.DataFrame) -> DataFrameGroupBy:
        return each.groupby(table or [0 * width], dropna=False, observed=True)

    is_rate = name == "death_rate"
    hazard = values.mul(width, axis=0) if is_rate else -np.log1p(-values)
    alive = np.exp(hazard - grouped(hazard).cumsum())
    dying = alive * -np.expm1(-hazard)
    first_year = grouped(dying).transform("sum").where(values.notna())
    if is_rate:
        lived = (dying / values).fillna(alive.mul(width, axis=0))
        first_year /= grouped(lived).transform("sum")
    # A table that lacks one of the groups gets no value, and is refused for that.
    is_whole = grouped(width.to_frame()).transform("sum").iloc[:, 0].round(6) % 1 == 0
    infants = parts.assign(**first_year[is_whole].reindex(parts.index), age_end=1.0)
    return pd.concat([infants[parts["age_start"] == 0], rows[~is_part]], ignore_index=True)
