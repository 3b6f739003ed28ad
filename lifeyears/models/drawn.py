"""An estimate that carries its draws, and knows what was drawn."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from lifeyears.methods import Array, uncertainty

Sources = frozenset[str]
CERTAIN: Sources = frozenset()
SURVEY, MORTALITY = frozenset({"survey"}), frozenset({"mortality"})
SOURCES = {"none": CERTAIN, "survey": SURVEY, "mortality": MORTALITY, "both": SURVEY | MORTALITY}
_LABELS = {sources: label for label, sources in SOURCES.items()}


@dataclass(frozen=True)
class Drawn:
    """Along the first axis of `values` come the estimate and then its draws, if it has any.

    Plain broadcasting thus pairs draw i with draw i, and meets every draw with a fixed value.
    """

    values: Array
    sources: Sources = CERTAIN

    def __sub__(self, other: "Drawn") -> "Drawn":
        return Drawn(self.values - other.values, self.sources | other.sources)

    def __getitem__(self, index: tuple[Any, ...]) -> "Drawn":
        """Part of the estimate, with the same part of each draw."""
        return Drawn(self.values[:, *index], self.sources)

    @property
    def estimate(self) -> Array:
        estimate: Array = self.values[0]
        return estimate

    @property
    def label(self) -> str:
        return _LABELS[self.sources]

    def summary(self) -> dict[str, Any]:
        """The columns `estimate`, `standard_error`, `lower`, `upper` and `uncertainty`."""
        interval = uncertainty.interval(self.values[1:]) if self.sources else {}
        return {"estimate": self.estimate, **interval, "uncertainty": self.label}

    def bounded(self, name: str) -> dict[str, Any]:
        """The columns NAME, NAME_lower and NAME_upper."""
        summary = self.summary()
        sides = {f"{name}_{side}": summary.get(side, np.nan) for side in ("lower", "upper")}
        return {name: self.estimate, **sides}


def side_by_side(parts: list[Drawn]) -> Drawn:
    """Several of one shape along a new second axis."""
    values = np.stack(np.broadcast_arrays(*(each.values for each in parts)), axis=1)
    return Drawn(values, CERTAIN.union(*(each.sources for each in parts)))
