"""A generated UN bulk file of full size, 2.7 million rows, from the download to the database."""

import gzip
from pathlib import Path
from tempfile import TemporaryDirectory

import duckdb
import numpy as np
import pyarrow as pa
import pycountry
from pyarrow import csv

from benchmarks.measuring import cold_cost, report, timed
from lifeyears.methods.separation import from_rates

AGES = np.array([0, 1, *range(5, 101, 5)], dtype=float)
YEARS = np.arange(1950, 2024)
PLACES = 555
COUNTRIES = 237
_LABELS = ["0", "1-4", *(f"{age}-{age + 4}" for age in range(5, 100, 5)), "100+"]


def write_un_bulk(file: Path, places: int = PLACES) -> int:
    """Made-up life tables in the abridged file's columns. Returns the number of rows.

    The first 237 places have real countries' codes; the rest are aggregates.
    """
    row_count = 0
    with gzip.open(file, "wb", compresslevel=1) as stream:
        for place in range(places):
            for sex in ("Male", "Female", "Total"):
                rows = _tables(place, sex)
                csv.write_csv(rows, stream, csv.WriteOptions(include_header=not row_count))
                row_count += len(rows)
    return row_count


def _tables(place: int, sex: str) -> pa.Table:
    level = np.random.default_rng(place).lognormal(0, 0.5) * 0.98 ** (YEARS[:, None] - 2023.0)
    middle = AGES + np.diff(AGES, append=105) / 2
    rates = level * (0.02 * np.exp(-1.1 * middle) + 4e-4) + level**0.2 * 2e-5 * np.exp(0.1 * middle)
    rates *= {"Male": 1.15, "Female": 0.85, "Total": 1}[sex]
    table = from_rates(AGES, rates, sex.lower().replace("total", "both"))
    country = list(pycountry.countries)[place] if place < COUNTRIES else None
    code = int(country.numeric) if country else 900 + place
    columns = {
        "SortOrder": place + 1,
        "LocID": code,
        "Notes": "",
        "ISO3_code": country.alpha_3 if country else "",
        "ISO2_code": country.alpha_2 if country else "",
        "SDMX_code": code,
        "LocTypeID": 4 if country else 3,
        "LocTypeName": "Country/Area" if country else "Subregion",
        "ParentID": 900,
        "Location": country.name if country else f"Region {code}",
        "VarID": 2,
        "Variant": "Medium",
        "Time": YEARS[:, None],
        "MidPeriod": YEARS[:, None] + 0.5,
        "SexID": ("Male", "Female", "Total").index(sex) + 1,
        "Sex": sex,
        "AgeGrp": _LABELS,
        "AgeGrpStart": AGES,
        "AgeGrpSpan": np.append(np.diff(AGES), -1),
        "mx": rates.round(8),
        "qx": table.death_probability.round(8),
        "px": (1 - table.death_probability).round(8),
        "lx": (1e5 * table.survivors).round(3),
        "dx": (1e5 * table.deaths).round(3),
        "Lx": (1e5 * table.person_years).round(3),
        "Sx": (1 - table.death_probability).round(8),
        "Tx": (1e5 * table.survivors * table.life_expectancy).round(3),
        "ex": table.life_expectancy.round(4),
        "ax": table.years_lived.round(6),
    }
    return pa.table(
        {name: np.broadcast_to(each, rates.shape).ravel() for name, each in columns.items()}
    )


def main() -> None:
    with TemporaryDirectory() as scratch:
        folder = Path(scratch)
        row_count = write_un_bulk(folder / "life_tables.csv.gz")
        (folder / "lifeyears.toml").write_text('[life_tables.un]\npath = "life_tables.csv.gz"\n')
        cost = cold_cost("run", folder)
        floor, _ = timed(lambda: _copy_to_parquet(folder), repeats=3)
        with duckdb.connect(folder / "output" / "lifeyears.duckdb", read_only=True) as database:
            [(published,)] = database.execute("SELECT count(*) FROM marts.life_tables").fetchall()
    ratio = cost.seconds / floor
    report(
        f"A UN bulk file of {row_count:,} rows, read, checked and published, over DuckDB copying "
        "it to Parquet",
        f"{ratio:.1f} times: {cost}, against {floor:.1f} s",
        "3 times, 1.5 GB",
        published == row_count and ratio <= 3 and cost.gigabytes < 1.5,
    )


def _copy_to_parquet(folder: Path) -> None:
    with duckdb.connect() as connection:
        connection.execute("SET enable_progress_bar = false")
        rows = connection.read_csv(str(folder / "life_tables.csv.gz"))
        rows.write_parquet(str(folder / "copy.parquet"))


if __name__ == "__main__":
    main()
