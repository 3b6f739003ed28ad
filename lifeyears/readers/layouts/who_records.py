"""WHO's Global Health Observatory, a row for each value: the export, the portal's CSV, OData."""

from dataclasses import replace

import pandas as pd

from lifeyears.notes import Notes
from lifeyears.problems import InputError
from lifeyears.project.sources import Source
from lifeyears.readers import labels
from lifeyears.readers.labels.places import locate
from lifeyears.readers.layouts import who
from lifeyears.readers.layouts.layout import Layout, Rows, found_columns
from lifeyears.readers.tables.table import Table
from lifeyears.spelling import plain

_EXPORTED = {
    "series": "GHO",
    "year": "YEAR",
    "sex": "SEX",
    "age": "AGEGROUP",
    "country": "COUNTRY",
    "region": "REGION",
    "group": "WORLDBANKINCOMEGROUP",
}
_AGGREGATES = {
    "WHO_AFR": "Africa",
    "WHO_AMR": "Americas",
    "WHO_EMR": "Eastern Mediterranean",
    "WHO_EUR": "Europe",
    "WHO_GLOBAL": "World",
    "WHO_SEAR": "South-East Asia",
    "WHO_WB_HI": "High income",
    "WHO_WB_LI": "Low income",
    "WHO_WB_LMI": "Lower middle income",
    "WHO_WB_UMI": "Upper middle income",
    "WHO_WPR": "Western Pacific",
}


def read_export(table: Table, source: Source, notes: Notes) -> Rows:
    names = {alias: (name, f"{name} (CODE)") for alias, name in _EXPORTED.items()}
    rows = table.read(found_columns(table, **names), {"value": "Numeric"})
    places = rows.reindex(columns=["country", "region", "group"]).astype("str")
    # A blank country is an aggregate. WHO's codes for them are not ISO's, but some look it.
    if places.notna().any(axis=None):
        rows["location"] = places["country"].fillna(
            "WHO_" + places["region"].fillna(places["group"])
        )
    rows = _understood(rows, table, notes)
    if "group" in rows and "year" in rows:
        rows = _latest_classification(rows, notes)
    if not source.duplicates and not rows["series"].str.startswith("LIFE_").any():
        rows = _without_miscoded_places(rows, notes)
    return _rows(rows, table, notes)


def read_portal(table: Table, source: Source, notes: Notes) -> Rows:
    text = {"place": "SpatialDimValueCode", "kind": "Location type", "year": "Period"}
    dimensions = [(f"Dim{n} type", f"Dim{n}ValueCode") for n in (1, 2, 3)]
    # A life table's `Value` is the more precise. Other indicators' holds an interval as text.
    is_life_table = table.read({"code": "IndicatorCode"})["code"].str.startswith("LIFE_").all()
    value = "Value" if is_life_table and table.has("Value") else "FactValueNumeric"
    return _read_dimensions(table, text, dimensions, value, notes)


def read_odata(table: Table, source: Source, notes: Notes) -> Rows:
    text = {"place": "SpatialDim", "kind": "SpatialDimType", "year": "TimeDim"}
    dimensions = [(f"Dim{n}Type", f"Dim{n}") for n in (1, 2, 3)]
    return _read_dimensions(table, text, dimensions, "NumericValue", notes)


def _read_dimensions(
    table: Table, text: dict[str, str], dimensions: list[tuple[str, str]], value: str, notes: Notes
) -> Rows:
    """Records whose sex and age are in numbered columns, each beside one that says which it is."""
    dimensions = [pair for pair in dimensions if table.has(*pair)]
    columns = {column: column for pair in dimensions for column in pair}
    rows = table.read({"series": "IndicatorCode", **text, **columns}, {"value": value})
    rows = rows.dropna(subset="value")
    is_country = rows["kind"].str.casefold() == "country"
    rows["location"] = rows["place"].where(is_country, "WHO_" + rows["place"])
    for kinds, codes in dimensions:
        for kind in rows[kinds].dropna().unique():
            these = rows[kinds] == kind
            if name := {"sex": "sex", "agegroup": "age"}.get(plain(kind)):
                rows[name] = rows[codes].where(these, rows.get(name))
            else:
                rows["series"] = rows["series"].mask(these, rows["series"] + "/" + rows[codes])
    return _rows(_understood(rows, table, notes), table, notes)


def _understood(rows: pd.DataFrame, table: Table, notes: Notes) -> pd.DataFrame:
    if "location" in rows:
        rows["location"] = locate(rows["location"], table.name, notes, countries=False)
    if "year" in rows:
        rows["year"] = labels.years(rows["year"], table.name)
    if "sex" in rows:
        rows["sex"] = labels.sexes(rows["sex"].fillna("both"), table.name)
    return rows


def _rows(rows: pd.DataFrame, table: Table, notes: Notes) -> Rows:
    locations = rows.reindex(columns=["location"]).astype("str").dropna().drop_duplicates()
    groups = locations[locations["location"].str.startswith("WHO_")]
    places = groups.assign(name=groups["location"].map(_AGGREGATES), is_aggregate=True)
    if (is_life_table := rows["series"].str.startswith("LIFE_")).any():
        if "age" not in rows:
            raise InputError(f"{table.name} has no age groups. Download it with them.")
        return replace(who.life_table_rows(rows[is_life_table], table.name, notes), places=places)
    if "age" in rows and rows["age"].nunique() > 1:
        rows["series"] = (rows["series"] + "/" + rows["age"]).fillna(rows["series"])
    return Rows(
        indicators=rows.filter(["series", "location", "year", "sex", "value"]), places=places
    )


def _latest_classification(rows: pd.DataFrame, notes: Notes) -> pd.DataFrame:
    """Drop the rows of an older release, which stay under a country's former income group."""
    group = rows["group"].astype("str").fillna("")
    latest = group.loc[rows.groupby("location")["year"].transform("idxmax")].to_numpy()
    is_current = group == latest
    table = [rows[name] for name in ("series", "location", "year", "sex") if name in rows]
    superseded = ~is_current & is_current.groupby(table).transform("any")
    for location in rows.loc[superseded, "location"].unique():
        notes.add(
            "WHO's export holds this country under two income groups in some years; the rows "
            "under its latest group were kept.",
            location,
        )
    return rows[~superseded]


def _without_miscoded_places(rows: pd.DataFrame, notes: Notes) -> pd.DataFrame:
    """Some exports give two countries one code, with nothing to say whose value is whose."""
    key = [name for name in ("series", "location", "year", "sex", "age") if name in rows]
    is_double = rows.groupby(key, dropna=False)["value"].transform("nunique") > 1
    if "location" not in rows or is_double.mean() > 0.5:
        return rows
    for location in rows.loc[is_double, "location"].unique():
        notes.warn(
            "conflicting_values",
            f"WHO's export gives {location} two different values for one year and sex, so both "
            'were left out. duplicates = "first" or "last" keeps one.',
            location,
        )
    return rows[~is_double]


LAYOUTS = [
    Layout(
        "WHO export",
        lambda table: bool(table.find("GHO", "GHO (CODE)")) and table.has("Numeric"),
        read_export,
        who.LICENCE,
    ),
    Layout(
        "WHO portal CSV",
        lambda table: table.has("IndicatorCode", "SpatialDimValueCode", "Period"),
        read_portal,
        who.LICENCE,
    ),
    Layout(
        "WHO OData",
        lambda table: table.has("IndicatorCode", "SpatialDim", "NumericValue"),
        read_odata,
        who.LICENCE,
    ),
]
