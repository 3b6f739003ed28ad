"""Which places enter a frontier in each year, and which may be peers. The rest get a note."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from lifeyears.contracts.mortality import FRONTIER_INPUTS, FRONTIER_SAMPLE
from lifeyears.contracts.sources import STAGED_LOCATIONS
from lifeyears.models.frontier.windows import indicator_means
from lifeyears.models.frontier.years import require_years, years_by_place, years_text
from lifeyears.models.rows import Piece
from lifeyears.models.work import Work
from lifeyears.notes import Notes
from lifeyears.problems import InputError, counted, listed
from lifeyears.project.mortality import Frontier
from lifeyears.readers.labels.places import country_code

PLACE = ["year", "location"]


def select(block: Frontier, work: Work) -> Iterator[Piece]:
    found, notes = tables_held(work, "has_female", "has_male"), work.notes
    aggregates = set(work.read(STAGED_LOCATIONS, is_aggregate=True)["location"])
    candidates = _candidates(block, found, aggregates, notes)
    wanted = candidates.index.to_frame(index=False)
    means = pd.concat(
        indicator_means(each.indicator, wanted, block.years_before, work, is_logged=each.log)
        for each in block.inputs
    )
    values = _admitted(block, candidates, means, notes)
    _note_places_without_tables(means, {*found["location"], *aggregates}, notes)
    places = _with_population(block, values.index, work)
    yield FRONTIER_SAMPLE, places.reset_index().assign(source=block.life_tables)
    inputs = values.rename_axis(columns="indicator").stack().rename("value").reset_index()
    logged = [each.indicator for each in block.inputs if each.log]
    yield FRONTIER_INPUTS, inputs.assign(is_logged=inputs["indicator"].isin(logged))


def tables_held(work: Work, *columns: str) -> pd.DataFrame:
    """Some columns of sql/staging/frontier_candidates.sql. Only `is_uncertain` reads the draws."""
    held = work.transform("staging/frontier_candidates").select(*PLACE, *columns)
    return held.to_arrow_table().to_pandas()


def _candidates(
    block: Frontier, tables: pd.DataFrame, aggregates: set[str], notes: Notes
) -> pd.DataFrame:
    """The rows of sql/staging/frontier_candidates.sql that the block asks for, by place."""
    require_years("years", block.years, f"life_tables.{block.life_tables}", tables["year"])
    known = set(tables["location"])
    if totals := sorted(known & aggregates):
        notes.add(f"Aggregates are left out of the frontier: {listed(totals, None)}.")
    tables = tables[~tables["location"].isin(aggregates | _excluded(block, known, notes))]
    if tables.empty:
        raise InputError("`exclude` and the publisher's aggregates leave no place to compare.")
    years = sorted(block.years or tables["year"].unique())
    every = pd.MultiIndex.from_product([years, sorted(tables["location"].unique())], names=PLACE)
    return tables.set_index(PLACE).reindex(every)


def _admitted(
    block: Frontier, tables: pd.DataFrame, means: pd.DataFrame, notes: Notes
) -> pd.DataFrame:
    """Each input's value, for the candidates that have life tables and every input."""
    has_table = tables["has_female"].notna()
    has_sex = tables[["has_female", "has_male"]].fillna(False).astype(bool)
    if not has_sex.any(axis=None):
        raise InputError(
            f"life_tables.{block.life_tables} has no tables by sex for these places and years, and "
            "frontiers are fitted for each sex. Give it female or male tables."
        )
    lacks_sex = (has_sex < has_sex.groupby("year").transform("any")).any(axis=1)
    lacks_sex |= ~has_sex.any(axis=1)
    reasons = {
        "it has no life table": ~has_table,
        "it lacks a life table for one of the sexes": has_table & lacks_sex,
    }
    values, partial = pd.DataFrame(index=tables.index), {}
    for each in block.inputs:
        name = each.indicator
        found = means[means["indicator"] == name].set_index(PLACE).reindex(tables.index)
        values[name] = found["value"].astype(float)
        partial[name] = found["is_partial"].eq(True)
        reasons[f"it has no {name} in the years needed"] = has_table & values[name].isna()
        if each.log:
            reasons[f"its {name} is not positive, and cannot be logged"] = has_table & (
                values[name] <= 0
            )
    is_in = ~pd.DataFrame(reasons).any(axis=1)
    _check_years(block, is_in, reasons, notes)
    has_frontier = is_in.groupby("year").transform("any")
    for reason, applies in reasons.items():
        for location, years in years_by_place(applies & has_frontier):
            notes.add(f"Left out of the frontier for {years}: {reason}.", location)
    for name, applies in partial.items():
        for location, years in years_by_place(applies & is_in):
            notes.add(f"For {years}, {name} is the mean of a partial window.", location)
    return values[is_in]


def _note_places_without_tables(means: pd.DataFrame, known: set[str], notes: Notes) -> None:
    if others := sorted(set(means["location"].unique()) - known):
        notes.add(
            f"Left out of the frontier, with inputs but no life table: {listed(others, None)}."
        )


def _with_population(block: Frontier, places: pd.MultiIndex, work: Work) -> pd.DataFrame:
    """Each place's `population` and `may_be_peer`."""
    if not block.population:
        return pd.DataFrame({"population": np.nan, "may_be_peer": True}, places)
    wanted, notes = {"wanted": places.to_frame(index=False)}, work.notes
    counts = work.among("indicator", [block.population]).query(
        "staging/frontier_population", wanted
    )
    found = counts.set_index(PLACE).reindex(places)
    population = found["population"].astype(float)
    for location, years in years_by_place(found["years_away"].astype(float) > 0):
        notes.add(f"For {years}, {block.population} is that of the nearest year.", location)
    if population.isna().all():
        raise InputError(f"indicators.{block.population} has no positive value for any place.")
    for location, years in years_by_place(population.isna()):
        barred = ", and may not be a peer" if block.min_population else ""
        notes.warn(
            "no_population",
            f"For {years}, it has no {block.population}, so it is in no pooled group{barred}.",
            location,
        )
    least = block.min_population or 0
    for location, years in years_by_place(population < least):
        notes.add(f"For {years}, it is below `min_population`, and may not be a peer.", location)
    may_be_peer = population.fillna(0) >= least
    if not (has_peer := may_be_peer.groupby("year").any()).all():
        raise InputError(
            f"`min_population` is {least:,.0f}, which leaves no peer in "
            f"{years_text(has_peer.index[~has_peer])}. Lower it, or check that "
            f"indicators.{block.population} counts people, not thousands."
        )
    return pd.DataFrame({"population": population, "may_be_peer": may_be_peer})


def _excluded(block: Frontier, known: set[str], notes: Notes) -> set[str]:
    excluded = {name if name in known else country_code(name) or name for name in block.exclude}
    for location in sorted(excluded):
        if location in known:
            notes.add("Left out of the frontier by `exclude`.", location)
        else:
            notes.warn("unknown_name", f"`exclude` names {location}, which has no life table.")
    return excluded


def _check_years(
    block: Frontier, is_in: pd.Series, reasons: dict[str, pd.Series], notes: Notes
) -> None:
    """A year with no place is an error if it was asked for, or if there is no other."""
    has_place = is_in.groupby("year").any()
    if has_place.all():
        return
    empty = has_place.index[~has_place]
    commonest = max(reversed(reasons), key=lambda reason: reasons[reason].loc[empty].sum())
    cause = (
        f"no place has life tables by sex and every input for {years_text(empty)} (the commonest "
        f"reason: {commonest})"
    )
    if block.years or not has_place.any():
        window = f"the {counted(block.years_before, 'year')} before"
        window = window if block.years_before else "the year itself"
        raise InputError(
            f"{cause}. An input needs values for both sexes together, in {window}: see "
            "`years_before`, and `log = false` for an input that is not positive."
        )
    notes.warn("year_left_out", f"Some years have no frontier: {cause}.")
