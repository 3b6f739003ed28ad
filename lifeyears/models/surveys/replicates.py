"""The bootstrap: a survey's totals by sampling unit, carried through every replicate."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from lifeyears.methods import Array, Indices, bootstrap
from lifeyears.methods.prevalence import AGE_BANDS
from lifeyears.models.drawn import CERTAIN, SURVEY, Drawn, Sampling
from lifeyears.models.life_tables.mortality import SEXES
from lifeyears.models.surveys.design import Design
from lifeyears.models.surveys.tally import CELLS, Domain, Tallies, Tally
from lifeyears.models.surveys.unit_totals import UnitTotals
from lifeyears.notes import Notes
from lifeyears.problems import counted

_TOTALS_AT_ONCE = 8_000_000


class Sums(NamedTuple):
    """Some replicates' totals for some subgroups of one of the `UnitTotals`."""

    position: int
    """Which of them."""
    first_cell: int
    values: Array
    """Replicates × measures × cells."""


Adjustment = Callable[[Array, list[Sums]], None]
"""Given some replicates' multipliers, it may change the sums in them."""


def replicate_in_batches(
    found: Sequence[UnitTotals],
    stratum: Indices,
    survey: str,
    sampling: Sampling,
    notes: Notes,
    adjust: Adjustment | None = None,
) -> Iterator[Tallies]:
    """Every question and subgroup, on the same replicates: the survey's own, or else Rao–Wu's.

    They come a few subgroups at a time, and the first batch has all of the whole survey's.
    Each question and dimension has a table of its own, so adding one moves no digit of another.
    """
    if found and (scales := found[0].scales) is not None:
        design = Design.of(survey, scales, sampling)
        yield dict(pair for each in found for pair in _tallies(each, each.replicated, design))
        return
    count = sampling.draws if len(stratum) > 1 else 0
    for batch in _batches(found, sampling.draws):
        parts = [found[position].part(subgroups) for position, subgroups in batch]
        tables = [
            bootstrap.unit_table(it.psu, it.cell, [*it.totals.values()], (len(stratum), it.cells))
            for it in parts
        ]
        totals, done = [np.empty((count, len(it.totals), it.cells)) for it in parts], 0
        for multipliers in _multipliers(stratum, survey, sampling, notes):
            sums = [
                Sums(position, CELLS * subgroups.start, each[done : done + len(multipliers)])
                for (position, subgroups), each in zip(batch, totals, strict=True)
            ]
            for each, table in zip(sums, tables, strict=True):
                each.values[:] = (multipliers @ table).reshape(each.values.shape)
            if adjust:
                adjust(multipliers, sums)
            done += len(multipliers)
        yield dict(pair for it in parts for pair in _tallies(it, totals.pop(0)))


def _batches(found: Sequence[UnitTotals], draws: int) -> Iterator[list[tuple[int, slice]]]:
    """Positions in `found`, each with some of its subgroups. Every batch draws the same again."""
    batch = [(at, slice(0, None)) for at, each in enumerate(found) if not each.dimension]
    held = 0
    for at, each in enumerate(found):
        size = draws * len(each.totals) * CELLS
        step = max(_TOTALS_AT_ONCE // size, 1)
        for start in range(0, len(each.subgroups) if each.dimension else 0, step):
            more = size * len(each.subgroups[start : start + step])
            if held and held + more > _TOTALS_AT_ONCE:
                yield batch
                batch, held = [], 0
            batch.append((at, slice(start, start + step)))
            held += more
    yield batch


def _tallies(
    given: UnitTotals, replicated: Array | None, design: Design | None = None
) -> Iterator[tuple[Domain, Tally]]:
    axes = {"measure": tuple(given.totals), "sex": SEXES, "age_start": AGE_BANDS}
    shape = (len(given.subgroups), len(SEXES), len(AGE_BANDS))
    full = given.by_cell()
    sample_size = full.people.reshape(shape)
    estimate = np.reshape([*full.totals.values()], (1, len(full.totals), *shape))
    replicates = np.reshape(() if replicated is None else replicated, (-1, *estimate.shape[1:]))
    units = given.units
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
