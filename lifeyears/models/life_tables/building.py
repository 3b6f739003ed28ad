"""A source's rows as life tables, built a stack at a time."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from lifeyears.methods import Array
from lifeyears.methods.life_table import LifeTable
from lifeyears.models.life_tables import as_published
from lifeyears.models.life_tables.bases import built, with_open_intervals
from lifeyears.models.life_tables.faults import BASES, Refusals, bases, checked
from lifeyears.models.life_tables.mortality import Mortality
from lifeyears.models.life_tables.plausibility import judge, judge_sizes
from lifeyears.models.life_tables.source_stacks import Stack, alike, by_bands, source_stacks
from lifeyears.models.life_tables.source_tables import BESIDE, SourceTables
from lifeyears.notes import Notes
from lifeyears.problems import InputError
from lifeyears.readers.layouts.layout import MORTALITY_VALUES

_LONGEST_LIFE = 130
_COHORT_GAP = 0.02
"""How far the shares of deaths by age may be from a table's own, in all, and still be them."""


def build_life_tables(
    rows: pd.DataFrame,
    notes: Notes,
    every_start: Array | None = None,
    duplicates: str | None = None,
    *,
    leave_out: bool = False,
) -> list[SourceTables]:
    """The tables of some whole places, from a reader's rows in any order.

    `every_start` has the ages at which any of the source's bands start, if these are not all.
    With `leave_out`, an impossible table gives a warning and not a refusal.
    """
    if rows.empty:
        raise InputError("the files have no rows of data.")
    refusals = Refusals(notes, leave_out)
    starts = rows["age_start"].unique() if every_start is None else every_start
    stacks = checked(source_stacks(rows, duplicates, notes), np.asarray(starts, float), refusals)
    stacks += _central_means(stacks, refusals)
    # An impossible table's values are undefined until `refusals` takes it out.
    with np.errstate(divide="ignore", invalid="ignore"):
        stacks = refusals.sound(part for each in stacks for part in _built(each, refusals))
    return _with_draws(stacks, refusals)


def _central_means(stacks: list[Stack], refusals: Refusals) -> list[Stack]:
    """The mean of the draws, for tables that have draws and nothing else."""
    known = [cell for each in stacks for cell in each.keys["cell"][each.is_central].tolist()]
    means = []
    for stack in stacks:
        drawn = stack.take(~stack.keys["cell"].isin(known).to_numpy())
        if not len(drawn):
            continue
        refusals.notes.add("The central life table is built from the mean of the source's draws.")
        firsts = np.flatnonzero(np.diff(drawn.keys["cell"], prepend=-1))
        columns = {"age_end": drawn["age_end"][firsts]}
        for name in drawn.columns.keys() & MORTALITY_VALUES:
            counts = np.add.reduceat(drawn.has(name), firsts, dtype=float)
            sums = np.add.reduceat(np.where(drawn.has(name), drawn[name], 0), firsts)
            columns[name] = sums / np.where(counts > 0, counts, np.nan)
        means.append(Stack(drawn.keys.iloc[firsts].assign(draw=None), drawn.ages, columns))
        known += means[-1].keys["cell"].tolist()
    return means


def _built(stack: Stack, refusals: Refusals) -> Iterator[Stack]:
    number = bases(stack)
    by_survivors = number == list(BASES).index("survivors_and_person_years")
    number[by_survivors & as_published.runs_out_of_digits(stack)] = list(BASES).index(
        "probabilities"
    )
    for tables in alike(number, stack.keys["sex"].cat.codes, stack.is_central):
        yield from _built_from(stack.take(tables), list(BASES)[number[tables[0]]], refusals)


def _built_from(stack: Stack, basis: str, refusals: Refusals) -> Iterator[Stack]:
    """Stacks whose columns are q and a, and for central tables what their draws are made from."""
    notes = refusals.notes
    for part in with_open_intervals(stack, basis, refusals):
        unclosed = built(part, basis, refusals)
        table = as_published.closed(unclosed, part, basis, notes)
        kept = as_published.on_own_survivors(table, part) if basis == "probabilities" else table
        columns = {"death_probability": kept.death_probability, "years_lived": kept.years_lived}
        if not part.is_central.all():
            yield replace(part, columns=columns)
        elif (moved := as_published.needs_probabilities(table, part, basis)).any():
            notes.add("Some tables were built from q and e, as their other columns miss that e.")
            yield from _built_from(part.take(moved), "probabilities", refusals)
            if not moved.all():
                yield from _built_from(part.take(~moved), basis, refusals)
        else:
            _refuse_endless_lives(table, part, refusals)
            as_published.compare(table, part, basis, notes)
            if basis == "counts":
                people, deaths = (part[name].sum(axis=1) for name in ("population", "deaths"))
                judge_sizes(people, deaths, part.names, notes)
            stretch = table.years_lived[:, -1] / unclosed.years_lived[:, -1]
            part = _with_bounds(_with_exposure(table, part, notes), basis, stretch)
            beside = {name: part[name] for name in BESIDE if name in part.columns}
            yield replace(part, columns=columns | beside)


def _refuse_endless_lives(table: LifeTable, stack: Stack, refusals: Refusals) -> None:
    is_refused = stack.keys["cell"].isin(refusals.cells).to_numpy()
    is_endless = ~(table.life_expectancy <= _LONGEST_LIFE) & ~is_refused[:, None]

    def cause(at: int) -> str:
        age = np.flatnonzero(is_endless[at])[-1]
        years = table.life_expectancy[at, age]
        return f" gives a life expectancy of {years:,.0f} years at age {table.ages[age]:g}"

    refusals.add(
        stack,
        np.asarray(is_endless.any(axis=1)),
        cause,
        "Check the scale of its rates and that no old ages are missing; with few deaths, start "
        "the open interval at a younger age.",
    )


def _with_exposure(table: LifeTable, stack: Stack, notes: Notes) -> Stack:
    """The population that deaths imply. A cohort's deaths are no counts, and get none."""
    if not (lacking := stack.has("deaths") & ~stack.has("population")).any():
        return stack
    shares = stack["deaths"] / np.nansum(stack["deaths"], axis=1, keepdims=True)
    gaps = np.nansum(np.abs(shares - table.deaths), axis=1, keepdims=True)
    if (is_cohort := lacking & (gaps < _COHORT_GAP)).any():
        notes.add("`deaths` holds the life table's own (d), not counts, so it gives no intervals.")
    deaths = np.where(is_cohort, np.nan, stack["deaths"])
    people = np.where(stack.has("population"), stack["population"], deaths / table.death_rate)
    return stack.assign(deaths=deaths, population=people)


def _with_bounds(stack: Stack, basis: str, stretch: Array) -> Stack:
    """Name what the bounds enclose. They and the counts follow a table that was closed anew."""
    is_rate = np.full(len(stack), basis not in ("probabilities", "survivors"))
    if basis == "survivors_and_person_years":
        is_rate = stack.has("death_rate")[:, :-1].sum(axis=1) > 0
    factors = {"population": stretch} | dict.fromkeys(
        ("lower", "upper"), np.where(is_rate, 1 / stretch, 1)
    )
    columns = {name: stack[name].copy() for name in factors if name in stack.columns}
    for name, values in columns.items():
        values[:, -1] *= factors[name]
    return replace(stack.assign(**columns), keys=stack.keys.assign(bounds_are_rates=is_rate))


def _with_draws(stacks: list[Stack], refusals: Refusals) -> list[SourceTables]:
    """Judge the central tables, and give each its own draws along the first axis."""
    centrals = by_bands(each for each in stacks if each.is_central.all())
    drawn = by_bands(each for each in stacks if not each.is_central.all())
    for ages, central in centrals.items():
        for unlike in drawn.keys() - {ages}:
            refusals.add(
                central,
                central.keys["cell"].isin(drawn[unlike].keys["cell"]).to_numpy(),
                lambda _: " has draws that do not all have its age bands",
                "Close them all at one age.",
            )
    found: list[SourceTables] = []
    for central in refusals.sound(centrals.values()):
        years = central.keys["year"].to_numpy()
        mortality = Mortality(central.table[None], {"table": range(len(central))})
        deaths, is_rate = central.columns.get("deaths"), central.keys["bounds_are_rates"].to_numpy()
        judge(mortality, central.names, refusals.notes, deaths, years, from_rates=is_rate)
        found += _joined(central, drawn.get(central.ages.tobytes()))
    return found


def _joined(central: Stack, drawn: Stack | None) -> Iterator[SourceTables]:
    """The tables that have the same number of draws, with all of those as one array."""
    firsts = counts = np.zeros(len(central), dtype=int)
    if drawn:
        cells = drawn.keys["cell"].to_numpy()
        order = np.lexsort((drawn.keys["draw"].cat.codes, cells))
        firsts = cells[order].searchsorted(central.keys["cell"])
        counts = cells[order].searchsorted(central.keys["cell"], "right") - firsts
    for tables in alike(counts):
        part = central.take(tables)
        mortality = Mortality(part.table[None], {"table": range(len(part))})
        if drawn and (count := counts[tables[0]]):
            rows = order[firsts[tables] + np.arange(count)[:, None]]
            mortality = mortality.with_draws(drawn.table[rows])
        beside = {name: part[name] for name in BESIDE if name in part.columns}
        yield SourceTables(part.keys, mortality, beside)
