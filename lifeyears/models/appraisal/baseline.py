"""The groups before any policy: from the block's file, or from a `[hale]` block."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from lifeyears.methods import Array
from lifeyears.models.appraisal.inputs import checked_rows, chosen_strata, with_errors
from lifeyears.models.drawn import Drawn, Sampling
from lifeyears.models.health.distributions import HaleDistribution, HaleResults
from lifeyears.models.health.subgroups import label_places
from lifeyears.models.work import Work
from lifeyears.notes import Notes
from lifeyears.problems import InputError, Problems, listed
from lifeyears.project.appraisal import Appraisal, same_column
from lifeyears.project.health import Hale
from lifeyears.readers.group_quantities import GroupRows
from lifeyears.readers.health.totals import total_groups
from lifeyears.readers.labels.groups import find_label, joined


@dataclass(frozen=True)
class Baseline:
    """The groups come in the order of `position`."""

    rows: GroupRows
    population: Array
    health: Drawn
    is_ordered: bool

    @cached_property
    def people(self) -> float:
        return float(self.population.sum())

    @cached_property
    def share(self) -> Array:
        return self.population / self.people


def baseline_of(
    name: str, block: Appraisal, hale: Hale | None, sampling: Sampling, work: Work
) -> Baseline:
    rows = checked_rows(block, work)
    if hale:
        baseline = _from_hale(block, rows, hale, sampling, work)
    else:
        rows = _without_totals(rows, block, work.notes)
        baseline = _from_file(name, block, rows, sampling, work.notes)
    if len(baseline.population) < 2:
        raise InputError(
            f"there is only {baseline.rows.named(np.array([True]))}, and an appraisal needs two "
            "groups or more. Check `groups` and `where`."
        )
    if (is_dead := baseline.health.values.min(0) <= 0).any():
        cause = f"[hale.{block.hale}]" if hale else "`columns.health_se`"
        raise InputError(
            f"the baseline's health is 0 or less for {baseline.rows.named(is_dead)}, in the "
            f"estimate or in some draw. Check {cause}."
        )
    return baseline


def _without_totals(rows: GroupRows, block: Appraisal, notes: Notes) -> GroupRows:
    """A total has the others' mean health. A group that merely has half the people is kept."""
    people, health = (pd.Series(rows.values[f"columns.{key}"]) for key in ("population", "health"))
    is_kept = pd.Series(True, people.index)
    for _, labels in rows.labels.items():
        means = (people * health).groupby(labels).sum() / people.groupby(labels).sum()
        largest = people.groupby(labels).sum().idxmax()
        if find_label(largest, block.order.get(str(labels.name), ())):
            continue  # A total has no place in an order.
        if abs(means[largest] - np.average(health, weights=people)) < 0.02 * np.ptp(means):
            is_kept &= ~total_groups(labels, people.to_frame("population"), str(labels.name), notes)
    return rows.take(np.flatnonzero(is_kept))


def _from_file(
    name: str, block: Appraisal, rows: GroupRows, sampling: Sampling, notes: Notes
) -> Baseline:
    problems = Problems()
    places = [
        labels.map(label_places(str(column), labels, block.order.get(str(column)), problems, notes))
        for column, labels in rows.labels.items()
    ]
    problems.raise_any()
    rows = rows.take(np.lexsort(places[::-1]))
    return Baseline(
        rows,
        rows.values["columns.population"],
        with_errors(rows, "columns.health", sampling, "appraisal", name, "health"),
        is_ordered=len(block.groups) == 1 and bool(block.order),
    )


def _from_hale(
    block: Appraisal, rows: GroupRows, hale: Hale, sampling: Sampling, work: Work
) -> Baseline:
    results, heading = HaleResults(str(block.hale), hale, sampling, work), f"[hale.{block.hale}]"
    [stratum] = chosen_strata(block, results)
    columns = [same_column(column, hale.groups) or column for column in block.groups]
    names = [name for name, own in results.distributions.items() if set(own) == set(columns)]
    if not names:
        raise InputError(
            f'{heading} has no `population`, so it cannot pool its groups by "{columns[0]}". Give '
            f"it one, or name {listed(hale.groups)} in `groups`."
        )
    groups = results.distribution(stratum, names[0], first_age_only=True)
    rows = _matched(rows, columns, groups, heading)
    population = rows.values.get("columns.population", groups.population / hale.pool_years)
    if np.isnan(population).any():
        raise InputError(f"{heading} has no population, so `columns.population` is required.")
    years = results.years_added(stratum)
    if years > 1 and block.columns.population is None:
        work.notes.warn(
            "years_added_up",
            f"{heading} adds up the people of {years} years, so the baseline's population, "
            f"{population.sum():,.0f}, is about {years} times one year's. Give one year's as "
            "`columns.population`, or name the column of years in that block's `by`.",
        )
    if hale.discount_rate:
        work.notes.warn(
            "discounted_baseline",
            f"{heading} is discounted at {100 * hale.discount_rate:g}% a year, which shrinks the "
            "gaps between groups. Aversions such as 10.95 were elicited for undiscounted years.",
        )
    [first_age] = groups.hale.axes["age_start"]
    if first_age:
        work.notes.add(
            f"The baseline is the health expected from age {first_age:g}, not from birth."
        )
    return Baseline(rows, population, groups.hale.at(age_start=first_age), groups.is_ordered)


def _matched(
    rows: GroupRows, columns: list[str], groups: HaleDistribution, heading: str
) -> GroupRows:
    """The file's rows in the distribution's order, under its labels."""
    theirs = pd.DataFrame(groups.labels)
    ours = pd.DataFrame(
        {
            column: _respelled(labels, theirs[column])
            for column, (_, labels) in zip(columns, rows.labels.items(), strict=True)
        }
    )
    rows = GroupRows(ours[list(theirs)], rows.values)
    rows.check()  # "men" and "male" have become one group.
    names, problems = joined(rows.labels), Problems()
    if (is_extra := ~names.isin(groups.subgroups).to_numpy()).any():
        problems.add(
            f"the file has {rows.named(is_extra)}, which {heading} lacks. Its groups are "
            f"{listed(groups.subgroups)}. Correct the label, or leave the row out with `where`."
        )
    if (is_lacking := ~np.isin(groups.subgroups, names)).any():
        problems.add(
            f"the file has no row for {GroupRows(theirs, {}).named(is_lacking)} of {heading}. Add "
            "one for every group, even if no policy reaches it."
        )
    problems.raise_any()
    return rows.take(pd.Index(names).get_indexer(groups.subgroups))


def _respelled(labels: pd.Series, known: pd.Series) -> pd.Series:
    """A label that means a known one, spelled as that is."""
    distinct = set(known)
    others = {label: find_label(label, distinct) or label for label in set(labels) - distinct}
    return labels.map(lambda label: others.get(label, label))
