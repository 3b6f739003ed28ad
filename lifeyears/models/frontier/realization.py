"""AAD, RePLY and RCPLY for one year's sample: by place, by age, and for areas as one population."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from lifeyears.methods import Array, Indices, hull, realization, uncertainty
from lifeyears.methods.frontiers import Frontiers, bounded, by_group
from lifeyears.methods.life_table import LifeTable
from lifeyears.methods.realization import STATISTICS, Scores
from lifeyears.models.frontier.sample import DrawnTables, Sample
from lifeyears.models.life_tables.stacks import long_table
from lifeyears.notes import Notes
from lifeyears.problems import listed
from lifeyears.project.mortality import Frontier
from lifeyears.threads import in_threads

_MEASURES = ("aad", "reply", "rcply")
_POOLED_MEASURES = ("aad", "reply")
_AAD = 0
_CELLS_AT_ONCE = 400_000
_SEX_AXIS, _PLACE_AXIS = -3, -2


class Area(NamedTuple):
    dimension: str
    name: str
    places: Indices


@dataclass(frozen=True)
class Realization:
    """One year's rows of four staging tables."""

    places: pd.DataFrame
    deaths: pd.DataFrame
    pooled: pd.DataFrame
    average_bounds: pd.DataFrame


def measure_realization(
    block: Frontier,
    sample: Sample,
    frontiers: Frontiers,
    areas: Sequence[Area],
    drawn: DrawnTables | None,
) -> Realization:
    scores = _scores(block, sample.tables, frontiers)
    of_places, of_areas = _by_place(scores), _by_area(scores, sample, areas)
    place_bounds, area_bounds, average_bounds = {}, {}, {}
    if drawn:
        place_draws, area_draws = _draws(block, sample, areas, drawn.tables)
        place_bounds = uncertainty.interval(place_draws)
        area_bounds = uncertainty.interval(area_draws) if areas else {}
        average_bounds = uncertainty.interval(_average(place_draws, np.isfinite(of_places)))
        is_drawn = np.vstack([drawn.is_drawn, drawn.is_drawn.any(axis=0)])[: len(of_places)]
        for bound in place_bounds.values():
            bound[~is_drawn, _AAD] = np.nan
            bound[np.isnan(of_places)] = np.nan
        for position, area in enumerate(areas):
            for bound in area_bounds.values():
                bound[~is_drawn[:, area.places].any(axis=1), position, _AAD] = np.nan

    def rows(measures: Sequence[str], axis: dict[str, object], **columns: Array) -> pd.DataFrame:
        axes = {"sex": sample.reported_sexes, **axis, "measure": measures, "statistic": STATISTICS}
        return long_table(axes, year=sample.year, **columns)

    pooled = rows(_POOLED_MEASURES, {"row": range(len(areas))}, estimate=of_areas, **area_bounds)
    return Realization(
        rows(_MEASURES, {"location": sample.locations}, estimate=of_places, **place_bounds),
        sample.by_interval(**realization.kinds_of_death(sample.tables, frontiers, scores["reply"])),
        pooled.join(_described(areas, sample), on="row"),
        rows(_MEASURES, {}, **average_bounds),
    )


def staged_frontiers(sample: Sample, rows: pd.DataFrame) -> Frontiers:
    """That year's rows of `staging.mortality_frontier`, in order of its key, back as arrays."""
    shape = (len(sample.locations), len(sample.sexes), -1)
    columns = (rows[name].to_numpy(float) for name in ("local_frontier", "global_frontier"))
    return Frontiers(*(column.reshape(shape).swapaxes(0, 1) for column in columns))


def pooled_areas(sample: Sample, locations: pd.DataFrame, notes: Notes) -> list[Area]:
    """The world, and the regions and income groups that `locations` gives the counted places."""
    counted = sample.population > 0
    if not counted.any():
        return []
    areas = [Area("all", "all", np.flatnonzero(counted))]
    for dimension in ("region", "income_group"):
        known = locations.dropna(subset=dimension).groupby("location")[dimension].min()
        labels = known.reindex(sample.locations).where(counted)
        areas += [Area(dimension, *each) for each in labels.groupby(labels).indices.items()]
        kind = dimension.replace("_", " ")
        if labels.isna().all():
            notes.add(f"No source gives each place's {kind}, as the World Bank's metadata does.")
        elif len(unplaced := sample.locations[counted & labels.isna()]):
            notes.add(f"These count in the world, but in no {kind}: {listed(unplaced, None)}.")
    return areas


def why_no_intervals(block: Frontier) -> str | None:
    """Why the frontier cannot be redone in each draw, if it cannot."""
    if block.method == "dea" and len(block.inputs) == 1:
        return None
    kind = "a stochastic frontier (SFA)" if block.method == "sfa" else "several inputs"
    return (
        "The life tables carry uncertainty, but the intervals (`lower` and `upper`) are NULL: only "
        f"the hull of one input is quick enough to redo in every draw, and this block has {kind}."
    )


def note_ages_past_the_bound(block: Frontier, samples: Iterable[Sample], notes: Notes) -> None:
    oldest = max(
        realization.age_at_death(each.tables, within_interval=block.is_within_interval).max(
            where=each.tables.deaths > 0, initial=0
        )
        for each in samples
    )
    if oldest > block.max_age:
        notes.add(
            f"Ages at death reach {oldest:.1f}, above `max_age` ({block.max_age:g}), which AAD's "
            "Wagstaff and Erreygers indices take as the longest life. Nothing is capped, so they "
            "can pass 1, and Wagstaff's is NULL where the mean reaches the bound."
        )


def _scores(block: Frontier, table: LifeTable, frontiers: Frontiers) -> dict[str, Scores]:
    age = realization.age_at_death(table, within_interval=block.is_within_interval)
    best = realization.frontier_table(table, frontiers.lowest)
    local = LifeTable(table.ages, frontiers.local, best.years_lived)
    return {
        "aad": Scores(age, table.deaths, block.max_age),
        "reply": realization.realized(table, age, best),
        "rcply": realization.realized(table, age, local),
    }


def _by_place(scores: dict[str, Scores]) -> Array:
    """Any draws × sexes × places × measures × statistics."""
    return np.stack([_with_both_sexes(scores[measure]) for measure in _MEASURES], axis=-2)


def _by_area(scores: dict[str, Scores], sample: Sample, areas: Sequence[Area]) -> Array:
    """Any draws × sexes × areas × measures × statistics."""
    draws = scores["aad"].score.shape[:_SEX_AXIS]
    shape = (len(sample.reported_sexes), len(areas), len(_POOLED_MEASURES), len(STATISTICS))
    found = np.empty(draws + shape)
    for position, (_, _, places) in enumerate(areas):
        for number, measure in enumerate(_POOLED_MEASURES):
            one = scores[measure].among(places).pooled(_PLACE_AXIS, sample.population[places])
            one = one.ranked(nearly_ranked=False)
            as_a_place = Scores(one.score[..., None, :], one.share[..., None, :], one.top)
            found[..., position, number, :] = _with_both_sexes(as_a_place)[..., 0, :]
    return found


def _with_both_sexes(scores: Scores) -> Array:
    """The statistics, on a last axis, of each sex and then of the two as equal cohorts."""
    scores = scores.ranked()
    by_sex = np.stack(list(scores.statistics().values()), axis=-1)
    if by_sex.shape[_SEX_AXIS] == 1:
        return by_sex
    both = np.stack(list(scores.pooled(_SEX_AXIS, np.ones(2)).statistics().values()), axis=-1)
    return np.concatenate([by_sex, np.expand_dims(both, _SEX_AXIS)], axis=_SEX_AXIS)


def _draws(
    block: Frontier, sample: Sample, areas: Sequence[Area], tables: LifeTable
) -> tuple[Array, Array]:
    """Every statistic in every draw, each against that draw's own frontiers."""

    def measure(table: LifeTable) -> tuple[Array, Array]:
        risk = by_group(table.death_probability)
        local = hull.best_mixes(sample.inputs, risk, sample.may_be_peer).of(risk)
        scores = _scores(block, table, bounded(table.death_probability, local, sample.may_be_peer))
        return _by_place(scores), _by_area(scores, sample, areas)

    of_places, of_areas = zip(*in_threads(measure, _in_batches(tables)), strict=True)
    return np.concatenate(of_places), np.concatenate(of_areas)


def _in_batches(tables: LifeTable) -> Iterator[LifeTable]:
    size = max(1, _CELLS_AT_ONCE // tables.years_lived[0].size)
    return (tables[start : start + size] for start in range(0, len(tables.years_lived), size))


def _average(draws: Array, is_defined: Array) -> Array:
    """Each draw's mean over the places for which both it and the estimate are defined."""
    counted = is_defined & np.isfinite(draws)
    with np.errstate(invalid="ignore"):
        return draws.sum(axis=2, where=counted) / counted.sum(axis=2)


def _described(areas: Sequence[Area], sample: Sample) -> pd.DataFrame:
    rows = [(*area[:2], len(area.places), sample.population[area.places].sum()) for area in areas]
    return pd.DataFrame(rows, columns=["dimension", "country_group", "places", "population"])
