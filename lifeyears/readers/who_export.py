"""WHO's Global Health Observatory export: a file for each life-table column, in codes."""

import pandas as pd

from lifeyears.notes import Notes
from lifeyears.problems import InputError
from lifeyears.project.sources import Source
from lifeyears.readers import labels
from lifeyears.readers.layout import Layout, Rows
from lifeyears.readers.table import Table

LICENCE = "WHO, non-commercial use"
COLUMNS = {
    "LIFE_0000000029": "death_rate",
    "LIFE_0000000030": "death_probability",
    "LIFE_0000000031": "survivors",
    "LIFE_0000000033": "person_years",
    "LIFE_0000000035": "life_expectancy",
}


def read(table: Table, source: Source, notes: Notes) -> Rows:
    names = ["GHO", "YEAR", "SEX", "AGEGROUP", "COUNTRY", "REGION", "WORLDBANKINCOMEGROUP"]
    rows = table.read({name: name for name in names if table.has(name)}, {"value": "Numeric"})
    rows = rows.reindex(columns=[*names, "value"])
    if not rows["GHO"].str.startswith("LIFE_").any():
        raise InputError(f"{table.name} holds {rows['GHO'].iloc[0]}, not a life table.")
    # A blank country is an aggregate. WHO's region codes are not ISO's, and some look like them.
    aggregate = ("WHO_" + rows["REGION"].astype("str")).fillna(rows["WORLDBANKINCOMEGROUP"])
    rows = rows.assign(
        location=rows["COUNTRY"].astype("str").fillna(aggregate),
        year=labels.years(rows["YEAR"], table.name),
        sex=labels.sexes(rows["SEX"], table.name),
        **labels.age_bands(rows["AGEGROUP"], table.name),
    )
    rows = _latest_classification(rows, notes)
    values = {name: rows["value"].where(rows["GHO"] == code) for code, name in COLUMNS.items()}
    aggregates = rows.loc[rows["COUNTRY"].isna(), ["location"]].drop_duplicates()
    return Rows(
        mortality=rows[["location", "year", "sex", "age_start", "age_end"]].assign(**values),
        places=aggregates.assign(is_aggregate=True),
    )


def _latest_classification(rows: pd.DataFrame, notes: Notes) -> pd.DataFrame:
    """Drop the rows of an older release, which stay under a country's former income group."""
    group = rows["WORLDBANKINCOMEGROUP"].fillna("")
    latest = group.loc[rows.groupby("location")["year"].transform("idxmax")].to_numpy()
    is_current = group == latest
    table = [rows[name] for name in ("GHO", "location", "year", "sex")]
    superseded = ~is_current & is_current.groupby(table).transform("any")
    for location in rows.loc[superseded, "location"].unique():
        notes.add(
            "WHO's export holds this country under two income groups in some years; the rows "
            "under its latest group were kept.",
            location,
        )
    return rows[~superseded]


LAYOUT = Layout(
    "WHO export",
    lambda table: table.has("GHO", "YEAR", "SEX", "AGEGROUP", "Numeric"),
    read,
    LICENCE,
)
