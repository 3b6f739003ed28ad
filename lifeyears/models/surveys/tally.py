"""A survey's totals by sex and age band, in the full sample and in every replicate."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from lifeyears.contracts.surveys import REPLICATES
from lifeyears.methods import Array, prevalence
from lifeyears.models.drawn import CERTAIN, SURVEY, Drawn, Sampling
from lifeyears.models.life_tables.mortality import SEXES
from lifeyears.models.rows import Piece, as_list, from_list, rows_of
from lifeyears.models.surveys.age_profile import AgeProfile
from lifeyears.models.surveys.design import Design, ReplicatedProfile
from lifeyears.models.work import Work

WEIGHT = "weight"
CELLS = len(SEXES) * len(prevalence.AGE_BANDS)


class Domain(NamedTuple):
    """What is counted, such as a poverty line, and among whom. The whole survey has no names."""

    question: str
    dimension: str = ""
    subgroup: str = ""


@dataclass(frozen=True)
class Tally:
    """Microdata give `weight` and each measure's weighted sum. A published table gives shares."""

    totals: Drawn
    """On the axes `measure`, `sex` and `age_start`."""
    sample_size: Array | None = None
    """The people of each sex and band. Only microdata have it."""
    sampling_units: int | None = None
    design: Design | None = None
    """Given if the totals are under the survey's own replicate weights, and so not yet draws."""

    @classmethod
    def flat(cls, measure: str, share: float) -> "Tally":
        axes = {"measure": (measure,), "sex": ("both",), "age_start": np.zeros(1)}
        return cls(Drawn(np.full((1, 1, 1, 1), share), axes))

    @classmethod
    def tabulated(cls, measure: str, rows: pd.DataFrame, quantiles: Array) -> "Tally":
        """From a table of prevalence that has the same bands for each of its sexes."""
        shares, errors = (
            rows.pivot(index="sex", columns="age_start", values=name)
            for name in ("prevalence", "standard_error")
        )
        share, draws = shares.to_numpy(float)[None], None
        if errors.notna().any(axis=None):
            draws = prevalence.draws_from_errors(share, errors.to_numpy(float)[None], quantiles)
        bands = shares.columns.to_numpy(float)
        axes = {"measure": (measure,), "sex": tuple(shares.index), "age_start": bands}
        return cls(Drawn.of(share, axes, draws, SURVEY))

    @property
    def measures(self) -> tuple[str, ...]:
        return self.totals.axes["measure"]

    @property
    def sexes(self) -> tuple[str, ...]:
        return self.totals.axes["sex"]

    @property
    def bands(self) -> Array:
        return self.totals.axes["age_start"]

    @property
    def weight(self) -> Array:
        """The full sample's summed weights, by sex and band."""
        return self.totals.at(measure=WEIGHT).estimate

    @property
    def is_withheld(self) -> bool:
        return bool(np.isnan(self.totals.estimate).any())

    def only(self, *measures: str) -> "Tally":
        axes = {**self.totals.axes, "measure": (WEIGHT, *measures)}
        return replace(self, totals=replace(self.totals, values=self.totals.on(axes), axes=axes))

    def without_ages(self) -> "Tally":
        """Everybody in one cell, which stands for all ages and both sexes."""
        axes = {"measure": self.measures, "sex": ("both",), "age_start": np.zeros(1)}
        totals = self.totals.apply(lambda each: each.sum((2, 3), keepdims=True), axes)
        return replace(self, totals=totals, sample_size=np.full((1, 1), self.everybody))

    def profile(self, measure: str) -> AgeProfile:
        """The mean of a measure, such as the share who are poor."""
        people = self.totals.at(measure=WEIGHT) if WEIGHT in self.measures else None
        if self.design:
            return ReplicatedProfile(self.totals.at(measure=measure), people, design=self.design)
        return AgeProfile(self.totals.at(measure=measure), people)

    def overall(self, measure: str) -> Drawn:
        """The mean of a measure over all ages and both sexes."""
        everybody = {"sex": ["both"], "age_start": [0]}
        return self.profile(measure).on(everybody).at(sex="both", age_start=0)

    @property
    def everybody(self) -> int:
        """The people interviewed."""
        return 0 if self.sample_size is None else int(self.sample_size.sum())

    def has(self, sex: str) -> bool:
        return sex not in self.sexes or bool(self.weight[self.sexes.index(sex)].any())

    def people(self, sex: str) -> Array | None:
        """The people interviewed in each band."""
        if self.sample_size is None:
            return None
        if sex in self.sexes:
            return self.sample_size[self.sexes.index(sex)]
        return self.sample_size.sum(axis=0)


Tallies = Mapping[Domain, Tally]


def tally_rows(tallies: Tallies) -> Iterator[Piece]:
    for domain, tally in tallies.items():
        lists = {**tally.totals.axes, "totals": tally.totals.values, "people": tally.sample_size}
        lists["scales"] = tally.design.scales if tally.design else None
        columns = {name: as_list(each) for name, each in lists.items()}
        units = tally.sampling_units
        yield REPLICATES, rows_of({}, **domain._asdict(), **columns, sampling_units=units)


def stored_tallies(work: Work, survey: str, sampling: Sampling) -> Iterator[Tallies]:
    """A survey's tallies, a few at a time, so that memory does not grow with its subgroups."""
    own = work.among("survey", [survey])
    [rows] = (part.rows for part in own.parts if part.table == REPLICATES.name)
    if not isinstance(rows, Path):
        yield dict(read_tallies(rows, survey, sampling))
        return
    with pq.ParquetFile(rows) as file:
        for group in range(file.num_row_groups):
            yield dict(
                read_tallies(file.read_row_group(group, use_threads=False), survey, sampling)
            )


def read_tallies(
    table: pa.Table, survey: str, sampling: Sampling
) -> Iterator[tuple[Domain, Tally]]:
    """The reverse of `tally_rows`."""
    design = None
    for row in range(len(table)):
        cell = {name: table[name][row] for name in table.column_names}
        axes = {name: tuple(cell[name].as_py()) for name in ("measure", "sex")}
        axes["age_start"] = cell["age_start"].values.to_numpy()
        shape = tuple(map(len, axes.values()))
        values = from_list(cell["totals"]).reshape(-1, *shape)
        people, scales = from_list(cell["people"]), from_list(cell["scales"])
        if design is None and scales is not None:
            design = Design.of(survey, scales, sampling)
        tally = Tally(
            Drawn(values, axes, SURVEY if len(values) > 1 else CERTAIN),
            None if people is None else people.reshape(shape[1:]),
            cell["sampling_units"].as_py(),
            None if scales is None else design,
        )
        yield Domain(*(cell[name].as_py() for name in Domain._fields)), tally
