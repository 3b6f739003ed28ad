"""Seeded surveys, and life tables with draws in GBD's layout, of any size."""

from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pycountry
from pyarrow import csv, parquet

from lifeyears.methods.uncertainty import stream

LINE = 300
_STRATA, _HOUSEHOLD_SIZE, _ROWS_AT_ONCE = 50, 4, 1_000_000
_GBD_DRAWS = 1000
_GBD_AGES = {28: 0, 5: 1, **{6 + band: 5 + 5 * band for band in range(15)}}
_GBD_AGES |= {30: 80, 31: 85, 32: 90, 235: 95}
_COUNTRIES = sorted(pycountry.countries, key=lambda each: each.alpha_3)

_SURVEY = """
[surveys.{name}]
location = "{location}"
year = 2015
files = {{ people = "{file}" }}
household = "household"
age = "age"
sex = {{ column = "sex", male = 1, female = 2 }}
weight = "weight"
stratum = "stratum"
welfare = {{ value = "income", per = "person", period = "month" }}
national_line = {line}
conversion = {{ 2011 = 4 }}
"""
ANALYSIS = """
[life_tables.gbd]
path = "gbd.csv"

[pfle.main]
life_tables = "gbd"
lines = ["national", "1.90@2011"]
"""


def write_survey(file: Path, people: int, psus: int, replicates: int = 0) -> None:
    """Households of four, in PSUs that differ in income and weight, as CSV or Parquet."""
    random = stream(1, "benchmark", file.stem)
    level, weight = random.normal(6, 0.4, psus), random.uniform(50, 150, psus).round(2)
    writer = None
    step = _ROWS_AT_ONCE // (10 if replicates else 1)
    for start in range(0, people, step):
        household = np.arange(start, min(start + step, people)) // _HOUSEHOLD_SIZE
        psu = household * _HOUSEHOLD_SIZE * psus // people
        own = household - household[0]
        income = np.exp(level[psu] + random.normal(0, 0.6, own[-1] + 1)[own])
        rows = pa.table(
            {
                "household": household,
                "stratum": psu % _STRATA,
                "psu": psu,
                "age": (95 * random.beta(1.1, 2, len(psu))).astype(int),
                "sex": random.integers(1, 3, len(psu)),
                "weight": weight[psu],
                "income": income.round(2),
            }
        )
        for number in range(1, replicates + 1):
            factor = np.where(np.bitwise_count(number & (1 + psu % 127)) % 2, 0.5, 1.5)
            rows = rows.append_column(f"weight{number}", pa.array((weight[psu] * factor).round()))
        kind = csv.CSVWriter if file.suffix == ".csv" else parquet.ParquetWriter
        writer = writer or kind(file, rows.schema)
        writer.write_table(rows)
    if writer:
        writer.close()


def survey_block(number: int, file: Path, *, has_psu: bool = True) -> str:
    location = _COUNTRIES[number].alpha_3
    block = _SURVEY.format(name=f"s{number}", location=location, file=file.as_posix(), line=LINE)
    return block + ('psu = "psu"\n' if has_psu else "")


def write_life_tables(file: Path, countries: int) -> None:
    """With GBD's own number of draws. A project that asks for more cycles them."""
    ages, parts = np.array([*_GBD_AGES.values()]), []
    for number, country in enumerate(_COUNTRIES[:countries]):
        random = stream(1, "benchmark", country.alpha_3)
        level = random.lognormal(0.3, 0.4) * random.lognormal(0, 0.05, _GBD_DRAWS)
        for sex, excess in ((1, 1.3), (2, 1.0)):
            rate = excess * (0.02 * np.exp(-1.2 * ages) + 4e-4 + 3e-5 * np.exp(0.095 * ages))
            labels = {
                "location_id": 10_000 + number,
                "location_name": country.name,
                "year_id": 2015,
                "sex_id": sex,
                "age_group_id": [*_GBD_AGES],
                "measure_name": "Deaths",
                "metric_name": "Rate",
            }
            values = pd.DataFrame(rate[:, None] * level).add_prefix("draw_")
            parts.append(pd.concat([pd.DataFrame(labels), values], axis=1))
    pd.concat(parts).to_csv(file, index=False, float_format="%.6g")
