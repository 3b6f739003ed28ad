"""AAD, RePLY and RCPLY for one year's sample: by place, by age, and for areas as one population."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from lifeyears.contracts import mortality as contracts
from lifeyears.methods import Array, Indices, hull, order_m, realization
from lifeyears.methods.frontiers import Frontiers, bounded, by_group
from lifeyears.methods.life_table import LifeTable
from lifeyears.methods.realization import STATISTICS, Scores
from lifeyears.models.drawn import MORTALITY, Drawn
from lifeyears.models.frontier.sample import Sample
from lifeyears.models.frontier.sample_draws import SampleDraws
from lifeyears.models.frontier.spilling import DrawsByPlace, blocks_of_places, draws_by_place
from lifeyears.models.rows import Piece
from lifeyears.models.work import Work
from lifeyears.notes import Notes
from lifeyears.problems import listed
from lifeyears.project.mortality import Frontier
from lifeyears.threads import in_threads

_MEASURES = ("aad", "reply", "rcply")
_POOLED_MEASURES = ("aad", "reply")
_AAD = 0
_SEX_AXIS, _PLACE_AXIS = -3, -2


class Area(NamedTuple):
    dimension: str
    name: str
    places: Indices


def measure_realization(
    block: Frontier,
    sample: Sample,
    frontiers: Frontiers,
    areas: Sequence[Area],
    drawn: SampleDraws | None,
    work: Work,
) -> Iterator[Piece]:
    scores = _scores(block, sample.tables, frontiers)
    of_places, of_areas = _by_place(scores), _by_area(scores, sample, areas)
    deaths = realization.kinds_of_death(sample.tables, frontiers, scores["reply"])
    yield sample.by_interval(contracts.AVOIDABLE_DEATHS, **deaths)

    def result(estimate: Array, draws: Array | None, measure: object, **axis: object) -> Drawn:
        axes = {"sex": sample.reported_sexes, **axis, "measure": measure, "statistic": STATISTICS}
        return Drawn.of(estimate, axes, draws, MORTALITY)

    area_draws = average_draws = None
    shape = (drawn.count if drawn else 0, *of_places.swapaxes(0, 1).shape)
    with draws_by_place(shape, work.scratch) as kept:
        if drawn:
            area_draws, average_draws = _draw(block, sample, areas, drawn, of_places, kept)
        for places in blocks_of_places(shape):
            draws = kept[:, places].swapaxes(1, 2) if drawn else None
            found = result(
                of_places[:, places], draws, _MEASURES, location=sample.locations[places]
            )
            yield found.rows(contracts.REALIZATION, year=sample.year)
            if work.keep_draws:
                shared = {"year": sample.year, "statistic": "mean"}
                work.keep_draws(contracts.REALIZATION, found.at(statistic="mean"), shared)
    average = _average(of_places[None], np.isfinite(of_places))[0]
    yield result(average, average_draws, _MEASURES).rows(contracts.AVERAGE_BOUNDS, year=sample.year)
    for position, area in enumerate(areas):
        draws = None if area_draws is None else area_draws[:, :, position]
        yield result(of_areas[:, position], draws, _POOLED_MEASURES).rows(
            contracts.POOLED_REALIZATION,
            year=sample.year,
            dimension=area.dimension,
            country_group=area.name,
            places=len(area.places),
            population=sample.population[area.places].sum(),
        )


def pooled_areas(sample: Sample, rows: pd.DataFrame, notes: Notes) -> list[Area]:
    """The world, its regions and its income groups, from sql/staging/frontier_areas.sql."""
    areas = []
    for dimension, own in rows[rows["year"] == sample.year].groupby("dimension"):
        for name, members in own.groupby("country_group")["location"]:
            areas.append(Area(dimension, name, sample.locations.get_indexer(members)))
        kind, unplaced = dimension.replace("_", " "), own["location"][own["country_group"].isna()]
        if len(unplaced) == len(own):
            notes.add(f"No source gives each place's {kind}, as the World Bank's metadata does.")
        elif len(unplaced):
            notes.add(f"These count in the world, but in no {kind}: {listed(unplaced, None)}.")
    return areas


def why_no_intervals(block: Frontier) -> str | None:
    """Why the frontier cannot be redone in each draw, if it cannot."""
    if block.method == "order_m" or (block.method == "dea" and len(block.inputs) == 1):
        return None
    kind = "a stochastic frontier (SFA)" if block.method == "sfa" else "several inputs"
    return (
        "The life tables carry uncertainty, but the intervals (`lower` and `upper`) are NULL: only "
        "the hull of one input and the order-m frontier are quick enough to redo in every draw, "
        f"and this block has {kind}."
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


def _draw(
    block: Frontier,
    sample: Sample,
    areas: Sequence[Area],
    drawn: SampleDraws,
    estimates: Array,
    kept: DrawsByPlace,
) -> tuple[Array, Array]:
    """Every statistic in every draw, each against that draw's own frontiers.

    The places' go into `kept`. Those of the areas and of the average place are returned.
    """
    inputs, may_be_peer, is_defined = sample.inputs, sample.may_be_peer, np.isfinite(estimates)

    def measure(table: LifeTable) -> tuple[Array, Array]:
        risk = by_group(table.death_probability)
        if block.method == "order_m":
            _, local = order_m.frontier(inputs, risk, may_be_peer, block.m)
        else:
            local = hull.best_mixes(inputs, risk, may_be_peer).of(risk)
        scores = _scores(block, table, bounded(table.death_probability, local, may_be_peer))
        return _by_place(scores), _by_area(scores, sample, areas)

    is_drawn = np.vstack([drawn.is_drawn, drawn.is_drawn.any(axis=0)])[: len(estimates)]
    batches, by_area, averages = drawn.batches(), [], []
    measured = in_threads(measure, map(drawn.tables, batches))
    for batch, (of_places, of_areas) in zip(batches, measured, strict=True):
        by_area.append(of_areas)
        averages.append(_average(of_places, is_defined))
        of_places[:, ~is_drawn, _AAD] = np.nan
        kept[batch, :] = of_places.swapaxes(1, 2)
    area_draws = np.concatenate(by_area)
    for position, area in enumerate(areas):
        area_draws[:, ~is_drawn[:, area.places].any(axis=1), position, _AAD] = np.nan
    return area_draws, np.concatenate(averages)


def _average(draws: Array, is_defined: Array) -> Array:
    """Each draw's mean over the places for which both it and the estimate are defined."""
    counted = is_defined & np.isfinite(draws)
    with np.errstate(invalid="ignore"):
        return draws.sum(axis=2, where=counted) / counted.sum(axis=2)
