"""Each group's health-adjusted life expectancy, and the inequality between the groups."""

import numpy as np
import pandas as pd

from lifeyears.methods import Array, group_tables
from lifeyears.methods.life_table import LifeTable
from lifeyears.methods.measures import Distribution, measure_all
from lifeyears.models.age_bands import band_fault
from lifeyears.models.subgroups import JOINER
from lifeyears.problems import InputError, Problems
from lifeyears.project.health import Hale


def measure_hale(block: Hale, cells: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """`staging.hale` and `staging.hale_inequality`, from `staging.group_cells`."""
    expectancies, measures = [], []
    cells = cells.sort_values(["position", "age_start"])
    # The full crossing shows a fault in the group that has it, not in those pooled with it.
    for _, rows in cells[cells["distribution"] == JOINER.join(block.groups)].groupby("stratum"):
        _check_bands(rows)
    for (stratum, name), rows in cells.groupby(["stratum", "distribution"]):
        table = _life_table(block, rows)
        hale = table.sullivan(_by_group(rows, "hrql"))
        expectancies.append(
            rows.assign(life_expectancy=table.life_expectancy.ravel(), estimate=hale.ravel())
        )
        if block.columns.population:
            people = _by_group(rows, "population").sum(axis=-1)
            distribution = Distribution(hale[:, 0], people / people.sum(), rows["is_ordered"].all())
            measures += [
                (stratum, name, measure, aversion, float(value))
                for measure, aversion, value in measure_all(
                    distribution, block.atkinson, block.kolm
                )
            ]
    columns = ["stratum", "distribution", "measure", "aversion", "estimate"]
    return pd.concat(expectancies), pd.DataFrame(measures, columns=columns)


def _by_group(rows: pd.DataFrame, column: str) -> Array:
    return rows[column].to_numpy(float).reshape(rows["position"].nunique(), -1)


def _check_bands(rows: pd.DataFrame) -> None:
    problems, every_start = Problems(), np.unique(rows["age_start"].to_numpy(float))
    for subgroup, own in rows.groupby("subgroup"):
        starts, ends = (own[name].to_numpy(float) for name in ("age_start", "age_end"))
        fault = band_fault(starts, ends, every_start)
        if not fault and (lacking := np.setdiff1d(every_start, starts)).size:
            fault = f"lacks the band from age {lacking[0]:g}, which other groups have"
        if fault:
            problems.add(f'the group "{subgroup}" {fault}. Every group needs the same bands.')
    problems.raise_any()


def _life_table(block: Hale, rows: pd.DataFrame) -> LifeTable:
    ages, rates = _by_group(rows, "age_start")[0], _by_group(rows, "death_rate")
    last = rows[rows["age_start"] == ages[-1]]
    if block.convention == "handbook":
        if last["age_end"].isna().any() or last["age_end"].nunique() > 1:
            raise InputError(
                "the handbook convention needs one last age for the last band. Name its column "
                'as `age_end` in `columns`, or set convention = "chiang".'
            )
        return group_tables.handbook(ages, rates, last["age_end"].iloc[0])
    if (rates[:, -1] == 0).any():
        raise InputError(
            f'the group "{last["subgroup"][last["death_rate"] == 0].iloc[0]}" has no deaths from '
            f"age {ages[-1]:g}, so its life expectancy is undefined. Pool its oldest bands."
        )
    return group_tables.chiang(ages, rates)
