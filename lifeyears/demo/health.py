"""The demo's deaths, population and quality of life by region and wealth quintile."""

from pathlib import Path

import numpy as np
import pandas as pd

from lifeyears.demo.world import AGES, countries
from lifeyears.methods.separation import from_rates
from lifeyears.methods.uncertainty import stream

_BLOCKS = """\
[hale.varessa]
path = "synthetic/varessa_groups.csv"
groups = ["region", "wealth"]
order = { wealth = ["Q1", "Q2", "Q3", "Q4", "Q5"] }
columns = { age = "age", population = "population", deaths = "deaths", hrql = "quality_of_life" }
"""


def write(folder: Path) -> str:
    random, ages, parts = stream(1, "demo", "groups"), AGES[:-3], []
    rates = countries()[-3].death_rates(2020, "male")[: len(ages)]
    for region, excess in (("Coast", 1.0), ("Highlands", 1.15)):
        for quintile in range(5):
            table = from_rates(ages, rates * excess * 1.2 ** (2 - quintile), "both")
            population = np.round(table.person_years * random.uniform(8_000, 16_000))
            group = {"region": region, "wealth": f"Q{quintile + 1}", "age": ages.astype(int)}
            values = {
                "population": population.astype(int),
                "deaths": random.poisson(population * table.death_rate),
                "quality_of_life": np.round(0.88 + 0.02 * quintile - 3e-5 * excess * ages**2, 3),
            }
            parts.append(pd.DataFrame(group | values))
    pd.concat(parts).to_csv(folder / "varessa_groups.csv", index=False)
    return _BLOCKS
