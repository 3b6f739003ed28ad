"""A project of small surveys, each with a life table of its own. As a script: FOLDER, PEOPLE."""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.survey_inputs import survey_block, write_survey

_MOST_COUNTRIES = 150
_ANALYSIS = """
[life_tables.own]
path = "rates.csv"

[pfle.main]
life_tables = "own"
lines = ["national"]
"""


def write_small_project(folder: Path, surveys: int, people: int) -> Path:
    folder.mkdir(exist_ok=True)
    blocks, tables = [], {}
    for number in range(surveys):
        write_survey(file := folder / f"s{number}.csv", people, max(people // 50, 100))
        # Beyond that many, countries get a second survey.
        country = number % _MOST_COUNTRIES
        block = survey_block(country, file).replace(f".s{country}]", f".s{number}]")
        blocks.append(block)
        tables[block.split('"')[1]] = _rates(1 + country / _MOST_COUNTRIES)
    pd.concat(tables, names=["location"]).droplevel(1).to_csv(folder / "rates.csv")
    (folder / "lifeyears.toml").write_text("".join([*blocks, _ANALYSIS]), encoding="utf-8")
    return folder


def _rates(level: float) -> pd.DataFrame:
    ages = np.array([0, 1, *range(5, 90, 5)])
    rate = level * (0.02 * np.exp(-1.2 * ages) + 4e-4 + 4e-5 * np.exp(0.095 * ages))
    return pd.concat(
        pd.DataFrame({"year": 2015, "sex": sex, "age": ages, "death_rate": excess * rate})
        for sex, excess in (("female", 1), ("male", 1.3))
    )


if __name__ == "__main__":
    write_small_project(Path(sys.argv[1]), 1, int(sys.argv[2]))
