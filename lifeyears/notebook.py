"""The methods on data frames, for a notebook with no project file. No input is changed."""

import warnings
from collections.abc import Sequence

import numpy as np
import pandas as pd

from lifeyears.methods import Array, dea
from lifeyears.methods.life_table import from_survivors
from lifeyears.methods.measures import Distribution, measure_all
from lifeyears.models.life_tables.building import build_life_tables
from lifeyears.notes import Notes
from lifeyears.problems import InputError, listed, suggestion
from lifeyears.readers import labels
from lifeyears.readers.layouts.layout import MORTALITY_VALUES, looks_scaled
from lifeyears.spelling import sex_of

_FRAME = "the data frame"
_COLUMNS = ["death_rate", "death_probability", "survivors", "person_years", "life_expectancy"]


def life_table(rows: pd.DataFrame, *, sex: str | None = None) -> pd.DataFrame:
    """One population's life table, with the columns of `marts.life_tables`.

    `rows` has `age` (a band's first age, or a label such as "1-4") and `death_rate`, or
    `death_probability`, or `deaths` and `population`. `sex` defaults to the column of that name,
    or else to both. Any assumption made is given as a warning.
    """
    rows = rows.reset_index(drop=True)
    ages = _column(rows, "age").astype("str")
    if not {"death_rate", "death_probability", "deaths", "survivors"} & set(rows):
        raise InputError("name a column death_rate or death_probability, or deaths and population.")
    values = {name: _numbers(rows, name, blanks=True) for name in MORTALITY_VALUES if name in rows}
    given = pd.DataFrame(values).reindex(columns=MORTALITY_VALUES)
    given = given.assign(**labels.age_bands(ages, _FRAME)).sort_values("age_start")
    if given["age_start"].duplicated().any():
        raise InputError("an age stands twice. Give one population's rows, such as one year's.")
    counted_rate = given["deaths"] / given["population"].where(given["population"] > 0)
    if looks_scaled(given.assign(death_rate=counted_rate)).any():
        raise InputError("there are too many deaths for the population. Give it in persons.")
    if looks_scaled(given).any():
        raise InputError("the death rates look like per 1,000 or more. Give them per person.")
    notes = Notes()
    key = {"location": _FRAME, "year": 0, "sex": _sex(rows, sex)}
    unnamed = f"{_FRAME}, 0, {key['sex']}"
    try:
        [built] = build_life_tables(given.assign(**key), notes)
    except InputError as error:
        raise InputError(*(each.replace(unnamed, _FRAME) for each in error.problems)) from None
    for note in notes.taken:
        warnings.warn(note.note.replace(unnamed, _FRAME), stacklevel=2)
    table = built.rows()[1].to_pandas()
    starts = table["age_start"].astype("Int64")
    return pd.DataFrame({"age_start": starts, "age_end": starts.shift(-1)}).join(table[_COLUMNS])


def sullivan(table: pd.DataFrame, weights: Sequence[float] | pd.Series) -> pd.Series:
    """Weighted years left at each age of a `life_table`, by Sullivan's method.

    `weights` has a value for each row, in order: quality of life, or 1 − a prevalence.
    """
    ages, survivors, years = (_numbers(table, name) for name in ("age_start", *_COLUMNS[2:4]))
    if (np.diff(ages) <= 0).any():
        raise InputError("the table must be one population's, in order of age.")
    if "age_end" in table and not np.array_equal(
        _numbers(table, "age_end", blanks=True), [*ages[1:], np.nan], equal_nan=True
    ):
        raise InputError("the table lacks some ages. Keep every row up to its open interval.")
    weight = _floats(weights)
    if weight.shape != ages.shape or not np.isfinite(weight).all() or (weight > 1).any():
        raise InputError(f"`weights` needs {len(ages)} numbers, one for each age, none above 1.")
    expectancy = from_survivors(ages, survivors, years).sullivan(weight)
    return pd.Series(expectancy, index=table.index, name="expectancy")


def frontier(
    places: pd.DataFrame, *, risk: str, inputs: str | Sequence[str], log: bool = True
) -> pd.DataFrame:
    """The lowest risk of dying at each place's resources, and anywhere, by DEA.

    `places` has a row for each place, for one age and sex. The result has the same index, and
    `peers` maps the index labels of each place's peers to their weights.
    """
    names = [inputs] if isinstance(inputs, str) else list(inputs)
    if not names:
        raise InputError("`inputs` names no column.")
    if not places.index.is_unique:
        raise InputError("the index names the peers, so it needs a label of its own for each row.")
    resources = np.column_stack([_numbers(places, name, positive=log) for name in names])
    risks = _numbers(places, risk)
    if ((risks < 0) | (risks >= 1)).any():
        raise InputError(f'"{risk}" must be a probability of dying, from 0 up to but not 1.')
    everyone = np.ones(len(risks), dtype=bool)
    weights = dea.peer_weights(np.log(resources) if log else resources, risks, everyone)
    local = weights @ risks
    return pd.DataFrame(
        {
            "local_frontier": local,
            "global_frontier": risks.min(),
            "efficiency": (1 - risks) / (1 - local),
            "peers": [pd.Series(mix, places.index)[mix > 0].to_dict() for mix in weights],
        },
        index=places.index,
    )


def inequality(
    groups: pd.DataFrame,
    *,
    value: str,
    population: str,
    ordered: bool = False,
    atkinson: float | Sequence[float] = (10.95,),
    kolm: float | Sequence[float] = (0.15,),
) -> pd.DataFrame:
    """Inequality between groups, with the columns `measure`, `aversion` and `estimate`.

    With `ordered`, the rows run from the most to the least disadvantaged, and the measures that
    need a social order, such as `sii`, are added.
    """
    health, people = (_numbers(groups, name, positive=True) for name in (value, population))
    aversions = [_floats(each).tolist() for each in (atkinson, kolm)]
    if not all(0 <= aversion < np.inf for each in aversions for aversion in each):
        raise InputError("`atkinson` and `kolm` take numbers from 0 up.")
    measured = measure_all(Distribution(health, people / people.sum(), ordered), *aversions)
    return pd.DataFrame(
        [(name, aversion, float(estimate)) for name, aversion, estimate in measured],
        columns=["measure", "aversion", "estimate"],
    )


def _column(rows: pd.DataFrame, name: str) -> pd.Series:
    if name not in rows:
        raise InputError(f'there is no column "{name}". {suggestion(name, map(str, rows))}')
    if rows.empty:
        raise InputError("the data frame has no rows.")
    return rows[name]


def _floats(values: object) -> Array:
    """One value or several, with NaN for any that is no number."""
    return pd.to_numeric(pd.Series(values), errors="coerce").astype(float).to_numpy()


def _numbers(
    rows: pd.DataFrame, name: str, *, positive: bool = False, blanks: bool = False
) -> Array:
    values = _floats(_column(rows, name))
    unusable = ~np.isfinite(values) | (positive & (values <= 0))
    if (unusable := unusable & ~(blanks & rows[name].isna().to_numpy())).any():
        kind = "a number above 0" if positive else "a number"
        raise InputError(f'"{name}" is not {kind} in the rows {listed(rows.index[unusable])}.')
    return values


def _sex(rows: pd.DataFrame, given: str | None) -> str:
    named = [given] if given else list(rows["sex"].unique()) if "sex" in rows else ["both"]
    if len(named) > 1 or not (sex := sex_of(str(named[0]))):
        raise InputError(f"`sex` is {listed(named)}. Give one of female, male and both.")
    return sex
