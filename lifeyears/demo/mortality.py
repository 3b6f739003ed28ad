"""The demo's analyses of avoidable mortality, and of gaps in life expectancy."""

from pathlib import Path

import pandas as pd

from lifeyears.demo.world import countries
from lifeyears.methods.uncertainty import stream

_BLOCKS = """\
[indicators.immunization]
path = "synthetic/immunization.csv"

[frontier.main]
life_tables = "who"
inputs = ["gdp"]
population = "population"
change = [2005, 2020]

[frontier.robust]
life_tables = "who"
years = [2020]
inputs = ["gdp"]
method = "order_m"
m = 10

[gaps.sexes]
between = "sexes"
life_tables = "who"

[gaps.frontier]
between = "frontier"
frontier = "main"
years = [2020]

[regression.main]
frontier = "main"
covariates = [{ indicator = "gdp", log = true }, "immunization"]
"""


def write(folder: Path) -> str:
    random = stream(1, "demo", "immunization")
    rows = [(each.code, 97 - 16 * each.frailty + random.normal(0, 3)) for each in countries()]
    percent = pd.DataFrame(rows, columns=["location", "percent_immunized"]).round(1)
    percent.to_csv(folder / "immunization.csv", index=False)
    return _BLOCKS
