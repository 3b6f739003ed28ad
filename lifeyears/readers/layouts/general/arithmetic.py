"""Which column is which, told from the identities that hold between the columns of a life table."""

import re
from collections.abc import Callable, Mapping
from functools import partial

import numpy as np

from lifeyears.methods import Array
from lifeyears.readers.labels.ages import age_band_of
from lifeyears.readers.tables.shapes.flags import number_in
from lifeyears.readers.tables.table import Table

_FEWEST_AGES = 5
_CLOSE = 0.03
_SCALES = (1, 100, 1000, 100_000)


def first_numbers(table: Table, position: int) -> Array:
    """The numbers among a column's first cells."""
    numbers = np.array([number_in(cell, table.decimal) for cell in table.sample[position][:300]])
    return numbers[np.isfinite(numbers)]


def is_radix(numbers: Array) -> bool:
    """Whether the greatest number is a power of ten, as the survivors at birth are."""
    return bool(numbers.size and numbers.max() >= 1 and np.log10(numbers.max()) % 1 == 0)


def proposed_columns(table: Table, age: int, positions: list[int]) -> tuple[dict[str, int], int]:
    """The position of each function that the first table of ages shows, and its rates' scale."""
    rows = _first_table(table.sample[age])
    if len(rows) < _FEWEST_AGES:
        return {}, 1
    ages = np.array(list(rows))
    columns = {
        at: np.array([number_in(table.sample[at][row], table.decimal) for row in rows.values()])
        for at in positions[:60]
    }
    columns = {at: each for at, each in columns.items() if np.isfinite(each[:_FEWEST_AGES]).all()}
    with np.errstate(all="ignore"):
        falling = _first(columns, lambda each: is_radix(each[:1]) and _falls(each))
        if falling is None:
            return _without_survivors(ages, columns)
        alive = columns.pop(falling)
        widths, after = np.diff(ages), {at: each for at, each in columns.items() if at > falling}
        lived = widths * (alive[:-1] + alive[1:]) / 2
        found = {"survivors": falling, "person_years": _nearest(after, lived)}
        found["life_expectancy"] = _first(
            after | columns, lambda e: _is_expectancy(e, alive, lived)
        )
        risk = 1 - alive[1:] / alive[:-1]
        for scale in _SCALES:
            scaled = {at: each / scale for at, each in columns.items()}
            if (at := _nearest(scaled, risk)) is not None:
                # Of m and q, which are alike in single years, q is the nearer.
                return _found(found | {"death_probability": at}), scale
    return _found(found), 1


def _without_survivors(ages: Array, columns: dict[int, Array]) -> tuple[dict[str, int], int]:
    """Mortality rises steeply with age. A probability ends at 1, or else fits the expectancy."""
    adult = ages >= 30
    for at, values in columns.items():
        known = values[adult][np.isfinite(values[adult])]
        if known.size < 3 or not known[-1] > 10 * known[0] > 0 or np.mean(np.diff(known) > 0) < 0.7:
            continue
        scale = 1 if known.max() < 2 else 1000 if known.max() < 2000 else 100_000
        risk, widths = values[:-1] / scale, np.diff(ages)
        readings = {"death_probability": risk, "death_rate": 1 - np.exp(-widths * risk)}
        for name, dying in readings.items():
            alive = np.cumprod([1, *(1 - dying)])
            lived = widths * (alive[:-1] + alive[1:]) / 2
            left = _first(columns, partial(_is_expectancy, alive=alive, lived=lived))
            if left is not None:
                return {name: at, "life_expectancy": left}, scale
        return {"death_probability" if known[-1] == scale else "death_rate": at}, scale
    return {}, 1


def first_age(label: str) -> float | None:
    """Where a band starts. Among words of an unknown language, that is its first number."""
    if band := age_band_of(label):
        return band[0]
    return float(number[0]) if (number := re.search("[0-9]+", label)) else None


def _first_table(labels: list[str]) -> dict[float, int]:
    """The first row of each age, in order of age."""
    rows: dict[float, int] = {}
    for row, label in enumerate(labels):
        if (age := first_age(label)) is not None:
            rows.setdefault(age, row)
    return dict(sorted(rows.items()))


def _falls(values: Array) -> bool:
    known = values[np.isfinite(values)]
    return bool((np.diff(known) <= 0).all() and known[-1] < 0.8 * known[0])


def _is_expectancy(values: Array, alive: Array, lived: Array) -> bool:
    """T is l times e, and falls by L from each age to the next."""
    return bool(1 < values[0] < 110 and _gap(-np.diff(values * alive), lived) < _CLOSE)


def _nearest(columns: Mapping[int, Array], expected: Array) -> int | None:
    gaps = {at: _gap(each[:-1], expected) for at, each in columns.items()}
    return min((at for at, gap in gaps.items() if gap < _CLOSE), key=gaps.__getitem__, default=None)


def _gap(values: Array, expected: Array) -> float:
    """The usual relative difference, in the older half, where rounding matters least to rates."""
    gaps = np.abs(values / expected - 1)[len(values) // 3 : len(values) * 9 // 10]
    gaps = gaps[np.isfinite(gaps)]
    return float(np.median(gaps)) if gaps.size else np.inf


def _first(columns: Mapping[int, Array], test: Callable[[Array], bool]) -> int | None:
    return next((at for at, values in columns.items() if test(values)), None)


def _found(positions: Mapping[str, int | None]) -> dict[str, int]:
    return {name: at for name, at in positions.items() if at is not None}
