"""The table of inequality measures for a distribution of health over groups.

Relative measures are plain ratios. WHO's healthequal prints most of them times 100 or 1000.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import xlogy

from lifeyears.methods import Array, inequality


@dataclass(frozen=True)
class Distribution:
    """Groups' health and population shares. If `is_ordered`, the most disadvantaged is first."""

    health: Array
    share: Array
    is_ordered: bool = False
    reference: int | None = None
    """The position of a reference group."""

    def weighted(self, values: Array) -> Array:
        return inequality.mean(values, self.share)

    def distance(self, level: Array) -> Array:
        """How far each group's health is from a level."""
        return np.abs(self.health - level[..., None])

    @cached_property
    def mean(self) -> Array:
        return self.weighted(self.health)

    @cached_property
    def relative(self) -> Array:
        return self.health / self.mean[..., None]

    @cached_property
    def variance(self) -> Array:
        return self.weighted(self.distance(self.mean) ** 2)

    @cached_property
    def best(self) -> Array:
        return self.health.max(-1)

    @cached_property
    def worst(self) -> Array:
        return self.health.min(-1)

    @property
    def top(self) -> Array:
        """The least disadvantaged group's health; with no order, the best."""
        return self.health[..., -1] if self.is_ordered else self.best

    @property
    def bottom(self) -> Array:
        return self.health[..., 0] if self.is_ordered else self.worst

    @property
    def from_reference(self) -> Array:
        return self.distance(self.health[..., self.reference])

    @cached_property
    def social_rank(self) -> Array:
        return self.share.cumsum(-1) - self.share / 2

    @cached_property
    def concentration(self) -> Array:
        return inequality.concentration(self.health, self.social_rank, self.share)

    @cached_property
    def slope_by_health(self) -> Array:
        rank = inequality.fractional_rank(self.health, self.share)
        return inequality.unweighted_slope(self.health, rank)

    @cached_property
    def slope(self) -> Array:
        return inequality.slope(self.health, self.social_rank, self.share)


Measure = Callable[[Distribution], Array]

UNORDERED: dict[str, Measure] = {
    "mean": lambda d: d.mean,
    "absolute_gap": lambda d: d.best - d.worst,
    "relative_gap": lambda d: d.best / d.worst - 1,
    "difference": lambda d: d.top - d.bottom,
    "ratio": lambda d: d.top / d.bottom,
    "sii_by_health": lambda d: d.slope_by_health,
    "rii_by_health": lambda d: d.slope_by_health / d.mean,
    "gini": lambda d: inequality.gini(d.health, d.share),
    "between_group_variance": lambda d: d.variance,
    "between_group_standard_deviation": lambda d: np.sqrt(d.variance),
    "coefficient_of_variation": lambda d: np.sqrt(d.variance) / d.mean,
    "mean_difference_from_mean_weighted": lambda d: d.weighted(d.distance(d.mean)),
    "mean_difference_from_mean_unweighted": lambda d: d.distance(d.mean).mean(-1),
    "mean_difference_from_best_weighted": lambda d: d.weighted(d.distance(d.best)),
    "mean_difference_from_best_unweighted": lambda d: d.distance(d.best).mean(-1),
    "index_of_disparity_weighted": lambda d: d.weighted(d.distance(d.mean)) / d.mean,
    "index_of_disparity_unweighted": lambda d: d.distance(d.mean).mean(-1) / d.mean,
    "theil": lambda d: d.weighted(xlogy(d.relative, d.relative)),
    "mean_log_deviation": lambda d: d.weighted(-np.log(d.relative)),
    "attributable_risk": lambda d: np.maximum(d.top - d.mean, 0),
    "attributable_fraction": lambda d: np.maximum(d.top - d.mean, 0) / d.mean,
}
ORDERED: dict[str, Measure] = {
    "sii": lambda d: d.slope,
    "rii_mean": lambda d: d.slope / d.mean,
    "rii_ratio": lambda d: (d.mean + d.slope / 2) / (d.mean - d.slope / 2),
    "concentration": lambda d: d.concentration,
    "absolute_concentration": lambda d: d.concentration * d.mean,
}
WITH_REFERENCE: dict[str, Measure] = {
    "mean_difference_from_reference_weighted": lambda d: d.weighted(d.from_reference),
    "mean_difference_from_reference_unweighted": lambda d: d.from_reference.mean(-1),
}


def measure_all(
    distribution: Distribution, atkinson: Sequence[float], kolm: Sequence[float]
) -> Iterator[tuple[str, float | None, Array]]:
    """Each measure that applies, as its name, its aversion if it has one, and its value."""
    measures = (
        UNORDERED
        | (ORDERED if distribution.is_ordered else {})
        | (WITH_REFERENCE if distribution.reference is not None else {})
    )
    for name, measure in measures.items():
        yield name, None, measure(distribution)
    for aversion in dict.fromkeys(atkinson):
        equivalent = inequality.atkinson_ede(distribution.health, distribution.share, aversion)
        yield "atkinson_ede", aversion, equivalent
        yield "atkinson_index", aversion, 1 - equivalent / distribution.mean
    for aversion in dict.fromkeys(kolm):
        equivalent = inequality.kolm_ede(distribution.health, distribution.share, aversion)
        yield "kolm_ede", aversion, equivalent
        yield "kolm_index", aversion, distribution.mean - equivalent
