"""The World Bank's indicators: bulk CSV, DataBank, API replies, reshapings, and their metadata."""

import re
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path, PurePath

import pandas as pd

from lifeyears.notes import Notes
from lifeyears.project.sources import Source
from lifeyears.readers import labels
from lifeyears.readers.labels.places import country_code, is_aggregate, locate
from lifeyears.readers.layouts.general import indicators
from lifeyears.readers.layouts.layout import Layout, Rows, found_columns, year_columns
from lifeyears.readers.tables.table import Table

LICENCE = "World Bank, CC BY 4.0"

# The API gives these no three-letter code.
_INCOME_GROUPS = {"XD": "HIC", "XM": "LIC", "XN": "LMC", "XT": "UMC", "XY": "INX"}


def read_values(table: Table, source: Source, notes: Notes) -> Rows:
    places = found_columns(table, location=("Country Code",), name=("Country Name",))
    keys = indicators.indicator_keys(table, source)
    keys |= {alias: table.named(header) for alias, header in places.items()}
    rows = indicators.read_values(table, keys, source, notes)
    # The long reshapings name their series only in the file's name.
    stem = PurePath(table.name).name.casefold().removesuffix(".gz").rpartition(".")[0]
    if "series" not in rows and re.fullmatch(r"[a-z]{2}(\.[a-z0-9]{2,4}){2,}", stem):
        rows["series"] = stem.upper()
    return _rows(rows, table, source, notes)


def read_reply(table: Table, source: Source, notes: Notes) -> Rows:
    text = found_columns(
        table,
        series=("indicator.id",),
        location=("countryiso3code",),
        short=("country.id",),
        name=("country.value",),
        year=("date",),
    )
    rows = table.read(text, {"value": "value"}).drop(columns="row")
    short = rows.pop("short").replace(_INCOME_GROUPS)
    rows["location"] = rows["location"].fillna(short) if "location" in rows else short
    rows["year"] = labels.years(rows["year"], table.name)
    envelope = {row[0]: int(row[-1]) for row in table.above if row[-1].isdecimal()}
    page = envelope.get("page", 1), envelope.get("pages", 1)
    return replace(_rows(rows, table, source, notes), page=page)


def read_countries(table: Table, source: Source, notes: Notes) -> Rows:
    text = found_columns(
        table,
        location=("Country Code", "id", "Code"),
        name=("TableName", "name", "Economy"),
        region=("Region", "region.value"),
        income_group=("IncomeGroup", "incomeLevel.value"),
    )
    rows = table.read(text).drop(columns="row").dropna(subset="location")
    rows = rows.replace({"region": "Aggregates", "income_group": "Aggregates"}, None)
    codes = rows["location"].map(country_code)
    return Rows(
        places=rows.assign(
            location=codes.fillna(rows["location"]),
            is_aggregate=codes.isna() & rows["region"].isna(),
        )
    )


def metadata_beside(file: Path) -> Path | None:
    """The country metadata that came in the same zip as an unpacked bulk file."""
    beside = file.with_name(f"Metadata_Country_{file.name}")
    return beside if beside.is_file() else None


def _rows(rows: pd.DataFrame, table: Table, source: Source, notes: Notes) -> Rows:
    written = locate(rows["location"], table.name, notes, countries=False)
    if source.countries:
        codes = {each: country_code(each) or each for each in written.unique()}
        rows["location"] = written.map(codes)
    places = rows.reindex(columns=["location", "name"]).drop_duplicates("location")
    places["is_aggregate"] = [
        is_aggregate(code) or (not country_code(code) and is_aggregate(str(name)))
        for code, name in places.to_numpy()
    ]
    return Rows(indicators=rows.drop(columns="name", errors="ignore"), places=places)


def _layout(
    name: str,
    recognises: Callable[[Table], object],
    read: Callable[[Table, Source, Notes], Rows] = read_values,
) -> Layout:
    return Layout(f"World Bank {name}", lambda table: bool(recognises(table)), read, LICENCE, False)


LAYOUTS = [
    _layout("bulk CSV", lambda t: t.has("Country Code", "Indicator Code") and year_columns(t)),
    _layout(
        "DataBank export",
        lambda t: t.has("Country Code") and t.find("Series Code", "Series Name", "Time Code"),
    ),
    _layout(
        "reshaped table",
        lambda t: (
            t.has("Country Name", "Country Code")
            and not t.has("age")
            and (t.has("Year") or year_columns(t))
        ),
    ),
    _layout("API reply", lambda t: t.has("indicator.id", "country.id", "date"), read_reply),
    _layout(
        "country metadata",
        lambda t: (
            t.has("id", "region.value", "incomeLevel.value")
            or (t.has("Region", "IncomeGroup") and t.find("TableName", "SpecialNotes", "Economy"))
            or (t.has("Country Code", "Region", "IncomeGroup") and len(t.header) == 3)
        ),
        read_countries,
    ),
    _layout("series metadata", lambda t: t.has("INDICATOR_CODE", "SOURCE_NOTE"), lambda *_: Rows()),
]
