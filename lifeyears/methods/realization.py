"""AAD, RePLY and RCPLY: a score for every death, then the scores' mean and inequality.

Tang, Petrie and Rao define the measures; docs/methods/avoidable-mortality.md gives the conventions.
"""

from dataclasses import dataclass

import numpy as np

from lifeyears.methods import Array, Indices
from lifeyears.methods.frontiers import Frontiers
from lifeyears.methods.life_table import LifeTable

STATISTICS = ("mean", "gini", "wagstaff", "erreygers")


@dataclass(frozen=True)
class Scores:
    """Shares of a cohort, along the last axis, and the score that each share gets."""

    score: Array
    share: Array
    top: float

    @property
    def mean(self) -> Array:
        return np.vecdot(self.score, self.share)

    def ranked(self, *, nearly_ranked: bool = True) -> "Scores":
        """The same scores, lowest first. One cohort's nearly are, and suit another way to sort."""
        if (self.score[..., 1:] >= self.score[..., :-1]).all():
            return self
        order = np.argsort(self.score, kind="stable" if nearly_ranked else None)
        order += np.arange(0, order.size, order.shape[-1]).reshape(*order.shape[:-1], 1)
        return Scores(self.score.take(order), self.share.take(order), self.top)

    def statistics(self) -> dict[str, Array]:
        """The mean, Gini, and its corrections for a bound by Wagstaff (2005), Erreygers (2009)."""
        ranked, mean = self.ranked(), self.mean
        # Measuring down from the highest score keeps the digits of a tiny inequality.
        behind = ranked.share * (ranked.score[..., -1:] - ranked.score)
        index = np.vecdot(behind, 1 + ranked.share - 2 * ranked.share.cumsum(-1)) / mean
        shortfall = np.vecdot(self.top - self.score, self.share)
        return {
            "mean": mean,
            "gini": index,
            "wagstaff": index * self.top / np.where(shortfall > 1e-12, shortfall, np.nan),
            "erreygers": 4 * mean * index / self.top,
        }

    def pooled(self, axis: int, weight: Array) -> "Scores":
        """The cohorts along an axis as one population, with sizes in proportion to `weight`."""
        score, share = np.moveaxis(self.score, axis, -2), np.moveaxis(self.share, axis, -2)
        shape = (*score.shape[:-2], -1)
        sizes = weight[:, None] / weight.sum()
        return Scores(score.reshape(shape), (share * sizes).reshape(shape), self.top)

    def among(self, places: Indices) -> "Scores":
        """Some of the cohorts on the axis before the scores."""
        return Scores(self.score[..., places, :], self.share[..., places, :], self.top)


def age_at_death(table: LifeTable, *, within_interval: bool) -> Array:
    return table.ages + (table.years_lived if within_interval else 0 * table.years_lived)


def frontier_table(sample: LifeTable, frontier: Array) -> LifeTable:
    """A frontier's life table, with the median a of the sample's places (the axis before age)."""
    years_lived = np.median(sample.years_lived, axis=-2, keepdims=True)
    return LifeTable(sample.ages, frontier, years_lived)


def realized(table: LifeTable, death_age: Array, frontier: LifeTable) -> Scores:
    """Unavoidable deaths score 1; the others, their age over the age that the frontier offers."""
    avoidable = table.survivors * (table.death_probability - frontier.death_probability)
    score = np.minimum(1, death_age / (table.ages + frontier.life_expectancy))
    # Nobody escapes the open interval, so its slot is free to hold every unavoidable death.
    score[..., -1] = 1
    avoidable[..., -1] = 1 - avoidable[..., :-1].sum(-1)
    return Scores(score, avoidable, top=1.0)


def kinds_of_death(table: LifeTable, frontiers: Frontiers, reply: Scores) -> dict[str, Array]:
    """Each interval's deaths in three kinds, and their mean RePLY at its own and the local risk."""
    own, local, lowest = table.death_probability, frontiers.local, frontiers.lowest
    with np.errstate(invalid="ignore"):
        return {
            "deaths": table.deaths,
            "unavoidable": table.survivors * lowest,
            "resource_limited": table.survivors * (local - lowest),
            "avoidable": table.survivors * (own - local),
            "performance_share": (own - local) / (own - lowest),
            "mean_reply": (lowest + (own - lowest) * reply.score) / own,
            "mean_reply_on_frontier": (lowest + (local - lowest) * reply.score) / local,
        }
