"""A `[frontier]` block, once its places are chosen: the frontiers, then each place's results."""

from collections.abc import Iterator
from contextlib import nullcontext
from typing import NamedTuple

import numpy as np

from lifeyears.contracts.mortality import FRONTIER_PLACES, FRONTIER_SAMPLE
from lifeyears.models.drawn import Sampling
from lifeyears.models.frontier import realization
from lifeyears.models.frontier.fit import fit_frontier
from lifeyears.models.frontier.peer_influence import peer_influence
from lifeyears.models.frontier.places import tables_held
from lifeyears.models.frontier.sample import fitted, sampled_years, samples
from lifeyears.models.frontier.sample_draws import sample_draws
from lifeyears.models.rows import Piece
from lifeyears.models.work import Work
from lifeyears.project.mortality import Frontier


class Period(NamedTuple):
    """One of several runs of years, equally long, that make up a block. The first is number 1."""

    number: int
    of: int

    def years(self, work: Work) -> list[int]:
        return np.array_split(sampled_years(work), self.of)[self.number - 1].tolist()


def fit(block: Frontier, period: Period, work: Work) -> Iterator[Piece]:
    """Each year's frontiers, their peers, and how much each peer matters."""
    if not (years := period.years(work)):
        return
    places = work.read(FRONTIER_SAMPLE).groupby("year")
    for sample in samples(block, years, work):
        found = fit_frontier(block, sample, work.notes)
        yield FRONTIER_PLACES, places.get_group(sample.year).assign(is_poorest=found.is_poorest)
        yield from found.rows()
        yield from peer_influence(block, found)


def analyse(block: Frontier, period: Period, sampling: Sampling, work: Work) -> Iterator[Piece]:
    """AAD, RePLY and RCPLY against those frontiers, and again in each draw of mortality."""
    if not (years := period.years(work)):
        return
    groups, candidates = work.query("staging/frontier_areas"), tables_held(work, "is_uncertain")
    uncertain = set(candidates.loc[candidates["is_uncertain"], "year"]) & set(years)
    if uncertain and (reason := realization.why_no_intervals(block)):
        work.notes.add(reason)
        uncertain = set()
    for sample, frontiers in fitted(block, years, work):
        areas = realization.pooled_areas(sample, groups, work.notes)
        draws = sample_draws(sample, sampling, work) if sample.year in uncertain else nullcontext()
        with draws as drawn:
            yield from realization.measure_realization(block, sample, frontiers, areas, drawn, work)
