"""Where the numbers came from: sources, notes, checks and settings."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from lifeyears.report.marts import Marts
from lifeyears.warning_kinds import by_subject

MOST_ROWS = 1000

Record = dict[str, Any]


@dataclass(frozen=True)
class Listing:
    """The first rows of a table, and how many it has."""

    rows: list[Record]
    count: int


@dataclass(frozen=True)
class Warnings:
    """Those of one kind."""

    kind: str
    count: int
    advice: str
    listing: Listing


@dataclass(frozen=True)
class Provenance:
    about: Record
    sources: Listing
    warnings: list[Warnings]
    notes: Listing
    checks: Listing
    failed_checks: Listing


def provenance(marts: Marts) -> Provenance:
    notes, checks = marts.frame("notes"), marts.frame("checks")
    advice = {kind: text for kinds in by_subject().values() for kind, text in kinds.items()}
    return Provenance(
        about=_listing(marts.frame("about")).rows[0],
        sources=_listing(marts.frame("sources")),
        warnings=[
            Warnings(kind, int(rows["cases"].sum()), advice.get(kind, ""), _listing(rows))
            for kind, rows in marts.frame("warnings").groupby("kind")
        ],
        notes=_listing(notes[~notes["is_warning"]]),
        checks=_listing(checks[checks["failure"].isna()]),
        failed_checks=_listing(checks[checks["failure"].notna()]),
    )


def _listing(frame: pd.DataFrame) -> Listing:
    first = frame.head(MOST_ROWS).astype(object)
    return Listing(first.where(first.notna(), None).to_dict("records"), len(frame))
