"""One year's places, with their life tables and inputs as arrays."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from lifeyears.contracts.mortality import FRONTIER_INPUTS, FRONTIER_SAMPLE
from lifeyears.contracts.table import Contract
from lifeyears.methods import Array, Indices, Mask
from lifeyears.methods.frontiers import Frontiers
from lifeyears.methods.life_table import LifeTable, concatenated
from lifeyears.models.frontier.places import PLACE
from lifeyears.models.life_tables.mortality import Mortality
from lifeyears.models.life_tables.stacks import stacks
from lifeyears.models.life_tables.staged import central_tables
from lifeyears.models.rows import Piece, rows_of
from lifeyears.models.work import Work
from lifeyears.problems import InputError, listed
from lifeyears.project.mortality import Frontier


@dataclass(frozen=True)
class Sample:
    year: int
    mortality: Mortality
    """The central tables, by `sex` and `location`."""
    inputs: Array
    """Places × inputs, logged where the block says so."""
    may_be_peer: Mask
    population: Array

    @property
    def sexes(self) -> list[str]:
        return list(self.mortality.sexes)

    @property
    def locations(self) -> pd.Index:
        return self.mortality.labels["location"]

    @cached_property
    def tables(self) -> LifeTable:
        """Sexes × places × ages."""
        return self.mortality.table[0]

    @property
    def reported_sexes(self) -> list[str]:
        return [*self.sexes, "both"] if len(self.sexes) == 2 else self.sexes

    def by_interval(self, table: Contract, **columns: Array) -> Piece:
        """Arrays in the shape of `tables`, as rows."""
        return table, rows_of(self.mortality.axes, year=self.year, **columns)


def sampled_years(work: Work) -> list[int]:
    return sorted(work.as_written(FRONTIER_SAMPLE)["year"].unique().to_pylist())


def samples(block: Frontier, years: Sequence[int], work: Work) -> Iterator[Sample]:
    """These years' samples, earliest first, each on common age bands."""
    places, inputs = work.read(FRONTIER_SAMPLE), work.read(FRONTIER_INPUTS)
    tables = work.query("staging/frontier_tables", years=list(years))
    values = inputs.pivot(index=PLACE, columns="indicator", values="value")
    values = values.reindex(pd.MultiIndex.from_frame(places[PLACE]))
    resources = np.column_stack(
        [np.log(values[it.indicator]) if it.log else values[it.indicator] for it in block.inputs]
    )
    positions = places.groupby("year").indices
    for year, rows in tables.groupby("year"):
        own = places.iloc[positions[year]]
        labels = {"sex": tuple(rows["sex"].unique()), "location": pd.Index(own["location"])}
        yield Sample(
            year,
            Mortality(_on_common_ages(rows, block.open_age, tables, len(own)), labels),
            resources[positions[year]],
            own["may_be_peer"].to_numpy(bool),
            own["population"].to_numpy(float),
        )


def fitted(block: Frontier, years: Sequence[int], work: Work) -> Iterator[tuple[Sample, Frontiers]]:
    """These years' samples, each with the frontiers that an earlier step found for it."""
    found = work.query("staging/frontier_risks", years=list(years)).groupby("year")
    for sample in samples(block, years, work):
        rows, shape = found.get_group(sample.year), sample.tables.death_probability.shape
        columns = (rows[name].to_numpy(float) for name in ("local_frontier", "global_frontier"))
        yield sample, Frontiers(*(column.reshape(shape) for column in columns))


def _on_common_ages(
    rows: pd.DataFrame, open_age: int | None, every_year: pd.DataFrame, places: int
) -> LifeTable:
    """One year's tables as a stack of one draw × sexes × places."""

    def places_of(grids: list[Indices]) -> str:
        return listed(
            rows["location"].iloc[np.concatenate([each[:, 0] for each in grids])].unique()
        )

    grids = sorted(stacks(rows, ["sex", "location"], rows[["age_start"]]), key=len)[::-1]
    parts = [central_tables(rows, grid) for grid in grids]
    if open_age is not None:
        if lacking := [
            grid for grid, it in zip(grids, parts, strict=True) if open_age not in it.ages
        ]:
            raise InputError(
                f"`open_age` is {open_age}, but no age band starts there for {places_of(lacking)}. "
                "Choose an age that all have."
            )
        if open_age == parts[0].ages[0]:
            raise InputError(
                f"`open_age` is {open_age}, the tables' first age. Choose a later one."
            )
        parts = [each.closed_at(open_age) for each in parts]
    ages = parts[0].ages
    if odd := [
        grid for grid, it in zip(grids, parts, strict=True) if not np.array_equal(it.ages, ages)
    ]:
        open_age = every_year.groupby([*PLACE, "sex"])["age_start"].max().min()
        raise InputError(
            f"in {rows['year'].iat[0]}, the age bands of {places_of(odd)} differ from the other "
            f"places'. If they only end at different ages, close them with open_age = {open_age}."
        )
    order = np.concatenate([grid[:, 0] for grid in grids]).argsort()
    return concatenated([each.table[0] for each in parts])[order.reshape(1, -1, places)]
