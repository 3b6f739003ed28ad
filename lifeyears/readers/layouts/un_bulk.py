"""The bulk CSVs of the UN's World Population Prospects: life tables, and population."""

from dataclasses import replace

import numpy as np
import pandas as pd

from lifeyears.notes import Notes
from lifeyears.problems import InputError, listed
from lifeyears.project.sources import Source
from lifeyears.readers import labels
from lifeyears.readers.layouts import un
from lifeyears.readers.layouts.layout import Layout, Rows, found_columns
from lifeyears.readers.tables.table import Table

_POPULATION = {
    "both": ("PopTotal", "TPopulation1July"),
    "female": ("PopFemale", "TPopulationFemale1July"),
    "male": ("PopMale", "TPopulationMale1July"),
}


def read_life_tables(table: Table, source: Source, notes: Notes) -> Rows:
    numbers = found_columns(table, death_rate=("mx",), years_lived=("ax",))
    if "death_rate" not in numbers:
        numbers = found_columns(table, death_probability=("qx",), life_expectancy=("ex",))
    rows, places = _read(table, numbers, source, notes)
    if "sex" in rows:
        rows["sex"] = labels.sexes(rows["sex"], table.name).astype("category")
    return Rows(mortality=rows, places=places)


def read_population(table: Table, source: Source, notes: Notes) -> Rows:
    if "percentage" in table.name.casefold():
        raise InputError(f"{table.name} holds percentages. Use the file that counts people.")
    numbers = found_columns(table, **_POPULATION)
    rows, places = _read(table, numbers, source, notes)
    keys = rows.filter(["location", "year", "age_start", "age_end"])
    totals = [
        un.total_population(keys.assign(value=rows[sex]), table.name).assign(sex=sex)
        for sex in numbers
    ]
    return Rows(indicators=pd.concat(totals), places=places)


def _read(
    table: Table, numbers: dict[str, str], source: Source, notes: Notes
) -> tuple[pd.DataFrame, pd.DataFrame]:
    text = found_columns(
        table,
        code=("LocID",),
        name=("Location",),
        iso3=("ISO3_code",),
        kind=("LocTypeName",),
        variant=("Variant",),
        period=("Time",),
        sex=("Sex",),
    )
    if table.has("AgeGrpStart", "AgeGrpSpan"):
        numbers = numbers | {"age_start": "AgeGrpStart", "span": "AgeGrpSpan"}
    elif table.has("AgeGrp"):
        text["age"] = "AgeGrp"
    rows = replace(table, gives_categories=True).read(text, numbers).drop(columns="row")
    if "span" in rows:
        span = rows.pop("span")
        rows["age_end"] = (rows["age_start"] + span).mask(span < 0, np.inf)
    elif "age" in rows:
        rows = rows.assign(**labels.age_bands(rows.pop("age"), table.name))
    if "variant" in rows:
        rows = _one_variant(rows, table.name, notes)
    return un.located(un.dated(rows, table, source, notes), table.name)


def _one_variant(rows: pd.DataFrame, file: str, notes: Notes) -> pd.DataFrame:
    """The medium variant, which in these files also labels the estimates."""
    variants = list(rows["variant"].dropna().unique())
    if others := [each for each in variants if not un.is_medium(each)]:
        if len(others) < len(variants):
            notes.add(f"The medium variant was used, and {listed(others)} left out.")
            rows = rows[~rows["variant"].isin(others)]
        elif len(others) > 1:
            raise InputError(f"{file} holds the variants {listed(others)}. Keep the rows of one.")
        else:
            rows["is_projection"] = True
    if "Estimates" in variants and len(variants) > 1:
        rows["is_projection"] = rows["variant"] != "Estimates"
    return rows.drop(columns="variant")


LAYOUTS = [
    Layout(
        "UN bulk life tables",
        lambda table: (
            table.has("LocID", "Time")
            and bool(table.find("AgeGrp", "AgeGrpStart") and table.find("mx", "qx"))
        ),
        read_life_tables,
        un.LICENCE,
    ),
    Layout(
        "UN bulk population",
        lambda table: table.has("LocID", "Time") and bool(found_columns(table, **_POPULATION)),
        read_population,
        un.LICENCE,
        has_life_tables=False,
    ),
]
