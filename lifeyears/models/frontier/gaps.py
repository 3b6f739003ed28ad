"""A `[gaps]` block: the gap between two life expectancies, by the age at which it arises."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow as pa

from lifeyears.contracts.mortality import LIFE_EXPECTANCY_GAPS
from lifeyears.methods.decomposition import arriaga
from lifeyears.methods.life_table import LifeTable
from lifeyears.models.frontier.places import tables_held
from lifeyears.models.frontier.sample import fitted, sampled_years
from lifeyears.models.frontier.years import require_years, years_text
from lifeyears.models.life_tables.stacks import stacks
from lifeyears.models.life_tables.staged import central_tables
from lifeyears.models.rows import Piece, rows_of
from lifeyears.models.work import Work
from lifeyears.notes import Notes
from lifeyears.problems import InputError, listed, suggestion
from lifeyears.project.mortality import Frontier, Gaps
from lifeyears.readers.labels.places import country_code

_TABLE = ["location", "year", "sex"]


def between_tables(block: Gaps, work: Work) -> Iterator[Piece]:
    """Between the sexes, two years, or every place and one."""
    source = f"life_tables.{block.life_tables}"
    held = tables_held(work)
    require_years("years", block.years, source, held["year"])
    rows = work.query("staging/gap_tables", years=block.years)
    grids = list(stacks(rows, _TABLE, rows[["age_start"]]))
    tables = [central_tables(rows, grid).table[0] for grid in grids]
    catalogue = pd.concat(
        rows[_TABLE].iloc[grid[:, 0]].assign(stack=number, position=range(len(grid)))
        for number, grid in enumerate(grids)
    )
    column, own, other = _sides(block, set(held["location"]))
    pairs, has_rows = _pairs(catalogue, column, own, other, work.notes), False
    for (first, second), alike in pairs.groupby(["stack", "stack_other"]):
        both = tables[first][alike["position"]], tables[second][alike["position_other"]]
        if closed := _on_same_bands(*both, alike, work.notes):
            has_rows = True
            yield _gaps(alike[_TABLE].assign(comparator=str(other)), *closed)
    if not has_rows:
        wanted = f"{own or 'another place'} and {other}"
        raise InputError(
            f"{source} has no pair of life tables to compare: that takes tables of {wanted} that "
            "have the same age bands, and are otherwise of the same place, year and sex. Choose "
            "other `life_tables`, or change `between`."
        )


def to_frontiers(block: Gaps, frontier: Frontier, work: Work) -> Iterator[Piece]:
    """Between each place and the same place with a frontier's risks."""
    held = sampled_years(work)
    require_years("years", block.years, f"frontier.{block.frontier}", held)
    for sample, frontiers in fitted(frontier, block.years or held, work):
        own = sample.tables
        for name, risk in (("local", frontiers.local), ("global", frontiers.lowest)):
            sex, place = found = np.nonzero(np.isfinite(risk[..., 0]))
            labels = pd.DataFrame(
                {"location": sample.locations[place], "sex": pd.Index(sample.sexes)[sex]}
            ).assign(year=sample.year, comparator=f"{name}_frontier")
            yield _gaps(labels, own[found], replace(own, death_probability=risk)[found])


def _sides(block: Gaps, known: set[str]) -> tuple[str, object, object]:
    """The column in which a table differs from its comparator, and its value in each of the two.

    Between places, the table's own is any but the comparator's.
    """
    if block.between == "sexes":
        return "sex", "female", "male"
    if block.between == "years":
        earlier, later = sorted(block.years or ())
        return "year", later, earlier
    name = str(block.reference)
    if (reference := name if name in known else country_code(name)) not in known:
        raise InputError(
            f'`reference` is "{name}", which has no table in life_tables.{block.life_tables}. '
            + suggestion(name, sorted(known))
        )
    return "location", None, reference


def _pairs(
    tables: pd.DataFrame, column: str, own: object, other: object, notes: Notes
) -> pd.DataFrame:
    """Each table that has a comparator, with the comparator's `stack` and `position`."""
    shared = [name for name in _TABLE if name != column]
    firsts = tables[tables[column] == own if own else tables[column] != other]
    seconds = tables[tables[column] == other]
    pairs = firsts.merge(seconds.drop(columns=column), on=shared, suffixes=("", "_other"))
    if column == "location":
        wanted = firsts[["location"]].drop_duplicates().merge(seconds[shared], how="cross")
        wanted = pd.concat([wanted, firsts.assign(location=other)])
    else:
        wanted = pd.concat(tables.assign(**{column: each}) for each in (own, other))
    lacking = pd.MultiIndex.from_frame(wanted[_TABLE]).difference(
        pd.MultiIndex.from_frame(tables[_TABLE])
    )
    _note(lacking.to_frame(index=False), "Left out of the gaps, as it has no life table", notes)
    return pairs


def _on_same_bands(
    first: LifeTable, second: LifeTable, pairs: pd.DataFrame, notes: Notes
) -> tuple[LifeTable, LifeTable] | None:
    """Both closed at the lower open age, or None if their bands differ in another way."""
    open_age = min(first.ages[-1], second.ages[-1])
    ages = first.ages[first.ages <= open_age]
    if not np.array_equal(ages, second.ages[second.ages <= open_age]):
        _note(pairs, "Left out of the gaps, as its comparator has other age bands", notes)
        return None
    if first.ages[-1] != second.ages[-1]:
        closing = f"Its table and its comparator are closed at {open_age:g}, where one of them ends"
        _note(pairs, closing, notes)
    return first.abridged(ages), second.abridged(ages)


def _note(tables: pd.DataFrame, sentence: str, notes: Notes) -> None:
    """For each place, the sentence with the years and sexes of these tables."""
    for location, own in tables.groupby("location"):
        sexes: dict[str, list[str]] = {}
        for sex, years in own.groupby("sex")["year"]:
            sexes.setdefault(years_text(years), []).append(sex)
        which = "; ".join(f"{years} ({listed(each)})" for years, each in sexes.items())
        notes.add(f"{sentence}, for {which}.", location)


def _gaps(labels: pd.DataFrame, first: LifeTable, second: LifeTable) -> Piece:
    """`labels` has a row for each pair of tables."""
    rows = rows_of(
        {"pair": range(len(labels)), "age_start": first.ages},
        gap=(first.life_expectancy - second.life_expectancy)[:, :1],
        estimate=arriaga(first, second),
    )
    for name, values in labels.items():
        rows = rows.append_column(name, pa.array(values).take(rows["pair"]))
    return LIFE_EXPECTANCY_GAPS, rows.drop_columns("pair")
