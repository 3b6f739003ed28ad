"""The QALY shortfall of patients against the general population, and NICE's severity weight."""

from collections.abc import Collection, Iterator

import numpy as np

from lifeyears.contracts.appraisal import SHORTFALL
from lifeyears.methods.appraisal.severity import severity_weight
from lifeyears.models.appraisal.inputs import checked_rows, chosen_strata, with_errors
from lifeyears.models.drawn import Drawn, Sampling
from lifeyears.models.health.distributions import HaleResults
from lifeyears.models.rows import Axes, Piece
from lifeyears.models.work import Work
from lifeyears.notes import Notes
from lifeyears.problems import InputError, Problems, listed
from lifeyears.project.appraisal import Shortfall, sex_column
from lifeyears.project.health import Hale
from lifeyears.readers.group_quantities import GroupRows
from lifeyears.spelling import ALL, sex_of

_NICE_RATE = 0.035


def analyse(
    name: str, block: Shortfall, hale: Hale, sampling: Sampling, work: Work
) -> Iterator[Piece]:
    """From the tables behind the `[hale]` block, and the block's file if it has one."""
    rows = checked_rows(block, work)
    qalys = with_errors(rows, "qalys", sampling, "shortfall", name)
    axes = qalys.axes
    norms = _norms(block, hale, HaleResults(block.hale, hale, sampling, work))
    women, men = (_at_ages(each, rows, axes, block, work.notes) for each in norms)
    female = Drawn.of(rows.values["female"], axes)
    qale = female * women + (1 - female) * men
    if (is_spent := qale.estimate <= 0).any():
        raise InputError(
            f"[hale.{block.hale}] expects no health at the `age` of {rows.named(is_spent)}: `qale` "
            "is 0 or less, so there is no proportional shortfall. Check the age and the weights."
        )
    absolute = qale - qalys
    proportional = absolute.combine(qale, np.divide)
    weight = absolute.combine(proportional, severity_weight).values
    _warn(block, hale, rows, absolute, work.notes)
    yield absolute.rows(
        SHORTFALL,
        **{key: rows.values[key] for key in ("age", "female", "qalys")},
        discount_rate=float(hale.discount_rate),
        qale=qale,
        absolute=absolute,
        proportional=proportional,
        severity_weight=weight[0],
        severity_probability=(weight[1:] == weight[0]).mean(0) if len(weight) > 1 else np.nan,
    )


def _norms(block: Shortfall, hale: Hale, results: HaleResults) -> list[Drawn]:
    """The women's expectancy by age, and the men's."""
    column, heading = str(sex_column(hale)), f"[hale.{block.hale}]"
    if not hale.groups:
        strata = chosen_strata(block, results, but_for=column)
        names = {labels[column]: name for name, labels in strata.items()}
        chosen = (results.distribution(names[each], ALL) for each in _sexes(names, column, heading))
        return [each.hale.at(subgroup=ALL) for each in chosen]
    if column not in results.distributions:
        raise InputError(
            f'{heading} has no `population`, so it cannot pool its groups by "{column}". Give it '
            f'one, or keep only "{column}" in its `groups`.'
        )
    [stratum] = chosen_strata(block, results)
    groups = results.distribution(stratum, column)
    return [groups.hale.at(subgroup=each) for each in _sexes(groups.subgroups, column, heading)]


def _sexes(labels: Collection[str], column: str, heading: str) -> list[str]:
    """The label of women, and that of men."""
    found = [[label for label in labels if sex_of(label) == sex] for sex in ("female", "male")]
    if any(len(each) != 1 for each in found):
        raise InputError(
            f'column "{column}" of {heading} needs one label for women and one for men, such as '
            f'"female" and "male". It has {listed(map(repr, labels))}.'
        )
    return [label for [label] in found]


def _at_ages(norm: Drawn, rows: GroupRows, axes: Axes, block: Shortfall, notes: Notes) -> Drawn:
    """The expectancy at each group's age, on a line between the first ages of two bands."""
    starts, age, problems = np.asarray(norm.axes["age_start"]), rows.values["age"], Problems()
    rows.fault(
        "age",
        (age < starts[0]) | (age > starts[-1]),
        f"is outside {starts[0]:g} to {starts[-1]:g}",
        f"Those are the first ages of the first and last bands of [hale.{block.hale}].",
        problems,
    )
    problems.raise_any()
    place = np.interp(age, starts, np.arange(len(starts)))
    below, above, part = np.floor(place).astype(int), np.ceil(place).astype(int), place % 1
    if (is_coarse := starts[above] - starts[below] > 1).any():
        notes.add(
            "`qale` is interpolated within an age band wider than a year for "
            f"{rows.named(is_coarse)}."
        )
    return norm.apply(lambda years: (1 - part) * years[:, below] + part * years[:, above], axes)


def _warn(block: Shortfall, hale: Hale, rows: GroupRows, absolute: Drawn, notes: Notes) -> None:
    if (is_negative := np.round(absolute.estimate, 9) < 0).any():
        notes.warn(
            "negative_shortfall",
            f"The shortfall is negative for {rows.named(is_negative)}: `qalys` is up to "
            f"{-absolute.estimate.min():,.3g} more than the general population can expect. Check "
            "that both are discounted alike.",
        )
    if not hale.has_weights:
        notes.warn(
            "no_quality_weights",
            f"[hale.{block.hale}] has no quality weights, so `qale` counts every year in full and "
            "the shortfall is overstated.",
        )
    if not np.isclose(hale.discount_rate, _NICE_RATE):
        notes.warn(
            "unusual_discount_rate",
            f"[hale.{block.hale}] has a `discount_rate` of {hale.discount_rate:g}, and NICE's "
            f"severity weights are meant for shortfalls discounted at {_NICE_RATE}.",
        )
