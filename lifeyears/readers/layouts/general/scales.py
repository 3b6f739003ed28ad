"""Rates and probabilities per person, from those that are printed per 1,000 or per 100,000."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from lifeyears.notes import Notes
from lifeyears.project.sources import Source
from lifeyears.readers.labels.functions import function_of, people_per
from lifeyears.readers.layouts.general.advice import Unsettled
from lifeyears.readers.layouts.layout import looks_scaled, rates_per
from lifeyears.readers.multipliers import multiplied
from lifeyears.readers.tables.shapes.titles import title_lines
from lifeyears.readers.tables.table import Table

_RATES = ("death_rate", "death_probability")
_BOUNDS = ["lower", "upper"]


def multiplied_out(
    rows: pd.DataFrame, headers: Mapping[str, str], table: Table, source: Source, notes: Notes
) -> pd.DataFrame:
    """The rows in single units, where a file's one column of values has a power of ten beside it.

    A rate whose scale is stated is left to `per_person`, and so is one "in thousands", by which
    offices mean per 1,000.
    """
    for name, header in headers.items():
        is_rate = name in _RATES
        if not (is_rate and (rates_per(source) or people_per(header))):
            own, most = rows["row"][rows[name].notna()], 0 if is_rate else np.inf
            rows = rows.assign(**{name: multiplied(rows[name], own, table, notes, at_most=most)})
    return rows


def per_person(
    rows: pd.DataFrame, headers: Mapping[str, str], table: Table, source: Source, notes: Notes
) -> pd.DataFrame:
    """`rates_per` decides; then a column's own header or cells, the survivors, and the title."""
    if people := rates_per(source):
        rows = rows.assign(**rows.filter([*_RATES, *_BOUNDS]) / people)
    else:
        present = [name for name in _RATES if name in rows]
        for name in present:
            scale, origin = _scale(rows, name, headers[name], table)
            if scale:
                notes.add(f"{table.name}: {name} was taken as per {scale:,.0f}, from {origin}.")
                bounds = _BOUNDS if name == present[0] else []
                rows = rows.assign(**rows.filter([name, *bounds]) / scale)
        _refuse_scaled_rates(rows, table)
    if "deaths" in rows and "population" in rows:
        rows = rows.assign(population=_in_persons(rows, table, people))
    return rows


def _scale(rows: pd.DataFrame, name: str, header: str, table: Table) -> tuple[float | None, str]:
    is_high = looks_scaled(rows) if name == "death_rate" else rows[name] > 1
    if (signed := f"{name} out of") in rows:
        return float(rows[signed].max()), "the sign in its cells"
    if stated := people_per(header):
        return stated, "its header"
    # One high value is a slip, which is refused. A scale shows in most of the older ages.
    if is_high.mean() < 0.2:
        return None, ""
    if "survivors" in rows and (implied := _from_survivors(rows, name)):
        return implied, "the fall in the survivors"
    lines = [line for line in title_lines(table) if function_of(line) in (name, None)]
    said = set(filter(None, map(people_per, lines)))
    return (said.pop() if len(said) == 1 else None), "the title"


def _from_survivors(rows: pd.DataFrame, name: str) -> float | None:
    key = [each for each in ("location", "year", "sex", "draw") if each in rows]
    rows = rows.sort_values([*key, "age_start"])
    width = rows["age_start"].diff().shift(-1)
    staying = (rows["survivors"].shift(-1) / rows["survivors"]).where(width > 0)
    staying = staying.where(staying.between(0, 1, inclusive="neither"))
    implied = 1 - staying if name == "death_probability" else -np.log(staying) / width
    power = np.log10((rows[name] / implied).where(rows[name] > 0).dropna()).median()
    return float(10 ** round(power)) if power > 1 and abs(power - round(power)) < 0.05 else None


def _refuse_scaled_rates(rows: pd.DataFrame, table: Table) -> None:
    if "death_rate" in rows and (high := rows[looks_scaled(rows)]).size:
        name, worst = "death_rate", high.loc[high["death_rate"].idxmax()]
    elif "death_probability" in rows and (rows["death_probability"] > 1).mean() > 0.2:
        name, worst = "death_probability", rows.loc[rows["death_probability"].idxmax()]
    else:
        return
    people = 100_000 if worst[name] > 2_000 else 1_000
    raise Unsettled(
        f"{table.name} has a {name} of {worst[name]:g} at age {worst['age']} "
        f"(data row {worst['row']}), so its rates look like per {people:,}. Say how many "
        f"people they are per, with rates_per = {people}, or correct the row.",
        {"rates_per": people},
    )


def _in_persons(rows: pd.DataFrame, table: Table, people: float | None) -> pd.Series:
    """The population, which in thousands makes the deaths a rate per 1,000."""
    counted = rows[rows["age_start"] < 90].dropna(subset=["deaths", "population"])
    deaths, population = counted["deaths"].sum(), counted["population"].sum()
    if not 0 < population < 2 * deaths:
        return rows["population"]
    if people and people * population >= 2 * deaths:
        return people * rows["population"]
    raise Unsettled(
        f"{table.name} has {deaths:,.0f} deaths among {population:,.0f} people under 90, so its "
        "population looks like thousands. Say so with rates_per = 1000, or give it in persons.",
        {"rates_per": 1000},
    )
