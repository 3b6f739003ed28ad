"""A small world for the frontier's tests, and ways to read what a project made of it."""

import numpy as np
import pandas as pd
from samples import ABRIDGED, LIFE_TABLES, gompertz_rates

# Haiti is the poorest and is small; Malta is small, and has no deaths among boys of 5 to 9.
PLACES = pd.DataFrame(
    [
        ("HTI", 400, 3, 5e4, 4.0, "West"),
        ("NPL", 700, 2, 2e7, 3.2, "East"),
        ("BOL", 1500, 6, 8e6, 3.4, "West"),
        ("VNM", 2000, 5, 8e7, 1.6, "East"),
        ("PER", 5000, 8, 3e7, 2.0, "West"),
        ("THA", 7000, 4, 6e7, 1.5, "East"),
        ("MLT", 14000, 9, 9e4, 0.7, "West"),
        ("JPN", 25000, 12, 1e8, 0.8, "East"),
        ("USA", 35000, 13, 3e8, 1.1, "West"),
    ],
    columns=["location", "gdp", "schooling", "people", "level", "region"],
).set_index("location")

SOURCES = f"""{LIFE_TABLES}
[indicators.gdp]
path = "gdp.csv"

[indicators.schooling]
path = "schooling.csv"

[indicators.people]
path = ["people.csv", "regions.csv"]
"""


def death_rates(year=2010):
    random = np.random.default_rng(year)
    rows = pd.concat(
        pd.DataFrame(
            {
                "location": location,
                "year": year,
                "sex": sex,
                "age": ABRIDGED.astype(int),
                "death_rate": gompertz_rates(level=level * excess)
                * random.lognormal(0, 0.1, len(ABRIDGED)),
            }
        )
        for location, level in PLACES["level"].items()
        for sex, excess in (("female", 1.0), ("male", 1.3))
    ).reset_index(drop=True)
    rows.loc[rows.eval("location == 'MLT' and sex == 'male' and age == 5"), "death_rate"] = 0
    return rows


def write_world(project, rates=None):
    project.write("rates.csv", death_rates() if rates is None else rates)
    for name in ("gdp", "schooling", "people"):
        project.write(f"{name}.csv", PLACES[name].reset_index())
    regions = {"Country Code": PLACES.index, "Region": PLACES["region"], "IncomeGroup": "Any"}
    project.write("regions.csv", pd.DataFrame(regions).assign(TableName=PLACES.index))
    return project


def frontier(name, *keys, inputs='["gdp"]', source="own"):
    return "\n".join(
        [f'\n[frontier.{name}]\nlife_tables = "{source}"\ninputs = {inputs}', *keys, ""]
    )


def mart(project, name, analysis, *index):
    rows = project.query(f"FROM marts.{name} WHERE analysis = '{analysis}'")
    return rows.set_index(list(index)).sort_index()


def notes_on(project, subject):
    line = "concat_ws(': ', location, note)"
    return project.value(
        f"SELECT string_agg({line}, '\n') FROM marts.data_notes WHERE subject = '{subject}'"
    )
