"""An estimate that carries its draws, on named axes, and knows what was drawn."""

import operator
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field, replace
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

    Where a survey's own replicate weights are all that varies, `replicates` go through the same
    arithmetic, and give the standard error exactly.
    """

    values: Array
    axes: Axes = field(default_factory=dict)
    sources: Sources = CERTAIN
    replicates: "Replicates | None" = None
    ceiling: "Drawn | None" = None
    """Set by `within`, for the summary alone."""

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
        axes = {axis: tuple(parts), **next(iter(parts.values())).axes}

        def stack(*given: Drawn) -> Drawn:
            values = np.stack(np.broadcast_arrays(*(each.values for each in given)), axis=1)
            return cls(values, axes, CERTAIN.union(*(each.sources for each in given)))

        return _carried(stack, *parts.values())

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
        sources = self.sources | other.sources
        return _carried(
            lambda one, two: Drawn(operation(one.on(axes), two.on(axes)), axes, sources),
            self,
            other,
        )

    def apply(self, function: Callable[[Array], Array], axes: Axes | None = None) -> "Drawn":
        """A function that treats each draw alike. Give the `axes` of its result, if they differ."""
        laid = self.axes if axes is None else axes
        return self.through(lambda each: Drawn(function(each.values), laid, self.sources))

    def through(self, function: Callable[["Drawn"], "Drawn"]) -> "Drawn":
        """A function that builds a `Drawn` of its own from this, with `replicates` carried over."""
        return _carried(function, self)

    def within(self, ceiling: "Drawn | float") -> "Drawn":
        """The same, with its published bounds held from 0 to a ceiling, unless that is drawn too.

        Normal draws may pass either, and to clip the draws themselves would shrink the variance.
        """
        top = ceiling if isinstance(ceiling, Drawn) else Drawn(np.full(1, ceiling))
        return replace(self, ceiling=top if len(top.values) == 1 else Drawn(np.full(1, np.inf)))

    def at(self, **labels: Any) -> "Drawn":
        """The part with one label on each of some axes, which it then lacks."""
        index = tuple(
            list(each).index(labels[name]) if name in labels else slice(None)
            for name, each in self.axes.items()
        )
        rest = {name: each for name, each in self.axes.items() if name not in labels}
        return self.apply(lambda values: values[:, *index], rest)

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
            found = uncertainty.interval(self.values[1:])
            if self.replicates:
                found["standard_error"] = self.replicates.standard_error
            if self.ceiling:
                top = self.ceiling.on(self.axes)[0]
                found |= {name: found[name].clip(0, top) for name in ("lower", "upper")}
            for name, values in found.items():
                interval[name] = np.where(np.isnan(self.estimate), np.nan, values)
        return {"estimate": self.estimate, **interval, "uncertainty": self.label}

    def rows(self, table: Contract, **columns: Any) -> Piece:
        """A row for each cell, with this as `estimate` and as much summary as the table has.

        A `Drawn` among the columns fills NAME, and any NAME_lower and NAME_upper.
        """
        given: dict[str, Any] = {}
        own = {"estimate": self} if "estimate" in table.names else {}
        for name, column in {**own, **columns}.items():
            if isinstance(column, Drawn):
                given |= column._aligned(self.axes)._columns(name, table.names)
            else:
                given[name] = column
        return table, rows_of(self.axes, **given)

    def _aligned(self, axes: Axes) -> "Drawn":
        aligned = self.through(lambda each: Drawn(each.on(axes), axes, each.sources))
        return replace(aligned, ceiling=self.ceiling)

    def _columns(self, name: str, wanted: Collection[str]) -> dict[str, Any]:
        prefix = "" if name == "estimate" else f"{name}_"
        if f"{prefix}lower" not in wanted:
            return {name: self.estimate}
        summary = {prefix + part: values for part, values in self.summary().items()}
        return {
            key: each for key, each in {**summary, name: self.estimate}.items() if key in wanted
        }


@dataclass(frozen=True)
class Replicates:
    """An estimate θ, and then θ + √c·(θ_r − θ) for each replicate weight r of one survey."""

    survey: str
    values: Array

    @property
    def standard_error(self) -> Array:
        return np.sqrt(np.square(self.values[1:] - self.values[0]).sum(axis=0))


def _carried(function: Callable[..., Drawn], *given: Drawn) -> Drawn:
    """The function's result, with its replicates if one survey's weights are all that varies."""
    result = function(*given)
    drawn = (each.replicates for each in given if len(each.values) > 1)
    surveys = {each.survey if each else None for each in drawn}
    survey = surveys.pop() if len(surveys) == 1 else None
    if survey is None or result.sources != SURVEY:
        return result
    replicated = (
        Drawn(each.replicates.values, each.axes, each.sources) if each.replicates else each
        for each in given
    )
    return replace(result, replicates=Replicates(survey, function(*replicated).values))


def _are_same(first: Any, second: Any) -> bool:
    return first is second or np.array_equal(first, second)
