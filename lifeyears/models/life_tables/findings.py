"""What a guard finds in a stack of numbered tables, and the sentences that tell of it."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from lifeyears.methods import Array
from lifeyears.problems import counted


class Finding(NamedTuple):
    excess: Array
    """For each table, above 0 if it has the fault, and more the worse it is."""
    sentence: Callable[[int], str]
    """What follows the name of one table."""


@dataclass(frozen=True)
class Names:
    of: Callable[[int], str]
    """A table's name in the middle of a sentence, such as "the group North"."""
    places: Sequence[str] | None = None
    """Each table's location. With these, every place gets a sentence of its own."""

    def sentences(self, *findings: Finding) -> Iterator[tuple[str, str | None]]:
        """For each finding, its worst table and the count of the others; and their location."""
        for excess, sentence in findings:
            found = np.flatnonzero(excess > 0)
            by_place: dict[str | None, list[int]] = {}
            for table in found[np.argsort(-excess[found], kind="stable")].tolist():
                place = None if self.places is None else self.places[table]
                by_place.setdefault(place, []).append(table)
            for place, (worst, *others) in by_place.items():
                name = self.of(worst)
                like = f" (like {counted(len(others), 'other')})" if others else ""
                yield f"{name[0].upper()}{name[1:]}{like} {sentence(worst)}", place
