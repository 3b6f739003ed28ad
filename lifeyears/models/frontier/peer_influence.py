"""How far the other places' mean RCPLY moves when each peer is left out of the sample."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from lifeyears.contracts.mortality import PEER_INFLUENCE
from lifeyears.methods import Array, Indices, dea, hull, realization
from lifeyears.methods.frontiers import Mixes, bounded, by_group
from lifeyears.models.frontier.fit import Fit, solving
from lifeyears.models.frontier.sample import Sample
from lifeyears.models.rows import Piece
from lifeyears.project.mortality import Frontier


def peer_influence(block: Frontier, fit: Fit) -> Iterator[Piece]:
    """What `exclude` would do, for one peer at a time."""
    sample, mixes = fit.sample, fit.mixes
    if not mixes or sample.may_be_peer.sum() < 2:
        return
    table, places = sample.tables, np.arange(len(sample.locations))
    age = realization.age_at_death(table, within_interval=block.is_within_interval)

    def mean_rcply(local: Array, kept: Indices) -> Array:
        capped = bounded(table.death_probability, local, sample.may_be_peer).local
        frontier = realization.frontier_table(table[:, kept], capped)
        means = realization.realized(table, age, frontier).mean
        return np.vstack([means, means.mean(axis=0)])

    local = mixes.of(by_group(table.death_probability))
    before = mean_rcply(local, places)
    groups, peers, refitted = _without_each_peer(sample, mixes, local)
    rows, locations = [], sample.locations.tolist()
    for peer in np.unique(peers):
        without = local.copy()
        without[groups[peers == peer]] = refitted[peers == peer]
        shifts = mean_rcply(without, np.delete(places, peer)) - before
        others = np.flatnonzero(np.isfinite(shifts[0]) & (places != peer))
        for sex, shift in zip(sample.reported_sexes, shifts[:, others], strict=False):
            most = np.abs(shift).argmax()
            moved = locations[others[most]] if shift[most] else None
            rows.append((sample.year, locations[peer], sex, shift.mean(), shift[most], moved))
    columns = ["year", "peer", "sex", "mean_shift", "largest_shift", "most_moved"]
    yield PEER_INFLUENCE, pd.DataFrame(rows, columns=columns)


def _without_each_peer(
    sample: Sample, mixes: Mixes, local: Array
) -> tuple[Indices, Indices, Array]:
    """Each group and peer of it, and the group's local frontiers without that peer."""
    is_used = mixes.weight > 0
    is_peer = np.zeros(local.shape, dtype=bool)
    is_peer[np.nonzero(is_used)[0], mixes.peer[is_used]] = True
    groups, peers = np.nonzero(is_peer)
    others = np.arange(local.shape[1]) != peers[:, None]
    served = others & (is_used[groups] & (mixes.peer[groups] == peers[:, None, None])).any(axis=-1)
    risk, allowed = by_group(sample.tables.death_probability)[groups], others & sample.may_be_peer
    if sample.inputs.shape[1] == 1:
        refitted = hull.best_mixes(sample.inputs, risk, allowed)
    else:
        with solving(sample):
            refitted = dea.best_mixes(sample.inputs, risk, allowed, wanted=served)
    return groups, peers, np.where(served, refitted.of(risk), local[groups])
