"""The bootstrap: a survey's totals by sampling unit, carried through every replicate."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from lifeyears.methods import Array, Indices, bootstrap
from lifeyears.methods.prevalence import AGE_BANDS
from lifeyears.models.drawn import CERTAIN, SURVEY, Drawn, Sampling
from lifeyears.models.life_tables.mortality import SEXES
from lifeyears.models.surveys.tally import Domain, Tallies, Tally
from lifeyears.models.surveys.unit_totals import UnitTotals
from lifeyears.notes import Notes
from lifeyears.problems import counted

_CELLS = len(SEXES) * len(AGE_BANDS)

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
    """Every question and subgroup, on the same replicates.

    Each has a table and a matrix product of its own, so adding one moves no digit of another.
    """
    tables = [_Cells(each, len(stratum)) for each in found]
    for multipliers in _multipliers(stratum, survey, sampling, notes):
        totals = [cells.add(multipliers) for cells in tables]
        if adjust:
            adjust(multipliers, totals)
    return dict(pair for cells in tables for pair in cells.tallies())


class _Cells:
    """One question's totals in one dimension's cells, in each replicate as it is added."""

    def __init__(self, given: UnitTotals, units: int) -> None:
        self.given, subgroups = given, len(given.subgroups)
        count, values = subgroups * _CELLS, list(given.totals.values())
        self.by_unit = bootstrap.unit_table(given.psu, given.cell, values, (units, count))
        full = np.stack([np.bincount(given.cell, each, count) for each in values], dtype=float)
        self.totals: list[Array] = [full[None]]
        self.sample_size = np.bincount(given.cell, given.people, count).astype(int)
        is_present = np.zeros((subgroups, units), bool)
        is_present[given.cell // _CELLS, given.psu] = True
        self.units = is_present.sum(axis=1)

    def add(self, multipliers: Array) -> Array:
        """Take in a block of replicates. Their totals are replicates × measures × cells."""
        totals: Array = multipliers @ self.by_unit
        self.totals.append(totals.reshape(len(multipliers), len(self.given.totals), -1))
        return self.totals[-1]

    def tallies(self) -> Iterator[tuple[Domain, Tally]]:
        given = self.given
        axes = {"measure": tuple(given.totals), "sex": SEXES, "age_start": AGE_BANDS}
        shape = (len(given.subgroups), len(SEXES), len(AGE_BANDS))
        totals = np.concatenate(self.totals).reshape(-1, len(given.totals), *shape)
        for number, subgroup in enumerate(given.subgroups):
            units = int(self.units[number])
            # Within one PSU every replicate has the same shares, which is no measure of error.
            own = totals[: None if units > 1 else 1, :, number]
            if own[0, 0].any():
                drawn = Drawn(own, axes, SURVEY if len(own) > 1 else CERTAIN)
                tally = Tally(drawn, self.sample_size.reshape(shape)[number], units)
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
