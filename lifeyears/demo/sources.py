"""The demo's life tables in WHO's export layout, and its indicators in the World Bank's."""

import csv
from collections.abc import Callable
from itertools import pairwise
from pathlib import Path

import pandas as pd

from lifeyears.demo.world import AGES, YEARS, Country, countries
from lifeyears.methods.separation import from_rates

_INDICATORS: dict[str, tuple[str, str, Callable[[Country, int], float]]] = {
    "gdp": ("NY.GDP.PCAP.PP.KD", "GDP per person (dollars)", Country.income),
    "population": (
        "SP.POP.TOTL",
        "population (people)",
        lambda each, year: round(each.population * 1.01 ** (year - 2010)),
    ),
    "cpi": (
        "FP.CPI.TOTL",
        "consumer prices (2010 = 100)",
        lambda _, year: 100 * 1.03 ** (year - 2010),
    ),
    "ppp": (
        "PA.NUS.PRVT.PP",
        "purchasing power parity (local currency per dollar)",
        lambda _, year: 4 * 1.01 ** (year - 2010),
    ),
}


def write(folder: Path) -> str:
    _write_who_export(folder / "who")
    blocks = ['[life_tables.who]\npath = "synthetic/who"\n']
    for name, (code, title, value) in _INDICATORS.items():
        _write_world_bank_csv(folder / f"API_{code}.csv", code, title, value)
        paths = f'["synthetic/API_{code}.csv", "synthetic/Metadata_Country.csv"]'
        blocks.append(f"[indicators.{name}]\npath = {paths}\n")
    pd.DataFrame(
        [(each.code, each.region, each.income_group, each.name) for each in countries()],
        columns=["Country Code", "Region", "IncomeGroup", "TableName"],
    ).to_csv(folder / "Metadata_Country.csv", index=False)
    return "\n".join(blocks)


def _write_who_export(folder: Path) -> None:
    closed = [f"AGE{start:g}-{end - 1:g}" for start, end in pairwise(AGES[1:])]
    folder.mkdir(exist_ok=True)
    for code, column in (("LIFE_0000000031", "survivors"), ("LIFE_0000000033", "person_years")):
        parts = []
        for country in countries():
            for year in YEARS:
                for sex, label in (("female", "FMLE"), ("male", "MLE")):
                    table = from_rates(AGES, country.death_rates(year, sex), sex)
                    rows = {"GHO": code, "YEAR": year, "COUNTRY": country.code, "SEX": label}
                    values = {
                        "AGEGROUP": ["AGELT1", *closed, "AGE100PLUS"],
                        "Numeric": 100_000 * getattr(table, column),
                    }
                    parts.append(pd.DataFrame(rows | values).assign(Comments="synthetic"))
        pd.concat(parts).to_csv(folder / f"{code}.csv", index=False, float_format="%.8g")


def _write_world_bank_csv(
    file: Path, code: str, title: str, value: Callable[[Country, int], float]
) -> None:
    years = range(1995, 2023)
    with file.open("w", encoding="utf-8-sig", newline="") as stream:
        csv.writer(stream, quoting=csv.QUOTE_ALL).writerows(
            [
                ["Data Source", "Synthetic indicators of the lifeyears demo"],
                [],
                ["Country Name", "Country Code", "Indicator Name", "Indicator Code", *years],
                *(
                    [
                        each.name,
                        each.code,
                        f"Synthetic {title}",
                        code,
                        *(round(value(each, year), 4) for year in years),
                    ]
                    for each in countries()
                ),
            ]
        )
