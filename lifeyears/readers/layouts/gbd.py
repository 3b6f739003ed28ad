"""IHME's Global Burden of Disease: the life-table release, the results tool, and draw files."""

import re

import numpy as np
import pandas as pd

from lifeyears.notes import Notes
from lifeyears.problems import InputError, listed
from lifeyears.project.sources import Source
from lifeyears.readers import labels
from lifeyears.readers.layouts import gbd_ages
from lifeyears.readers.layouts.gbd_places import places_of
from lifeyears.readers.layouts.layout import Layout, Rows, at_birth, found_columns, rates_per
from lifeyears.readers.tables.table import Table
from lifeyears.readers.tables.wide import read_wide
from lifeyears.spelling import plain

_TEXT = {
    "id": ("location_id",),
    "name": ("location_name", "location"),
    "year": ("year_id", "year"),
    "sex": ("sex_id", "sex_name", "sex"),
    "age_id": ("age_group_id", "age_id"),
    "age_name": ("age_group_name", "age_name", "age"),
    "measure": ("measure_name", "measure", "measure_id"),
    "metric": ("metric_name", "metric", "metric_id"),
    "cause": ("cause_id", "cause_name", "cause"),
    "risk": ("rei_id", "rei_name", "rei"),
}
_SEXES = {"1": "male", "2": "female", "3": "both"}
_MEASURES = {
    "death_rate": ("1", "deaths"),
    "death_probability": ("27", "probabilityofdeath"),
    "life_expectancy": ("26", "lifeexpectancy"),
}
_KEY = ["location", "year", "sex", "age_start", "age_end"]


def read(table: Table, source: Source, notes: Notes) -> Rows:
    draws = _draw_columns(table)
    central = found_columns(table, val=("val", "mean"), lower=("lower",), upper=("upper",))
    rows = read_wide(table, found_columns(table, **_TEXT), central | draws)
    rows = _in_life_table_bands(_all_causes(rows, table.name, notes), table.name, notes)
    rows, places = _located(rows, table.name, source, notes)
    if "year" in rows:
        rows["year"] = labels.years(rows["year"], table.name)
    if "sex" in rows:
        rows["sex"] = labels.sexes(rows["sex"].replace(_SEXES), table.name)

    measure = _measures(rows, [*central, *draws], table.name, source)
    if not measure.any():
        held = rows.filter(["measure", "metric"]).drop_duplicates().astype("str").fillna("")
        raise InputError(
            f"{table.name} holds {listed(map(' as '.join, held.to_numpy()))}. A life table needs "
            "the measure Probability of death, or Deaths with the metric Rate."
        )
    # One measure's bounds are kept, and so one measure.
    name = "death_probability" if (measure == "death_probability").any() else "death_rate"
    mortality = _long(rows[measure == name], name, list(draws))
    if name == "death_rate":
        scaled = mortality.filter([name, "lower", "upper"])
        # The results tool's rates are per 100,000; IHME's own draws are usually per person.
        is_per_person = bool(draws) and scaled[name].max() <= 10
        people = rates_per(source) or (1 if is_per_person else 100_000)
        notes.add(f"GBD's death rates were taken as per {people:,.0f}; `rates_per` changes that.")
        mortality = mortality.assign(**scaled / people)
    if (mortality["age_end"] < 1).any():
        notes.add("GBD's groups within the first year of life were joined into one band.")
        mortality = gbd_ages.with_first_year(mortality, name)
    is_expectancy = (measure == "life_expectancy") & (rows["age_start"] % 1 == 0)
    expectancies = _long(rows[is_expectancy], "life_expectancy", list(draws))
    expectancies = expectancies.drop(columns=["age_end", "lower", "upper"], errors="ignore")
    central_rows = expectancies[expectancies["draw"].isna()] if draws else expectancies
    return Rows(mortality, expectancies, at_birth(central_rows, "life_expectancy"), places)


def _all_causes(rows: pd.DataFrame, file: str, notes: Notes) -> pd.DataFrame:
    if "risk" in rows and rows["risk"].notna().any():
        raise InputError(f"{file} holds deaths by risk factor. Download All causes, with no risk.")
    if "cause" not in rows:
        return rows
    is_all = rows["cause"].isna() | rows["cause"].str.casefold().isin(["294", "all causes"])
    if not is_all.any():
        raise InputError(f"{file} holds single causes of death. A life table needs All causes.")
    if not is_all.all():
        notes.add("The rows for single causes of death were left out.")
    return rows[is_all]


def _in_life_table_bands(rows: pd.DataFrame, file: str, notes: Notes) -> pd.DataFrame:
    groups = rows.reindex(columns=["age_id", "age_name"]).astype("str").fillna("")
    label = groups["age_name"].where(groups["age_name"] != "", "id " + groups["age_id"])
    bands = {
        name or f"id {key}": gbd_ages.BANDS_BY_ID.get(key) or gbd_ages.band_named(name)
        for key, name in groups.drop_duplicates().to_numpy()
    }
    chosen = gbd_ages.life_table_bands(filter(None, bands.values()))
    if not chosen:
        raise InputError(f"{file} has only the ages {listed(bands)}. Download five-year groups.")
    if others := [name for name, band in bands.items() if band not in chosen]:
        notes.add(f"Age groups that overlap the table's were left out: {listed(others, 20)}.")
    if min(chosen)[0] > 0 and any(band and band[0] < 1 for band in bands.values()):
        notes.warn(
            "infants_left_out",
            f"{file} has only some of the groups within the first year of life, so its tables "
            f"start at age {min(chosen)[0]:g}. Download the group <1 year too.",
        )
    kept = {name: band for name, band in bands.items() if band and band in chosen}
    sides = {
        column: label.map({name: band[side] for name, band in kept.items()}).astype(float)
        for side, column in enumerate(("age_start", "age_end"))
    }
    return pd.concat([rows, pd.DataFrame(sides)], axis=1).dropna(subset="age_start")


def _located(
    rows: pd.DataFrame, file: str, source: Source, notes: Notes
) -> tuple[pd.DataFrame, pd.DataFrame | None]:
    if not (keys := [name for name in ("id", "name") if name in rows]):
        return rows, None
    if rows[keys[0]].isna().any():
        raise InputError(f"{file} has a row with no location. Fill it in, or delete the row.")
    if "id" not in rows:
        cell = [name for name in _TEXT if name in rows]
        distinct = rows.drop_duplicates([*cell, *rows.filter(["val", "draw_0"])])
        if not source.duplicates and (twice := distinct[distinct.duplicated(cell)]).size:
            raise InputError(
                f"{file} has two places named {listed(twice['name'].unique())}. Download it with "
                'both ids and names, or keep one of each with duplicates = "first" or "last".'
            )
    pairs = rows.reindex(columns=["id", "name"]).drop_duplicates(keys[0])
    places = places_of(pairs, file, notes, countries=source.countries)
    location = rows[keys[0]].map(places.set_index(keys[0])["location"]).rename("location")
    return pd.concat([rows, location], axis=1), places.drop(columns="id")


def _measures(rows: pd.DataFrame, values: list[str], file: str, source: Source) -> pd.Series:
    """The life-table column that each row gives, or "" for none."""
    if "measure" not in rows:
        return pd.Series(_unnamed_measure(rows, values, file, source), rows.index)
    columns = {label: name for name, known in _MEASURES.items() for label in known}
    measure = rows["measure"].map(
        {label: columns.get(plain(label), "") for label in rows["measure"].dropna().unique()}
    )
    if "metric" in rows:
        is_rate = rows["metric"].str.casefold().isin(["3", "rate"])
        measure = measure.mask((measure == "death_rate") & ~is_rate)
    return measure.fillna("").astype(object)


def _unnamed_measure(rows: pd.DataFrame, values: list[str], file: str, source: Source) -> str:
    """Draw files often name no measure. Probabilities show by reaching 1 in the open interval."""
    oldest = rows.loc[np.isinf(rows["age_end"]), values[0]]
    if rates_per(source) or re.search(r"(?i)(?<![a-z])mx(?![a-z])", file):
        return "death_rate"
    if re.search(r"(?i)qx|prob", file) or (oldest.size and (oldest == 1).all()):
        return "death_probability"
    raise InputError(
        f"{file} names no measure. If it holds death rates, set rates_per = 1 or 100000; "
        "if probabilities of death, add a column measure_id of 27."
    )


def _long(rows: pd.DataFrame, name: str, draws: list[str]) -> pd.DataFrame:
    """A row for the central value, if there is one, and for each draw."""
    keys = rows.filter(_KEY)
    if draws:
        keys = keys.astype({key: "category" for key in ("location", "sex") if key in keys})
    parts = []
    if "val" in rows:
        parts.append(keys.assign(**{name: rows["val"]}, **rows.filter(["lower", "upper"])))
    if draws:
        columns = {key: keys[key].array.repeat(len(draws)) for key in keys}
        numbers = np.tile(np.arange(len(draws), dtype=np.int32), len(rows))
        columns["draw"] = pd.Categorical.from_codes(numbers, draws)
        columns[name] = rows[draws].to_numpy(float).ravel()
        parts.append(pd.DataFrame(columns, copy=False))
    return pd.concat(parts, ignore_index=True)


def _draw_columns(table: Table) -> dict[str, str]:
    found = {column: re.fullmatch(r"draw(\d+)", plain(column)) for column in table.header}
    return {f"draw_{int(match[1])}": column for column, match in found.items() if match}


def _has_ages(table: Table) -> bool:
    return bool(table.find(*_TEXT["age_id"], *_TEXT["age_name"]))


def _has_values(table: Table) -> bool:
    return _has_ages(table) and table.has("val") and bool(table.find(*_TEXT["measure"]))


_LICENCE = "IHME free-of-charge non-commercial user agreement"
LAYOUTS = [
    Layout("GBD draws", lambda each: _has_ages(each) and bool(_draw_columns(each)), read, _LICENCE),
    Layout(
        "GBD life-table release",
        lambda table: _has_values(table) and bool(table.find("age_group_id", "age_group_name")),
        read,
        _LICENCE,
    ),
    Layout("GBD results tool", _has_values, read, _LICENCE),
]
