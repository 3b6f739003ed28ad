"""A survey's people, summed to sampling units under each line and carried through the bootstrap."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from lifeyears.methods import Array, Indices, bootstrap, uncertainty
from lifeyears.methods.prevalence import AGE_BANDS
from lifeyears.methods.relative_line import Ranking
from lifeyears.models.life_tables.staged import Sampling
from lifeyears.models.poverty.lines import LocalLine
from lifeyears.models.surveys.tally import MEASURES, SEXES, Domain, Profile, Profiles
from lifeyears.notes import Notes
from lifeyears.problems import InputError, counted
from lifeyears.readers.surveys.people import Dimension, People

_CELLS = len(SEXES) * len(AGE_BANDS)


@dataclass(frozen=True)
class Queries:
    """The text of sql/staging/survey_cells.sql and survey_ranking.sql."""

    cells: str
    ranking: str


class Cells:
    """One line's totals in one dimension's cells: by PSU, and in each replicate as it is added."""

    def __init__(
        self, line: LocalLine, dimension: Dimension, rows: Mapping[str, Any], units: int
    ) -> None:
        self.line, self.dimension = line, dimension
        self.measures = MEASURES[:2] if line.is_flag or dimension.name else MEASURES
        subgroups, unit, cell = len(dimension.subgroups), rows["psu"], rows["cell"]
        count = subgroups * _CELLS
        values = [rows[name] for name in self.measures]
        self.by_unit = bootstrap.unit_table(unit, cell, values, (units, count))
        full_sample = np.stack([np.bincount(cell, each, count) for each in values], dtype=float)
        self.totals: list[Array] = [full_sample[None]]
        self.sample_size = np.bincount(cell, rows["sample_size"], count).astype(int)
        is_present = np.zeros((subgroups, units), bool)
        is_present[cell // _CELLS, unit] = True
        self.units = is_present.sum(axis=1)

    def add(self, multipliers: Array) -> Array:
        """Take in a block of replicates. Their totals are replicates × measures × cells."""
        totals: Array = multipliers @ self.by_unit
        self.totals.append(totals.reshape(len(multipliers), len(self.measures), -1))
        return self.totals[-1]

    def profiles(self) -> Iterator[tuple[Domain, Profile]]:
        shape = (len(self.dimension.subgroups), len(SEXES), len(AGE_BANDS))
        totals = np.concatenate(self.totals).reshape(-1, len(self.measures), *shape)
        for number, subgroup in enumerate(self.dimension.subgroups):
            units = int(self.units[number])
            # Within one PSU every replicate has the same shares, which is no measure of error.
            own = totals[: None if units > 1 else 1, :, number]
            if own[0, 0].any():
                by_measure = dict(zip(self.measures, own.swapaxes(0, 1), strict=True))
                sample_size = self.sample_size.reshape(shape)[number]
                domain = Domain(self.line.text, self.dimension.name, subgroup)
                yield domain, Profile(SEXES, AGE_BANDS, by_measure, sample_size, units)


def replicate(
    people: People,
    lines: list[LocalLine],
    queries: Queries,
    survey: str,
    sampling: Sampling,
    notes: Notes,
) -> Profiles:
    """Every line and subgroup, on the same replicates.

    Each has a table and a matrix product of its own, so adding one moves no digit of another.
    """
    stratum = people.strata()
    ranking = None
    if any(line.of_median for line in lines):
        ranking, cell_of = _ranking(people, queries.ranking, len(stratum))
        lines = [_at_median(line, ranking, notes) if line.of_median else line for line in lines]
    tables = [
        Cells(line, dimension, _sums(people, queries.cells, line, dimension), len(stratum))
        for line in lines
        for dimension in people.dimensions
    ]
    for multipliers in _replicates(stratum, survey, sampling, notes):
        medians = [ranking.median(each) for each in multipliers] if ranking else []
        for cells in tables:
            totals, line = cells.add(multipliers), cells.line
            if ranking and line.of_median and line.amount:
                cell = cell_of[cells.dimension.column]
                for own, multiplier, median in zip(totals, multipliers, medians, strict=True):
                    new_line = line.of_median * median
                    own[1:] = ranking.moved(own[1:], line.amount, new_line, multiplier, cell)
    profiles = dict(pair for cells in tables for pair in cells.profiles())
    for line in lines:
        if Domain(line.text) not in profiles:
            raise InputError(
                f'nobody has an age, a sex, a weight above 0 and all that the line "{line.text}" '
                "needs. Check their expressions."
            )
    return profiles


def _sums(people: People, query: str, line: LocalLine, dimension: Dimension) -> Mapping[str, Any]:
    return people.arrays(
        query,
        subgroup=f"^{dimension.column}$",
        is_equivalised=people.has_scale and not line.is_per_head,
        is_flag=line.is_flag,
        amount=line.amount,
    )


def _ranking(people: People, query: str, units: int) -> tuple[Ranking, dict[str, Indices]]:
    """The people in order of welfare, and their cells in each dimension."""
    welfare, weight, unit, *cells = people.arrays(query, is_equivalised=people.has_scale).values()
    if not weight.any():
        raise InputError(
            "nobody has welfare, an age, a sex and a weight above 0. Check those keys."
        )
    columns = (dimension.column for dimension in people.dimensions)
    return Ranking(welfare, weight, unit, units), dict(zip(columns, cells, strict=True))


def _at_median(line: LocalLine, ranking: Ranking, notes: Notes) -> LocalLine:
    median = ranking.median(np.ones(ranking.units))
    if median <= 0:
        raise InputError(
            f'median welfare is {median:g}, so there is no line "{line.text}". Check `welfare`.'
        )
    amount = line.of_median * median
    notes.add(
        f'The line "{line.text}" is {amount:,.2f} per person (or adult equivalent), in welfare\'s '
        "currency and period."
    )
    return replace(line, amount=amount)


def _replicates(stratum: Indices, survey: str, sampling: Sampling, notes: Notes) -> Iterator[Array]:
    if len(stratum) < 2:
        notes.warn("The survey has one sampling unit, so its sampling error is unknown.")
        return
    stratum, lonely = bootstrap.merge_lonely_strata(stratum)
    if lonely:
        fate = "were pooled" if lonely > 1 else "joined the smallest other stratum"
        notes.add(f"{counted(lonely, 'stratum', 'strata')} with a single PSU {fate}.")
    random = uncertainty.stream(sampling.seed, "survey", survey)
    yield from bootstrap.multipliers(stratum, sampling.draws, random)
