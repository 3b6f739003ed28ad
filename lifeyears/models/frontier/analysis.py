"""A `[frontier]` block, once its places are chosen: the frontiers, then each place's results."""

from collections.abc import Iterator

import numpy as np

from lifeyears.contracts.mortality import FRONTIER_PLACES, FRONTIER_SAMPLE, STAGED_FRONTIER
from lifeyears.models.drawn import Sampling
from lifeyears.models.frontier import realization
from lifeyears.models.frontier.fit import fit_frontier, note_weak_points
from lifeyears.models.frontier.peer_influence import peer_influence
from lifeyears.models.frontier.sample import drawn_sample, samples
from lifeyears.models.rows import Piece
from lifeyears.models.work import Work
from lifeyears.project.mortality import Frontier


def fit(block: Frontier, work: Work) -> Iterator[Piece]:
    """Each year's frontiers, their peers, and how much each peer matters."""
    fits = [fit_frontier(block, sample, work.notes) for sample in samples(block, work)]
    note_weak_points(fits, work.notes)
    is_poorest = np.concatenate([each.is_poorest for each in fits])
    yield FRONTIER_PLACES, work.read(FRONTIER_SAMPLE).assign(is_poorest=is_poorest)
    for each in fits:
        yield from each.rows()
        yield from peer_influence(block, each)


def analyse(block: Frontier, sampling: Sampling, work: Work) -> Iterator[Piece]:
    """AAD, RePLY and RCPLY against those frontiers, and again in each draw of mortality."""
    years, areas = list(samples(block, work)), work.query("staging/frontier_areas")
    frontiers = work.read(STAGED_FRONTIER).groupby("year")
    candidates = work.query("staging/frontier_candidates")
    uncertain = set(candidates.loc[candidates["is_uncertain"], "year"]) & set(frontiers.groups)
    if uncertain and (reason := realization.why_no_intervals(block)):
        work.notes.add(reason)
        uncertain = set()
    realization.note_ages_past_the_bound(block, years, work.notes)
    for sample in years:
        yield from realization.measure_realization(
            block,
            sample,
            realization.staged_frontiers(sample, frontiers.get_group(sample.year)),
            realization.pooled_areas(sample, areas, work.notes),
            drawn_sample(sample, sampling, work) if sample.year in uncertain else None,
            work.keep_draws,
        )
