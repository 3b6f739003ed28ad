"""Why each place's life expectancy changed between two of a frontier's years."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from lifeyears.contracts.mortality import CAUSES_OF_CHANGE, LIFE_EXPECTANCY_CHANGE
from lifeyears.methods import Array, Mask, dea, hull, order_m
from lifeyears.methods.decomposition import causes_of_change
from lifeyears.methods.frontiers import by_group, by_place
from lifeyears.methods.life_table import LifeTable, concatenated
from lifeyears.models.frontier.fit import solving
from lifeyears.models.frontier.sample import Sample, fitted, sampled_years
from lifeyears.models.frontier.years import require_years
from lifeyears.models.rows import Piece, rows_of
from lifeyears.models.work import Work
from lifeyears.notes import Notes
from lifeyears.problems import InputError, listed
from lifeyears.project.mortality import Frontier


def analyse(block: Frontier, work: Work) -> Iterator[Piece]:
    require_years("change", block.change, "the block's sample", sampled_years(work))
    years, frontiers = zip(*fitted(block, block.change or (), work), strict=True)
    earlier, later = years
    _require_same_bands(earlier, later)
    judged = [
        sample.locations[np.isfinite(each.local[0, :, 0])]
        for sample, each in zip(years, frontiers, strict=True)
    ]
    locations = judged[0].intersection(judged[1])
    sexes = [sex for sex in earlier.sexes if sex in later.sexes]
    if locations.empty or not sexes:
        raise InputError(
            f"no place has a local frontier for the same sex in both {earlier.year} and "
            f"{later.year}, so there is no change to split. Give `change` other years."
        )
    tables = concatenated([_tables_of(each, sexes, locations) for each in years])
    inputs = np.concatenate([each.inputs[each.locations.get_indexer(locations)] for each in years])
    risks, is_extended = zip(*(_frontier_at(block, it, sexes, inputs) for it in years), strict=True)
    # Each frontier was read at the earlier inputs and then at the later, which get an axis here.
    frontier = np.stack([np.split(each, 2, axis=1) for each in risks])
    extended = np.logical_or.reduce(np.reshape(is_extended, (4, -1)))

    parts = dict(zip(CAUSES_OF_CHANGE, causes_of_change(tables, frontier), strict=True))
    is_undefined = np.isnan(parts["technology"][0])
    _note_doubts(earlier, later, locations, extended, is_undefined, work.notes)
    columns = {"change": np.diff(tables.life_expectancy[..., 0], axis=0)[0], **parts}
    if len(sexes) == 2:
        sexes.append("both")
        columns = {name: np.vstack([each, each.mean(axis=0)]) for name, each in columns.items()}
    columns |= {"from_year": earlier.year, "to_year": later.year, "is_extended": extended}
    yield LIFE_EXPECTANCY_CHANGE, rows_of({"sex": sexes, "location": locations}, **columns)


def _require_same_bands(earlier: Sample, later: Sample) -> None:
    first, second = earlier.tables.ages, later.tables.ages
    if not np.array_equal(first, second):
        raise InputError(
            f"`change` needs the same age bands in {earlier.year} and {later.year}, but only one "
            f"has a band from {np.setxor1d(first, second)[0]:g}. If they only end at different "
            f"ages, close both with open_age = {min(first[-1], second[-1]):g}."
        )


def _tables_of(sample: Sample, sexes: Sequence[str], locations: pd.Index) -> LifeTable:
    """A stack of one × sexes × places."""
    of_sexes = [sample.sexes.index(sex) for sex in sexes]
    return sample.tables[np.ix_(of_sexes, sample.locations.get_indexer(locations))][None]


def _frontier_at(
    block: Frontier, sample: Sample, sexes: Sequence[str], inputs: Array
) -> tuple[Array, Mask]:
    """A year's frontier at any inputs, by sex, row and closed interval, and where extended."""
    peers = sample.inputs[sample.may_be_peer]
    risk = by_group(
        _tables_of(sample, sexes, sample.locations[sample.may_be_peer]).death_probability
    )
    is_extended = np.zeros(len(inputs), dtype=bool)
    if len(block.inputs) == 1:
        is_extended = (inputs[:, 0] < peers.min()) & ~np.isclose(
            inputs[:, 0], peers.min(), 1e-12, 0
        )
        inputs = np.maximum(inputs, peers.min())
    # The points at which it is read join the sample as places that may not be peers.
    points, risk = np.vstack([peers, inputs]), np.pad(risk, [(0, 0), (0, len(inputs))])
    is_peer = np.arange(len(points)) < len(peers)
    if block.method == "order_m":
        _, found = order_m.frontier(points, risk, is_peer, block.m)
    elif len(block.inputs) == 1:
        found = hull.best_mixes(points, risk, is_peer).of(risk)
    else:
        with solving(sample):
            found = dea.best_mixes(points, risk, is_peer, wanted=~is_peer).of(risk)
    return by_place(found[:, ~is_peer], (len(sexes),)), is_extended


def _note_doubts(
    earlier: Sample,
    later: Sample,
    locations: pd.Index,
    is_extended: Mask,
    is_undefined: Mask,
    notes: Notes,
) -> None:
    change = f"change from {earlier.year} to {later.year}"
    remarks = {
        f"Left out of the {change}: it lacks a local frontier in one of the two years.": (
            earlier.locations.union(later.locations).difference(locations)
        ),
        f"In the {change}, its input in one year is below that of every peer in the other. That "
        "frontier was extended: it was read at its poorest peer's input.": locations[is_extended],
        f"Its {change} is not split, and the parts are NULL: at its inputs of one year, the other "
        "year's frontier is undefined, since no peer is as poor.": locations[is_undefined],
    }
    for sentence, places in remarks.items():
        for location in places:
            notes.add(sentence, location)
    before, after = (each.locations[each.may_be_peer] for each in (earlier, later))
    moves = {"joined": after.difference(before), "left": before.difference(after)}
    if moved := [f"{listed(places)} {verb}" for verb, places in moves.items() if len(places)]:
        notes.add(
            f"The samples of allowed peers differ between the two years ({'; '.join(moved)}). In "
            f"the {change}, what that does to the frontier counts as technology."
        )
