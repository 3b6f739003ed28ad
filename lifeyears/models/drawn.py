"""An estimate that carries its draws, on named axes, and knows what was drawn."""

import operator
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from lifeyears.contracts.table import Contract
from lifeyears.methods import Array, uncertainty
from lifeyears.models.rows import Axes, Piece, rows_of

Sources = frozenset[str]
CERTAIN: Sources = frozenset()
SURVEY, MORTALITY = frozenset({"survey"}), frozenset({"mortality"})
SOURCES = {"none": CERTAIN, "survey": SURVEY, "mortality": MORTALITY, "both": SURVEY | MORTALITY}
_LABELS = {sources: label for label, sources in SOURCES.items()}


@dataclass(frozen=True)
class Sampling:
    """How many draws a project makes, and the seed of every stream."""

    draws: int
    seed: int

    def stream(self, *names: object) -> np.random.Generator:
        return uncertainty.stream(self.seed, *names)


@dataclass(frozen=True)
class Drawn:
    """Along the first axis of `values` come the estimate and then its draws, if it has any.

    Arithmetic pairs draw i with draw i, and meets every draw with a fixed value. It matches the
    other axes by name, and keeps the labels that both sides have.
    """

    values: Array
    axes: Axes = field(default_factory=dict)
    sources: Sources = CERTAIN

    @classmethod
    def of(
        cls, estimate: Array, axes: Axes, draws: Array | None = None, sources: Sources = CERTAIN
    ) -> "Drawn":
        if draws is None:
            return cls(estimate[None], axes)
        return cls(np.concatenate([estimate[None], draws]), axes, sources)

    @classmethod
    def side_by_side(cls, axis: str, parts: Mapping[Any, "Drawn"]) -> "Drawn":
        """Several that share their axes, along a new one before those."""
        values = np.stack(np.broadcast_arrays(*(each.values for each in parts.values())), axis=1)
        axes = {axis: tuple(parts), **next(iter(parts.values())).axes}
        return cls(values, axes, CERTAIN.union(*(each.sources for each in parts.values())))

    def __add__(self, other: "Drawn | float") -> "Drawn":
        return self.combine(other, operator.add)

    def __sub__(self, other: "Drawn | float") -> "Drawn":
        return self.combine(other, operator.sub)

    def __rsub__(self, other: float) -> "Drawn":
        return self.apply(lambda values: other - values)

    def __mul__(self, other: "Drawn | float") -> "Drawn":
        return self.combine(other, operator.mul)

    def combine(self, other: "Drawn | float", operation: Callable[[Array, Any], Array]) -> "Drawn":
        if not isinstance(other, Drawn):
            return self.apply(lambda values: operation(values, other))
        axes = {**self.axes, **other.axes}
        for name in self.axes.keys() & other.axes.keys():
            if not _are_same(self.axes[name], other.axes[name]):
                shared = set(other.axes[name])
                axes[name] = [label for label in self.axes[name] if label in shared]
        return Drawn(operation(self.on(axes), other.on(axes)), axes, self.sources | other.sources)

    def apply(self, function: Callable[[Array], Array], axes: Axes | None = None) -> "Drawn":
        """A function that treats each draw alike. Give the `axes` of its result, if they differ."""
        return Drawn(function(self.values), self.axes if axes is None else axes, self.sources)

    def at(self, **labels: Any) -> "Drawn":
        """The part with one label on each of some axes, which it then lacks."""
        index = (
            list(each).index(labels[name]) if name in labels else slice(None)
            for name, each in self.axes.items()
        )
        rest = {name: each for name, each in self.axes.items() if name not in labels}
        return Drawn(self.values[:, *index], rest, self.sources)

    def on(self, axes: Axes) -> Array:
        """The values at these labels, ready to broadcast over the axes that this lacks."""
        values, names = self.values, list(self.axes)
        for position, (name, labels) in enumerate(self.axes.items(), start=1):
            if not _are_same(labels, axes[name]):
                places = {label: place for place, label in enumerate(labels)}
                values = values.take([places[label] for label in axes[name]], position)
        values = values.transpose(0, *(1 + names.index(name) for name in axes if name in names))
        return values[:, *(slice(None) if name in names else None for name in axes)]

    @property
    def estimate(self) -> Array:
        return self.values[0]

    @property
    def label(self) -> str:
        return _LABELS[self.sources]

    def summary(self) -> dict[str, Any]:
        """`estimate`, `standard_error`, `lower`, `upper` and `uncertainty`. NaN is undefined."""
        interval: dict[str, Any] = dict.fromkeys(("standard_error", "lower", "upper"), np.nan)
        if len(self.values) > 1:
            for name, values in uncertainty.interval(self.values[1:]).items():
                interval[name] = np.where(np.isnan(self.estimate), np.nan, values)
        return {"estimate": self.estimate, **interval, "uncertainty": self.label}

    def rows(self, table: Contract, **columns: Any) -> Piece:
        """A row for each cell, with this as `estimate` and as much summary as the table has.

        A `Drawn` among the columns fills NAME, and any NAME_lower and NAME_upper.
        """
        given: dict[str, Any] = {}
        for name, column in {"estimate": self, **columns}.items():
            if isinstance(column, Drawn):
                aligned = Drawn(column.on(self.axes), self.axes, column.sources)
                given |= aligned._columns(name, table.names)
            else:
                given[name] = column
        return table, rows_of(self.axes, **given)

    def _columns(self, name: str, wanted: Collection[str]) -> dict[str, Any]:
        prefix = "" if name == "estimate" else f"{name}_"
        if f"{prefix}lower" not in wanted:
            return {name: self.estimate}
        summary = {prefix + part: values for part, values in self.summary().items()}
        return {
            key: each for key, each in {**summary, name: self.estimate}.items() if key in wanted
        }


def _are_same(first: Any, second: Any) -> bool:
    return first is second or np.array_equal(first, second)
