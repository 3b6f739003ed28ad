"""The table of inequality measures for a distribution of health over groups."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lifeyears.methods import Array, inequality


@dataclass(frozen=True)
class Distribution:
    """Groups' health and population shares. If `is_ordered`, the most disadvantaged is first."""

    health: Array
    share: Array
    is_ordered: bool = False

    @cached_property
    def mean(self) -> Array:
        return inequality.mean(self.health, self.share)

    @cached_property
    def social_rank(self) -> Array:
        return self.share.cumsum(-1) - self.share / 2

    @cached_property
    def slope_by_health(self) -> Array:
        rank = inequality.fractional_rank(self.health, self.share)
        unweighted = np.full_like(self.share, 1 / self.share.shape[-1])
        return inequality.slope(self.health, rank, unweighted)

    @cached_property
    def slope(self) -> Array:
        return inequality.slope(self.health, self.social_rank, self.share)


Measure = Callable[[Distribution], Array]

UNORDERED: dict[str, Measure] = {
    "mean": lambda d: d.mean,
    "absolute_gap": lambda d: np.ptp(d.health, axis=-1),
    "relative_gap": lambda d: d.health.max(-1) / d.health.min(-1) - 1,
    "sii_by_health": lambda d: d.slope_by_health,
    "rii_by_health": lambda d: d.slope_by_health / d.mean,
    "gini": lambda d: inequality.gini(d.health, d.share),
}
ORDERED: dict[str, Measure] = {
    "sii": lambda d: d.slope,
    "rii_mean": lambda d: d.slope / d.mean,
    "rii_ratio": lambda d: (d.mean + d.slope / 2) / (d.mean - d.slope / 2),
    "concentration": lambda d: inequality.concentration(d.health, d.social_rank, d.share),
}


def measure_all(
    distribution: Distribution, atkinson: Sequence[float], kolm: Sequence[float]
) -> Iterator[tuple[str, float | None, Array]]:
    """Each measure that applies, as its name, its aversion if it has one, and its value."""
    for name, measure in (UNORDERED | (ORDERED if distribution.is_ordered else {})).items():
        yield name, None, measure(distribution)
    for aversion in atkinson:
        equivalent = inequality.atkinson_ede(distribution.health, distribution.share, aversion)
        yield "atkinson_ede", aversion, equivalent
        yield "atkinson_index", aversion, 1 - equivalent / distribution.mean
    for aversion in kolm:
        equivalent = inequality.kolm_ede(distribution.health, distribution.share, aversion)
        yield "kolm_ede", aversion, equivalent
        yield "kolm_index", aversion, distribution.mean - equivalent
