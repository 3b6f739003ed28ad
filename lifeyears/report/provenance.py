"""Where the numbers came from: sources, notes, checks and settings."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from lifeyears.report.marts import Marts

MOST_ROWS = 1000

Record = dict[str, Any]


@dataclass(frozen=True)
class Listing:
    """The first rows of a table, and how many it has."""

    rows: list[Record]
    count: int


@dataclass(frozen=True)
class Provenance:
    about: Record
    sources: Listing
    warnings: Listing
    notes: Listing
    checks: Listing


def provenance(marts: Marts) -> Provenance:
    notes = marts.frame("notes")
    return Provenance(
        about=_listing(marts.frame("about")).rows[0],
        sources=_listing(marts.frame("sources")),
        warnings=_listing(notes[notes["is_warning"]]),
        notes=_listing(notes[~notes["is_warning"]]),
        checks=_listing(marts.frame("checks")),
    )


def _listing(frame: pd.DataFrame) -> Listing:
    first = frame.head(MOST_ROWS).astype(object)
    return Listing(first.where(first.notna(), None).to_dict("records"), len(frame))
