"""The bootstrap: a survey's totals by sampling unit, carried through every replicate."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from lifeyears.methods import Array, Indices, bootstrap
from lifeyears.methods.prevalence import AGE_BANDS
from lifeyears.models.drawn import CERTAIN, SURVEY, Drawn, Sampling
from lifeyears.models.life_tables.mortality import SEXES
from lifeyears.models.surveys.design import Design
from lifeyears.models.surveys.tally import Domain, Tallies, Tally
from lifeyears.models.surveys.unit_totals import UnitTotals
from lifeyears.notes import Notes
from lifeyears.problems import counted

Adjustment = Callable[[Array, list[Array]], None]
"""Given a block of replicates' multipliers, it may change each `UnitTotals`' sums in them."""


def replicate(
    found: Sequence[UnitTotals],
    stratum: Indices,
    survey: str,
    sampling: Sampling,
    notes: Notes,
    adjust: Adjustment | None = None,
) -> Tallies:
    """Every question and subgroup, on the same replicates: the survey's own, or else Rao–Wu's.

    Each has a table and a matrix product of its own, so adding one moves no digit of another.
    """
    if found and (scales := found[0].scales) is not None:
        design = Design.of(survey, scales, sampling)
        return dict(pair for each in found for pair in _tallies(each, each.replicated, design))
    tables = [
        bootstrap.unit_table(
            each.psu, each.cell, [*each.totals.values()], (len(stratum), each.cells)
        )
        for each in found
    ]
    count = sampling.draws if len(stratum) > 1 else 0
    totals = [np.empty((count, len(each.totals), each.cells)) for each in found]
    done = 0
    for multipliers in _multipliers(stratum, survey, sampling, notes):
        blocks = [each[done : done + len(multipliers)] for each in totals]
        for block, table in zip(blocks, tables, strict=True):
            block[:] = (multipliers @ table).reshape(block.shape)
        if adjust:
            adjust(multipliers, blocks)
        done += len(multipliers)
    return dict(pair for each in found for pair in _tallies(each, totals.pop(0)))


def _tallies(
    given: UnitTotals, replicated: Array | None, design: Design | None = None
) -> Iterator[tuple[Domain, Tally]]:
    axes = {"measure": tuple(given.totals), "sex": SEXES, "age_start": AGE_BANDS}
    shape = (len(given.subgroups), len(SEXES), len(AGE_BANDS))
    full = [np.bincount(given.cell, each, given.cells) for each in given.totals.values()]
    sample_size = np.bincount(given.cell, given.people, given.cells).astype(int).reshape(shape)
    estimate = np.array(full, float).reshape(1, len(full), *shape)
    replicates = np.reshape(() if replicated is None else replicated, (-1, *estimate.shape[1:]))
    _, units = given.by_subgroup()
    for number, subgroup in enumerate(given.subgroups):
        own = estimate[:, :, number]
        if not own[0, 0].any():
            continue
        # Within one PSU every replicate has the same shares, which is no measure of error. A part
        # of the whole survey, which has a label and no dimension, is not published by itself.
        has_error = design or units[number] > 1 or (subgroup and not given.dimension)
        if has_error and not np.isnan(own).any():
            own = np.concatenate([own, replicates[:, :, number]])
        drawn = Drawn(own, axes, SURVEY if len(own) > 1 else CERTAIN)
        tally = Tally(
            drawn, sample_size[number], int(units[number]), design if len(own) > 1 else None
        )
        yield Domain(given.question, given.dimension, subgroup), tally


def _multipliers(
    stratum: Indices, survey: str, sampling: Sampling, notes: Notes
) -> Iterator[Array]:
    if len(stratum) < 2:
        notes.warn(
            "few_sampling_units",
            "The survey has one sampling unit, so its sampling error is unknown.",
        )
        return
    stratum, lonely = bootstrap.merge_lonely_strata(stratum)
    if lonely:
        fate = "were pooled" if lonely > 1 else "joined the smallest other stratum"
        notes.add(f"{counted(lonely, 'stratum', 'strata')} with a single PSU {fate}.")
    yield from bootstrap.multipliers(stratum, sampling.draws, sampling.stream("survey", survey))
