"""AAD, RePLY and RCPLY: a score for every death, then the scores' mean and inequality.

Tang, Petrie and Rao define the measures; docs/methods.md gives the conventions.
"""

from dataclasses import dataclass

import numpy as np

from lifeyears.methods import Array
from lifeyears.methods.inequality import gini
from lifeyears.methods.life_table import LifeTable


@dataclass(frozen=True)
class Scores:
    """Shares of a cohort, along the last axis, and the score that each share gets."""

    score: Array
    share: Array
    top: float

    def statistics(self) -> dict[str, Array]:
        """The mean, Gini, and its corrections for a bound by Wagstaff (2005), Erreygers (2009)."""
        mean = (self.score * self.share).sum(-1)
        shortfall = ((self.top - self.score) * self.share).sum(-1)
        index = gini(self.score, self.share)
        return {
            "mean": mean,
            "gini": index,
            "wagstaff": index * self.top / np.where(shortfall > 1e-12, shortfall, np.nan),
            "erreygers": 4 * mean * index / self.top,
        }


def pool(*cohorts: Scores) -> Scores:
    """Equal birth cohorts as one population."""
    return Scores(
        np.concatenate([cohort.score for cohort in cohorts], axis=-1),
        np.concatenate([cohort.share for cohort in cohorts], axis=-1) / len(cohorts),
        cohorts[0].top,
    )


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
    unavoidable = 1 - avoidable.sum(-1, keepdims=True)
    return Scores(
        np.concatenate([score, np.ones_like(unavoidable)], axis=-1),
        np.concatenate([avoidable, unavoidable], axis=-1),
        top=1.0,
    )
