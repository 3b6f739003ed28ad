"""The World Bank's bulk CSV, with a column for each year, and the country metadata beside it."""

import pandas as pd

from lifeyears.notes import Notes
from lifeyears.project.sources import Source
from lifeyears.readers import labels
from lifeyears.readers.layout import Layout, Rows
from lifeyears.readers.table import Table

LICENCE = "World Bank, CC BY 4.0"

# The data files list these among the countries, with nothing to tell them apart.
AGGREGATES = frozenset(
    """AFE AFR AFW ARB CAA CEA CEB CEU CLA CME CSA CSS EAP EAR EAS ECA ECS EMU EUU FCS HIC HPC IBD
    IBT IDA IDB IDX INX LAC LCN LDC LIC LMC LMY LTE MEA MIC MNA NAC NOC OEC OED OSS PRE PSS PST SAS
    SSA SSF SST TEA TEC TLA TMN TSA TSS UMC WLD""".split()  # noqa: SIM905
)
FORMER_CODES = {
    "ADO": "AND",
    "IMY": "IMN",
    "KSV": "XKX",
    "ROM": "ROU",
    "TMP": "TLS",
    "WBG": "PSE",
    "ZAR": "COD",
}


def read_bulk(table: Table, source: Source, notes: Notes) -> Rows:
    years = {column: column for column in table.header if labels.year_of(column)}
    text = {"location": "Country Code", "name": "Country Name", "series": "Indicator Code"}
    rows = table.read(text, years)
    rows["location"] = rows["location"].replace(FORMER_CODES)
    values = rows.melt(["series", "location"], list(years), "year", "value")
    return Rows(
        indicators=values.assign(year=labels.years(values["year"], table.name)),
        places=places(rows[["location", "name"]].drop_duplicates()),
    )


def read_countries(table: Table, source: Source, notes: Notes) -> Rows:
    text = {"location": "Country Code", "region": "Region", "income_group": "IncomeGroup"}
    if name := table.find("TableName"):
        text["name"] = name
    rows = table.read(text).drop(columns="row")
    return Rows(places=places(rows.assign(location=rows["location"].replace(FORMER_CODES))))


def places(rows: pd.DataFrame) -> pd.DataFrame:
    return rows.assign(is_aggregate=rows["location"].isin(AGGREGATES))


BULK = Layout(
    "World Bank bulk CSV",
    lambda table: (
        table.has("Country Code", "Indicator Code") and any(map(labels.year_of, table.header))
    ),
    read_bulk,
    LICENCE,
)
COUNTRIES = Layout(
    "World Bank country metadata",
    lambda table: table.has("Country Code", "Region", "IncomeGroup"),
    read_countries,
    LICENCE,
)
