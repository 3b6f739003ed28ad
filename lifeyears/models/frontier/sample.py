"""One year's places, with their life tables and inputs as arrays."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from lifeyears.methods import Array, Mask
from lifeyears.methods.life_table import LifeTable
from lifeyears.models.frontier.places import PLACE
from lifeyears.models.life_tables.stacks import long_table, stacks
from lifeyears.models.life_tables.staged import Sampling, drawn_tables
from lifeyears.notes import Notes
from lifeyears.problems import InputError, listed
from lifeyears.project.mortality import Frontier


@dataclass(frozen=True)
class Sample:
    year: int
    sexes: list[str]
    locations: pd.Index
    tables: LifeTable
    """Sexes × places × ages."""
    inputs: Array
    """Places × inputs, logged where the block says so."""
    may_be_peer: Mask
    population: Array

    @property
    def reported_sexes(self) -> list[str]:
        return [*self.sexes, "both"] if len(self.sexes) == 2 else self.sexes

    def by_interval(self, **columns: Array) -> pd.DataFrame:
        """Arrays in the shape of `tables`, as rows."""
        axes = {"sex": self.sexes, "location": self.locations, "age_start": self.tables.ages}
        return long_table(axes, year=self.year, **columns)


@dataclass(frozen=True)
class DrawnTables:
    tables: LifeTable
    """Draws × sexes × places × ages."""
    is_drawn: Mask
    """Sexes × places. The other tables are the central one in every draw."""


def samples(
    block: Frontier, places: pd.DataFrame, inputs: pd.DataFrame, tables: pd.DataFrame
) -> Iterator[Sample]:
    """Each year's sample, on common age bands.

    `places` and `inputs` are rows of the marts of those names, the first in order of its key.
    `tables` is from sql/staging/frontier_tables.sql.
    """
    values = inputs.pivot(index=PLACE, columns="indicator", values="value")
    values = values.reindex(pd.MultiIndex.from_frame(places[PLACE]))
    resources = np.column_stack(
        [np.log(values[it.indicator]) if it.log else values[it.indicator] for it in block.inputs]
    )
    tables = _closed(tables, block.open_age)
    positions = places.groupby("year").indices
    for year, rows in tables.groupby("year"):
        own = places.iloc[positions[year]]
        ages = _common_ages(rows, tables)
        stacked = (
            rows[name].to_numpy().reshape(-1, len(own), len(ages))
            for name in ("death_probability", "years_lived")
        )
        yield Sample(
            year,
            list(rows["sex"].unique()),
            pd.Index(own["location"]),
            LifeTable(ages, *stacked),
            resources[positions[year]],
            own["may_be_peer"].to_numpy(bool),
            own["population"].to_numpy(float),
        )


def drawn_sample(
    sample: Sample, rows: pd.DataFrame, sampling: Sampling, notes: Notes
) -> DrawnTables | None:
    """The draws of a sample's tables, from that year's rows of `staging.life_tables`."""
    central = sample.tables
    probability, years_lived = (
        np.repeat(column[None], sampling.draws, axis=0)
        for column in (central.death_probability, central.years_lived)
    )
    is_drawn = np.zeros(central.years_lived.shape[:2], dtype=bool)
    positions = rows.groupby(["sex", "location"]).indices
    for sex, place in np.ndindex(is_drawn.shape):
        own = rows.iloc[positions[sample.sexes[sex], sample.locations[place]]]
        if drawn := drawn_tables(own, sampling, notes):
            if len(drawn.ages) > len(central.ages):
                drawn = drawn.closed_at(central.ages[-1])
            probability[:, sex, place] = drawn.death_probability
            years_lived[:, sex, place] = drawn.years_lived
            is_drawn[sex, place] = True
    if not is_drawn.any():
        return None
    for location in sample.locations[~is_drawn.all(axis=0)]:
        notes.add(
            "Some of its life tables carry no uncertainty. They are the same in every draw, and "
            "their AAD has no interval.",
            location,
        )
    return DrawnTables(LifeTable(central.ages, probability, years_lived), is_drawn)


def _closed(rows: pd.DataFrame, open_age: int | None) -> pd.DataFrame:
    if open_age is None:
        return rows
    is_open = rows["age_start"] == open_age
    has_band = is_open.groupby([rows[name] for name in (*PLACE, "sex")]).transform("any")
    if not has_band.all():
        raise InputError(
            f"`open_age` is {open_age}, but no age band starts there for "
            f"{listed(rows.loc[~has_band, 'location'].unique())}. Choose an age that all have."
        )
    if open_age == rows["age_start"].min():
        raise InputError(f"`open_age` is {open_age}, the tables' first age. Choose a later one.")
    return rows.assign(
        death_probability=rows["death_probability"].mask(is_open, 1.0),
        years_lived=rows["years_lived"].mask(is_open, rows["life_expectancy"]),
    )[rows["age_start"] <= open_age]


def _common_ages(rows: pd.DataFrame, every_year: pd.DataFrame) -> Array:
    usual, *odd = sorted(stacks(rows, ["sex", "location"], rows[["age_start"]]), key=len)[::-1]
    if odd:
        places = rows["location"].iloc[np.concatenate([grid[:, 0] for grid in odd])].unique()
        open_age = every_year.groupby([*PLACE, "sex"])["age_start"].max().min()
        raise InputError(
            f"in {rows['year'].iat[0]}, the age bands of {listed(places)} differ from the other "
            f"places'. If they only end at different ages, close them with open_age = {open_age}."
        )
    return rows["age_start"].to_numpy(float)[usual[0]]
