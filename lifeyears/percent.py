"""Whether some values are shares or percent: the one rule that every reader applies."""

import re
from collections.abc import Iterable

from lifeyears.notes import Notes
from lifeyears.problems import counted

SHARES, PERCENT = 1, 100


def whole_of(values: Iterable[float]) -> int:
    """The number that stands for everybody, where nothing says: 100 if any value is above 1."""
    return PERCENT if any(value > 1 for value in values) else SHARES


def says_percent(header: str) -> bool:
    return bool(re.search(r"%|per ?cent|(?<![a-z])pct(?![a-z])", header, re.IGNORECASE))


def noted_whole(values: Iterable[float], name: str, notes: Notes, usual: int | None = None) -> int:
    """`whole_of`, with a note on the choice. `usual` is the scale that such values mostly have."""
    values = list(values)
    whole, above = whole_of(values), sum(value > 1 for value in values)
    if whole == SHARES != usual:
        notes.warn(
            "doubtful_scale",
            f"No value of {name} is above 1, so they were read as shares, not percent.",
            only_if=bool(usual),
        )
    elif whole != usual:
        notes.warn(
            "doubtful_scale",
            f"{name} has {counted(above, 'value')} above 1 among {len(values):,}, so all were read "
            "as percentages.",
            only_if=above < len(values) / 2,
        )
    return whole
