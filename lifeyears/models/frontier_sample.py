"""Which places enter a frontier in a year, with their life tables and inputs as arrays."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from lifeyears.methods import Array
from lifeyears.methods.life_table import LifeTable
from lifeyears.models.stacks import stacks
from lifeyears.notes import Notes
from lifeyears.problems import InputError, listed
from lifeyears.project.mortality import Frontier
from lifeyears.readers.places import country_code

SEXES = ("female", "male")


@dataclass(frozen=True)
class Sample:
    """One year's places. Each sex's life tables are stacked in their order."""

    year: int
    locations: list[str]
    tables: dict[str, LifeTable]


def samples(
    block: Frontier, tables: pd.DataFrame, locations: dict[int, list[str]]
) -> Iterator[Sample]:
    """Each year's life tables, on common age bands, for the given places."""
    for year, rows in tables[tables["sex"].isin(SEXES)].groupby("year"):
        if year in locations:
            rows = rows[rows["location"].isin(locations[year])]
            rows = _closed(rows.sort_values(["sex", "location", "age_start"]), block.open_age)
            yield Sample(year, sorted(locations[year]), _stacked(rows, year))


def admitted(
    block: Frontier, tables: pd.DataFrame, inputs: pd.DataFrame, aggregates: set[str], notes: Notes
) -> pd.DataFrame:
    """The inputs, logged, of each year and place that has them all. The rest get a note."""
    if absent := sorted(set(block.years or ()) - set(tables["year"])):
        raise InputError(
            f"`years` asks for {listed(absent)}, but life_tables.{block.life_tables} holds "
            f"{listed(sorted(set(tables['year'])), 20)}."
        )
    tables = tables[tables["year"].isin(block.years or tables["year"].unique())]
    excluded = _excluded(block, set(tables["location"]), notes)
    tables = tables[~tables["location"].isin(aggregates | excluded) & tables["sex"].isin(SEXES)]
    sexes = tables.groupby(["year", "location"])["sex"].nunique()
    reasons = {"it lacks a life table for one of the sexes": sexes < sexes.max()}
    values = pd.DataFrame(index=sexes.index)
    for each in block.inputs:
        found = inputs[inputs["indicator"] == each.indicator].set_index(["year", "location"])
        found = found.reindex(sexes.index)
        value = found["value"].astype(float)
        reasons[f"it has no {each.indicator} in the years needed"] = value.isna()
        if each.log:
            reasons[f"its {each.indicator} is not positive, and cannot be logged"] = value <= 0
            value = np.log(value.where(value > 0))
        values[f"{each.indicator}{'' if each.log else ' '}"] = value
        for location, years in _years_by_place(found["years_found"] < block.years_before):
            notes.add(f"For {years}, {each.indicator} is the mean of a partial window.", location)
    for reason, applies in reasons.items():
        for location, years in _years_by_place(applies):
            notes.add(f"Left out of the frontier for {years}: {reason}.", location)
    values = values[~pd.DataFrame(reasons).any(axis=1)]
    empty = sorted(set(block.years or tables["year"]) - set(values.index.get_level_values("year")))
    if values.empty or (empty and block.years):
        raise InputError(
            f"no place has life tables by sex and every input for {listed(empty) or 'any year'}"
            f". Inputs come from the {block.years_before} years before: see `years_before`."
        )
    if empty:
        notes.warn(f"There is no frontier for {listed(empty)}: no place has every input.")
    return values


def _excluded(block: Frontier, known: set[str], notes: Notes) -> set[str]:
    excluded = {name if name in known else country_code(name) or name for name in block.exclude}
    for location in sorted(excluded):
        if location in known:
            notes.add("Left out of the frontier by `exclude`.", location)
        else:
            notes.warn(f"`exclude` names {location}, which has no life table.")
    return excluded


def _years_by_place(applies: pd.Series) -> Iterator[tuple[str, str]]:
    found = applies[applies].index.to_frame(index=False)
    for location, years in found.groupby("location")["year"]:
        is_run = len(years) > 2 and np.ptp(years) == len(years) - 1
        yield location, f"{years.min()}–{years.max()}" if is_run else listed(years, None)


def _closed(rows: pd.DataFrame, open_age: int | None) -> pd.DataFrame:
    if open_age is None:
        return rows
    is_open = rows["age_start"] == open_age
    has_band = is_open.groupby([rows["location"], rows["sex"]]).transform("any")
    if not has_band.all():
        raise InputError(
            f"`open_age` is {open_age}, but no age band starts there for "
            f"{listed(rows.loc[~has_band, 'location'].unique())}. Choose an age that all have."
        )
    return rows.assign(
        death_probability=rows["death_probability"].mask(is_open, 1.0),
        years_lived=rows["years_lived"].mask(is_open, rows["life_expectancy"]),
    )[rows["age_start"] <= open_age]


def _stacked(rows: pd.DataFrame, year: int) -> dict[str, LifeTable]:
    grids = sorted(stacks(rows, ["sex", "location"], rows[["age_start"]]), key=len)
    if len(grids) > 1:
        odd, last_ages = (
            rows["location"].iloc[grids[0][:, 0]].unique(),
            [rows["age_start"].iat[grid[0, -1]] for grid in grids],
        )
        raise InputError(
            f"in {year}, the age bands of {listed(odd)} differ from the other places'. If they "
            f"only end at different ages, close them all with open_age = {min(last_ages)}."
        )

    def column(name: str, sex: str) -> Array:
        return rows.loc[rows["sex"] == sex, name].to_numpy(float).reshape(-1, grids[0].shape[1])

    return {
        sex: LifeTable(
            column("age_start", sex)[0],
            column("death_probability", sex),
            column("years_lived", sex),
        )
        for sex in rows["sex"].unique()
    }
