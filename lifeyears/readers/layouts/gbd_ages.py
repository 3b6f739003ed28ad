"""GBD's age groups, which overlap, and the choice among them of a life table's bands."""

import math
from collections.abc import Iterable, Mapping

from lifeyears.readers.labels.ages import Band, age_band_of

_FIVE_YEAR_IDS = [*range(6, 21), 30, 31, 32, 33, 44, 45]
_OPEN_IDS = {21: 80, 160: 85, 235: 95, 48: 100, 148: 110}
BANDS_BY_ID: Mapping[str, Band] = {
    "28": (0, 1),
    "5": (1, 5),
    "1": (0, 5),
    "238": (1, 2),
    "34": (2, 5),
    **{str(key): (5 * step, 5 * step + 5) for step, key in enumerate(_FIVE_YEAR_IDS, 1)},
    **{str(key): (age, math.inf) for key, age in _OPEN_IDS.items()},
}


def band_named(name: str) -> Band | None:
    """The band of whole years that a name gives. Neonatal groups and "All ages" give none."""
    name = name.casefold()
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
    if (1, 5) in found and (2, 3) not in found:
        found -= {(1, 2), (2, 5)}
    runs: dict[float, list[Band]] = {math.inf: []}
    for start, end in sorted(found, key=lambda band: (-band[0], band[1])):
        if start not in runs and end in runs:
            runs[start] = [(start, end), *runs[end]]
    narrowest = dict(sorted(found, reverse=True))
    return set(runs.get(min(narrowest, default=math.inf), narrowest.items()))
