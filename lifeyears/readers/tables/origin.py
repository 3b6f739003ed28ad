"""The record of a file that was read, for `marts.sources`."""

from datetime import datetime
from pathlib import Path
from typing import NamedTuple


class Origin(NamedTuple):
    file: Path
    layout: str
    row_count: int
    licence: str | None = None
    address: str | None = None
    """Where the file was downloaded from, if it was."""
    retrieved_at: datetime | None = None
    title: str | None = None
    """What the publisher calls an indicator, with its unit."""
