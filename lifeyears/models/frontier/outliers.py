"""Inputs and covariates that lie so far from the other places' that their unit is in doubt."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from lifeyears.methods import Array
from lifeyears.methods.frontiers import Frontiers
from lifeyears.models.frontier.sample import Sample
from lifeyears.models.frontier.years import years_text
from lifeyears.notes import Notes
from lifeyears.project.mortality import Frontier

_NEIGHBOURS = 5
_TIMES_POORER, _TIMES_RICHER = 10, 30
_TIMES_THE_NEXT, _RANGES_AWAY = 10, 5


def note_outlying_inputs(
    block: Frontier, years: Sequence[tuple[Sample, Frontiers]], notes: Notes
) -> None:
    found: dict[tuple[str, str], dict[int, str]] = {}
    for sample, frontiers in years:
        expectancy = sample.tables.life_expectancy[..., 0].mean(axis=0)
        is_on_frontier = frontiers.local[..., :-1] >= sample.tables.death_probability[..., :-1]
        sets_frontier = sample.may_be_peer & is_on_frontier.any(axis=(0, 2))
        for each, column in zip(block.inputs, sample.inputs.T, strict=True):
            values = np.exp(column) if each.log else column
            remarks = isolated(values, is_logged=each.log)
            if each.log:  # A place that stands apart in life expectancy may do so in income.
                for end in (expectancy.argmin(), expectancy.argmax()):
                    remarks.pop(int(end), None)
            for place, usual in _unlike_its_neighbours(values, expectancy).items():
                if each.log or sets_frontier[place]:
                    remarks[place] = f"places with a similar life expectancy have {_shown(usual)}"
            for place, remark in remarks.items():
                effect = "It sets a frontier" if sets_frontier[place] else "It is judged by that"
                said = f"it is {_shown(values[place])}, while {remark}. {effect}"
                found.setdefault((sample.locations[place], each.indicator), {})[sample.year] = said
    for (location, name), remarks_by_year in found.items():
        latest = max(remarks_by_year)
        notes.warn(
            "income_outlier",
            f"Its {name} is an outlier for {years_text(remarks_by_year)}. For {latest} "
            f"{remarks_by_year[latest]}, so check the value and its unit, or `exclude` the place.",
            location,
        )


def note_outlying_covariate(term: str, values: pd.Series, notes: Notes, *, is_logged: bool) -> None:
    """`values` are by year and location, before any logarithm."""
    found: dict[str, dict[int, str]] = {}
    for year, own in values.dropna().groupby("year"):
        for place, remark in isolated(own.to_numpy(), is_logged=is_logged).items():
            said = f"the value is {_shown(own.iloc[place])}, while {remark}"
            found.setdefault(own.index[place][1], {})[year] = said
    for location, remarks in found.items():
        notes.warn(
            "covariate_outlier",
            f"Its {term} is an outlier for {years_text(remarks)}, and may decide the regression. "
            f"For {max(remarks)} {remarks[max(remarks)]}. Check the value and its unit.",
            location,
        )


def isolated(values: Array, *, is_logged: bool) -> dict[int, str]:
    """The positions of a lowest or highest value that is far from all the rest, and their range."""
    distinct, found = np.unique(values), {}
    if len(distinct) < 4:
        return {}
    for end, rest in ((distinct[0], distinct[1:]), (distinct[-1], distinct[:-1])):
        if is_logged:
            is_far = not rest[0] / _TIMES_THE_NEXT <= end <= rest[-1] * _TIMES_THE_NEXT
        else:
            is_far = np.abs(rest - end).min() > _RANGES_AWAY * np.ptp(rest)
        for place in np.flatnonzero((values == end) & is_far).tolist():
            found[place] = f"the other places have from {_shown(rest[0])} to {_shown(rest[-1])}"
    return found


def _unlike_its_neighbours(values: Array, expectancy: Array) -> dict[int, float]:
    """The positions of values far from those of the next shorter-lived and longer-lived places.

    Each comes with the nearer of those two medians. The shortest-lived place may be the poorest by
    far and the longest-lived the richest, so on that side they are held against all the others.
    """
    if len(values) < 3 or values.min() <= 0:
        return {}
    ranked = pd.Series(values).iloc[np.argsort(expectancy)]

    def medians(side: pd.Series, of_two: str) -> pd.Series:
        return side.rolling(_NEIGHBOURS, min_periods=1).quantile(0.5, of_two).shift().sort_index()

    sides = ranked, ranked[::-1]
    shorter, longer = (medians(side, "lower") for side in sides)
    low = np.fmin(shorter.fillna(ranked.iloc[1:].min()), longer)
    shorter, longer = (medians(side, "higher") for side in sides)
    high = np.fmax(shorter, longer.fillna(ranked.iloc[:-1].max()))
    too_low, too_high = values < low / _TIMES_POORER, values > high * _TIMES_RICHER
    return low[too_low].to_dict() | high[too_high].to_dict()


def _shown(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.3g}"
