"""The demo's analysis of avoidable mortality."""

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
