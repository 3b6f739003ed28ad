"""Each group's health-adjusted life expectancy, the inequality between groups, and its sources."""

import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd

from lifeyears.methods import Array, inequality
from lifeyears.methods.decomposition import decompose
from lifeyears.methods.measures import Distribution, measure_all
from lifeyears.methods.uncertainty import interval
from lifeyears.models.health.group_cells import complete_cells
from lifeyears.models.health.group_draws import Stratum
from lifeyears.models.health.hrql_weights import Predictor
from lifeyears.models.health.subgroups import Grouping, Subgroups
from lifeyears.models.life_tables.staged import Sampling
from lifeyears.notes import Notes
from lifeyears.problems import InputError, listed
from lifeyears.project.health import Hale
from lifeyears.readers.labels.groups import group_names
from lifeyears.threads import in_threads

Columns = Mapping[str, Any]
"""Some rows of a table. Each column is an array, a list, or one value for all the rows."""

_VALUES_PER_BLOCK = 500_000
_OLDEST_MEAN_AGE = 105


@dataclass(frozen=True)
class HaleTables:
    """The staging tables behind the four marts of these names."""

    hale: pd.DataFrame
    distribution: pd.DataFrame
    inequality: pd.DataFrame
    decomposition: pd.DataFrame


@dataclass(frozen=True)
class _Measured:
    stratum: str
    rows: list[list[Columns]]
    """Its part of each of the `HaleTables`."""
    above_one: dict[str, float]
    is_incomplete: bool


def measure_hale(
    block: Hale, cells: pd.DataFrame, terms: pd.DataFrame, sampling: Sampling, notes: Notes
) -> HaleTables:
    """From `staging.group_cells`, and the HRQL model's `terms` if the block names one."""
    cells = complete_cells(block, cells, notes)
    distinct = cells["labels"].unique()
    labels = pd.DataFrame(map(json.loads, distinct), range(len(distinct)))
    grouping = Grouping(block, labels, notes)
    predictor = Predictor(block.hrql, terms, labels, notes) if block.hrql else None
    found = list(
        in_threads(
            lambda own: _measure_stratum(Stratum(block, own, predictor, sampling), grouping),
            (own for _, own in cells.groupby("stratum")),
        )
    )
    _report_capping(block, dict(chain(*(each.above_one.items() for each in found))), notes)
    if incomplete := [each.stratum for each in found if each.is_incomplete]:
        notes.warn(
            f"Some group in `order` is absent from {listed(incomplete)}. The measures there "
            "compare the groups that remain."
        )
    strata = cells[["stratum", "analysis", "year", "sex"]].drop_duplicates("stratum")
    by_table = zip(*(each.rows for each in found), strict=True)
    tables = HaleTables(*(_table(list(chain(*rows)), strata) for rows in by_table))
    _report_long_lives(tables.distribution, notes)
    return tables


def _measure_stratum(stratum: Stratum, grouping: Grouping) -> _Measured:
    block, name = stratum.block, stratum.key[1]
    rows: list[list[Columns]] = [[], [], [], []]
    hale, ranks, measures, parts = rows
    for subgroups in grouping.subgroups(stratum.labels):
        key = {"stratum": name, "distribution": subgroups.distribution}
        by_age, health = _expectancies(stratum, subgroups)
        people = by_age["population"].reshape(len(subgroups.names), -1).sum(axis=1)
        share = people / people.sum()
        groups = Distribution(health, share, subgroups.is_ordered, subgroups.reference)
        hale.append({**key, **by_age})
        first_age = {column: values[:: len(stratum.ages)] for column, values in by_age.items()}
        ranks.append({**key, **first_age, "population": people, **_ranks(groups)})
        if block.columns.population:
            measures.append({**key, **_measures(block, groups)})
        parts += [{**key, **each} for each in _decompositions(stratum, subgroups, health[0])]
    is_incomplete = grouping.lacks_ordered_group(stratum.labels)
    return _Measured(name, rows, _above_full_health(stratum), is_incomplete)


def _expectancies(stratum: Stratum, subgroups: Subgroups) -> tuple[Columns, Array]:
    """A row for each subgroup and age, and every draw of HALE at the first age."""
    blocks, first_age = [], []
    for start in range(0, len(subgroups.members), stratum.block_size):
        lives = stratum.lives(subgroups.members[start : start + stratum.block_size])
        hale = lives.table.sullivan(lives.weight)
        first_age.append(hale[..., 0].copy())
        blocks.append({"life_expectancy": lives.life_expectancy, **_summary(hale)})
    rows = {
        "subgroup": np.repeat(np.array(subgroups.names, object), len(stratum.ages)),
        "age_start": np.tile(stratum.ages, len(subgroups.names)),
        "population": np.ravel([stratum.population[each].sum(0) for each in subgroups.members]),
        **{name: np.concatenate([each[name] for each in blocks]).ravel() for name in blocks[0]},
    }
    return rows, np.concatenate(first_age, axis=1)


def _ranks(groups: Distribution) -> Columns:
    rank = _summary(np.concatenate([inequality.rank(each) for each in _in_blocks(groups.health)]))
    return {
        "population_share": groups.share,
        "rank": rank["estimate"],
        "rank_lower": np.floor(rank["lower"]),
        "rank_upper": np.ceil(rank["upper"]),
        "fractional_rank": inequality.fractional_rank(groups.health[0], groups.share),
        "position": np.arange(len(groups.share)) + 1,
        "social_rank": groups.social_rank if groups.is_ordered else np.nan,
    }


def _measures(block: Hale, groups: Distribution) -> Columns:
    blocks = []
    # Logarithms and ratios are undefined for a HALE of zero or less, and are stored as NULL.
    with np.errstate(all="ignore"):
        for health in _in_blocks(groups.health):
            drawn = Distribution(health, groups.share, groups.is_ordered, groups.reference)
            names, aversions, values = zip(
                *measure_all(drawn, block.atkinson, block.kolm), strict=True
            )
            blocks.append(np.column_stack(values))
    measured = np.concatenate(blocks)
    measured[~np.isfinite(measured) | ~np.isfinite(measured[0])] = np.nan
    return {"measure": names, "aversion": np.array(aversions, float), **_summary(measured)}


def _decompositions(stratum: Stratum, subgroups: Subgroups, health: Array) -> Iterator[Columns]:
    if len(health) < 2:
        return
    order = np.arange(len(health)) if subgroups.is_ordered else np.argsort(health, kind="stable")
    ends = (int(order[-1]), int(order[0]))
    for pair in dict.fromkeys([ends, *subgroups.pairs]):
        first, second = (stratum.lives([subgroups.members[each]]) for each in pair)
        parts = decompose(first.table, first.weight, second.table, second.weight)
        for component, years in zip(("mortality", "quality_of_life"), parts, strict=True):
            yield {
                "subgroup": subgroups.names[pair[0]],
                "comparator": subgroups.names[pair[1]],
                "age_start": stratum.ages,
                "component": component,
                "is_default": pair == ends,
                "gap": health[pair[0]] - health[pair[1]],
                **_summary(years[:, 0]),
            }


def _above_full_health(stratum: Stratum) -> dict[str, float]:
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
    notes.warn(f"{finding} They are capped at 1.")


def _report_long_lives(groups: pd.DataFrame, notes: Notes) -> None:
    age_at_death = groups["age_start"] + groups["life_expectancy"]
    if (long := groups[age_at_death > _OLDEST_MEAN_AGE]).size:
        notes.warn(
            f"The group {group_names(long['stratum'], long['subgroup'])} is expected to live past "
            f"{_OLDEST_MEAN_AGE}, up to {age_at_death.max():,.0f}. Check that the oldest ages are "
            "there and that `deaths` are counts. If deaths are few, pool years or groups."
        )


def _summary(values: Array) -> dict[str, Array]:
    """The estimate, which is first, and the interval of any draws that follow it."""
    if len(values) > 1:
        return {"estimate": values[0].copy(), **interval(values[1:])}
    nothing = np.full_like(values[0], np.nan)
    return {"estimate": values[0], "standard_error": nothing, "lower": nothing, "upper": nothing}


def _in_blocks(health: Array) -> list[Array]:
    return np.array_split(health, min(len(health), 1 + health.size // _VALUES_PER_BLOCK))


def _table(parts: Sequence[Columns], strata: pd.DataFrame) -> pd.DataFrame:
    if not parts:
        return pd.DataFrame()
    sizes = [len(part["estimate"]) for part in parts]
    columns = {
        name: np.concatenate(
            [_column(part[name], size) for part, size in zip(parts, sizes, strict=True)]
        )
        for name in parts[0]
    }
    return pd.DataFrame(columns).merge(strata, on="stratum")


def _column(values: Any, size: int) -> Any:
    is_text = isinstance(values, str | tuple)
    return np.broadcast_to(np.array(values, object) if is_text else values, size)
