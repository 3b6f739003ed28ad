"""Each group's health-adjusted life expectancy, the inequality between groups, and its sources."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain
from typing import Any

import numpy as np
import pyarrow as pa

from lifeyears.contracts import health as contracts
from lifeyears.methods import Array, inequality
from lifeyears.methods.decomposition import decompose
from lifeyears.methods.measures import Distribution, measure_all
from lifeyears.models.drawn import Drawn, Sampling
from lifeyears.models.health.group_review import review_cells, review_gradients
from lifeyears.models.health.group_strata import GroupStrata, GroupStratum
from lifeyears.models.health.life_table_strata import LifeTableStrata, LifeTableStratum
from lifeyears.models.health.subgroups import Grouping, Subgroups
from lifeyears.models.rows import Piece
from lifeyears.models.work import Keeper, Work
from lifeyears.notes import Notes
from lifeyears.problems import InputError, listed
from lifeyears.project.health import Hale
from lifeyears.threads import in_threads

_VALUES_PER_BLOCK = 500_000
AnyStratum = GroupStratum | LifeTableStratum


@dataclass(frozen=True)
class _Measured:
    stratum: str
    pieces: list[Piece]
    above_one: dict[str, float]
    is_incomplete: bool


def strata_of(block: Hale, sampling: Sampling, work: Work) -> GroupStrata | LifeTableStrata:
    return (LifeTableStrata if block.life_tables else GroupStrata)(block, sampling, work)


def analyse(block: Hale, sampling: Sampling, work: Work) -> Iterator[Piece]:
    """From `staging.group_cells` or a source's life tables, and the weights of any `hrql`."""
    strata, notes = strata_of(block, sampling, work), work.notes
    if isinstance(strata, GroupStrata):
        review_cells(block, strata.cells, notes)
    each_stratum: Iterator[AnyStratum] = iter(strata)
    measured = in_threads(
        lambda stratum: _measure_stratum(stratum, strata.grouping, work.keep_draws), each_stratum
    )
    found = list(measured)
    _report_capping(block, dict(chain(*(each.above_one.items() for each in found))), notes)
    if incomplete := [each.stratum for each in found if each.is_incomplete]:
        notes.warn(
            "group_absent",
            f"Some group in `order` is absent from {listed(incomplete)}. The measures there "
            "compare the groups that remain.",
        )
    pieces = [piece for each in found for piece in each.pieces]
    if block.order and block.has_population:
        measures = [rows for table, rows in pieces if table is contracts.HALE_INEQUALITY]
        rows = pa.concat_tables(measures, promote_options="permissive")
        review_gradients(block, rows.to_pandas(), notes)
    yield from pieces


def _measure_stratum(stratum: AnyStratum, grouping: Grouping, keep: Keeper | None) -> _Measured:
    pieces = [
        piece
        for subgroups in grouping.subgroups(stratum.labels)
        for piece in _measure_distribution(stratum, subgroups, keep)
    ]
    is_incomplete = grouping.lacks_ordered_group(stratum.labels)
    return _Measured(stratum.name, pieces, _above_full_health(stratum), is_incomplete)


def _measure_distribution(
    stratum: AnyStratum, subgroups: Subgroups, keep: Keeper | None
) -> Iterator[Piece]:
    block, key = stratum.block, {**stratum.columns, "distribution": subgroups.distribution}
    population = np.array([stratum.population[each].sum(0) for each in subgroups.members])
    first_age, life_expectancy = [], []
    for part, life, hale in stratum.expectancies(subgroups):
        yield hale.rows(contracts.HALE, **key, population=population[part], life_expectancy=life)
        first_age.append(hale.values[..., 0].copy())
        life_expectancy.append(life.estimate[:, 0])
    health = Drawn(np.concatenate(first_age, axis=1), {"subgroup": subgroups.names}, hale.sources)
    if keep:
        keep(contracts.HALE, health, {**key, "age_start": stratum.ages[0]})
    people = population.sum(axis=1)
    share = people / people.sum()
    groups = Distribution(health.values, share, subgroups.is_ordered, subgroups.reference)
    yield health.rows(
        contracts.HALE_DISTRIBUTION,
        **key,
        age_start=stratum.ages[0],
        population=people,
        life_expectancy=np.concatenate(life_expectancy),
        **_ranks(health, groups),
    )
    if block.has_population:
        measured, aversions = _measures(block, health, groups)
        yield measured.rows(contracts.HALE_INEQUALITY, **key, aversion=aversions)
    if isinstance(stratum, GroupStratum) and len(people) > 1:
        yield from _decompositions(stratum, subgroups, health.estimate, key)


def _ranks(health: Drawn, groups: Distribution) -> dict[str, Any]:
    ranks = health.apply(lambda each: np.concatenate([*map(inequality.rank, _in_blocks(each))]))
    rank = ranks.summary()
    return {
        "population_share": groups.share,
        "rank": rank["estimate"],
        "rank_lower": np.floor(rank["lower"]),
        "rank_upper": np.ceil(rank["upper"]),
        "fractional_rank": inequality.fractional_rank(groups.health[0], groups.share),
        "position": np.arange(len(groups.share)) + 1,
        "social_rank": groups.social_rank if groups.is_ordered else np.nan,
    }


def _measures(block: Hale, health: Drawn, groups: Distribution) -> tuple[Drawn, Array]:
    """Each measure, and its aversion if it has one."""
    blocks = []
    # Logarithms and ratios are undefined for a HALE of zero or less, and are stored as NULL.
    with np.errstate(all="ignore"):
        for draws in _in_blocks(health.values):
            drawn = Distribution(draws, groups.share, groups.is_ordered, groups.reference)
            names, aversions, values = zip(
                *measure_all(drawn, block.atkinson, block.kolm), strict=True
            )
            blocks.append(np.column_stack(values))
    measured = np.concatenate(blocks)
    measured[~np.isfinite(measured)] = np.nan
    return Drawn(measured, {"measure": names}, health.sources), np.array(aversions, float)


def _decompositions(
    stratum: GroupStratum, subgroups: Subgroups, health: Array, key: dict[str, Any]
) -> Iterator[Piece]:
    order = np.arange(len(health)) if subgroups.is_ordered else np.argsort(health, kind="stable")
    ends = (int(order[-1]), int(order[0]))
    for pair in dict.fromkeys([ends, *subgroups.pairs]):
        mortality, quality = stratum.lives(subgroups.chosen(pair))
        table = mortality.discounted(stratum.block.discount_rate, stratum.final_age).table
        weight = quality.total.values
        parts = decompose(table[:, 0], weight[:, 0], table[:, 1], weight[:, 1])
        axes = {"component": ("mortality", "quality_of_life"), "age_start": stratum.ages}
        sources = mortality.sources | quality.total.sources
        yield Drawn(np.stack(parts, axis=1), axes, sources).rows(
            contracts.HALE_DECOMPOSITION,
            **key,
            subgroup=subgroups.names[pair[0]],
            comparator=subgroups.names[pair[1]],
            is_default=pair == ends,
            gap=health[pair[0]] - health[pair[1]],
        )


def _above_full_health(stratum: AnyStratum) -> dict[str, float]:
    highest = stratum.hrql.max(axis=1)
    return {stratum.names[group]: highest[group] for group in np.flatnonzero(highest > 1 + 1e-9)}


def _report_capping(block: Hale, highest: dict[str, float], notes: Notes) -> None:
    if not highest:
        return
    finding = (
        f"[hrql.{block.hrql}] predicts weights above 1, which is full health, for the group "
        f"{listed(highest, 4)}: up to {max(highest.values()):.4g}."
    )
    if max(highest.values()) > 2:
        raise InputError(f"{finding} Put the model on the scale from 0 to 1.")
    notes.warn("weight_above_one", f"{finding} They are capped at 1.")


def _in_blocks(health: Array) -> list[Array]:
    return np.array_split(health, min(len(health), 1 + health.size // _VALUES_PER_BLOCK))
