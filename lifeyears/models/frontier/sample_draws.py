"""The draws of one year's life tables, a few draws at a time."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np
import pandas as pd

from lifeyears.methods import Array, Mask
from lifeyears.methods.life_table import LifeTable
from lifeyears.models.drawn import Sampling
from lifeyears.models.frontier.sample import Sample
from lifeyears.models.frontier.spilling import (
    DrawsByPlace,
    blocks,
    blocks_of_places,
    draws_by_place,
)
from lifeyears.models.life_tables.staged import staged_table, tables_by
from lifeyears.models.work import Work

_CELLS_AT_ONCE = 400_000


@dataclass(frozen=True)
class SampleDraws:
    ages: Array
    columns: DrawsByPlace
    """Draws × places × (q and a) × sexes × ages."""
    is_drawn: Mask
    """By sex and place, whether the table has draws. The others are the same in every draw."""

    @property
    def count(self) -> int:
        return self.columns.shape[0]

    def batches(self) -> list[slice]:
        return blocks(self.count, _CELLS_AT_ONCE // (self.is_drawn.size * len(self.ages)))

    def tables(self, draws: slice) -> LifeTable:
        """These draws × sexes × places × ages."""
        return LifeTable(self.ages, *self.columns[draws, :].transpose(2, 0, 3, 1, 4).copy())


@contextmanager
def sample_draws(sample: Sample, sampling: Sampling, work: Work) -> Iterator[SampleDraws | None]:
    """None if no table of the sample has any uncertainty."""
    ages = sample.tables.ages
    shape = (sampling.draws, len(sample.locations), 2, len(sample.sexes), len(ages))
    is_drawn = np.zeros(sample.tables.death_probability.shape[:2], dtype=bool)
    with draws_by_place(shape, work.scratch) as columns:
        for places in blocks_of_places(shape):
            found = _drawn(sample, sample.locations[places], sampling, work)
            columns[:, places], is_drawn[:, places] = found
        for location in sample.locations[~is_drawn.all(axis=0) & is_drawn.any()]:
            work.notes.add(
                "Some of its life tables carry no uncertainty. They are the same in every draw, "
                "and their AAD has no interval.",
                location,
            )
        yield SampleDraws(ages, columns, is_drawn) if is_drawn.any() else None


def _drawn(
    sample: Sample, locations: pd.Index, sampling: Sampling, work: Work
) -> tuple[Array, Mask]:
    """Some places' part of `columns`, and of `is_drawn`."""
    ages, ends = sample.tables.ages, {"first": locations[0], "last": locations[-1]}
    rows = work.query("staging/frontier_draws", year=int(sample.year), **ends)
    tables = dict(tables_by(rows.sort_values("age_start"), ["sex", "location"]))
    columns = np.empty((sampling.draws, len(locations), 2, len(sample.sexes), len(ages)))
    is_drawn = np.empty((len(sample.sexes), len(locations)), dtype=bool)
    for sex, place in np.ndindex(is_drawn.shape):
        own = tables[sample.sexes[sex], locations[place]]
        mortality = staged_table(own, sampling, work.notes).abridged(ages)
        is_drawn[sex, place], draws = mortality.count > 1, mortality.table[-sampling.draws :]
        columns[:, place, 0, sex] = draws.death_probability
        columns[:, place, 1, sex] = draws.years_lived
    return columns, is_drawn
