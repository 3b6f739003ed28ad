"""The demo's health survey, and its deaths and population by region and wealth quintile."""

from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd

from lifeyears.demo.world import AGES, YEARS, countries
from lifeyears.methods.separation import from_rates
from lifeyears.methods.uncertainty import stream

_BLOCKS = """\
[hrql.varessa]
files = { people = "synthetic/varessa_health_survey.csv" }
score = "quality_of_life"
age = "age"
age_bands = [15, 25, 35, 45, 55, 65, 75, 85]
groups = { sex = "sex", region = "region", wealth = "wealth" }
weight = "weight"
psu = "village"
stratum = "region"

[hale.varessa]
path = "synthetic/varessa_groups.csv"
groups = ["region", "wealth"]
order = { wealth = ["Q1", "Q2", "Q3", "Q4", "Q5"] }  # poorest first
by = ["year", "sex"]
columns = { age = "age", population = "population", deaths = "deaths" }
hrql = "varessa"
atkinson = [0, 1, 2, 5, 10.95, 15, 20, 30]
kolm = [0, 0.025, 0.05, 0.1, 0.15, 0.25, 0.5]
"""
_EXCESS_MORTALITY = {"Coast": 1.0, "Highlands": 1.15}
_QUINTILES = np.array(["Q1", "Q2", "Q3", "Q4", "Q5"])


def write(folder: Path) -> str:
    _groups().to_csv(folder / "varessa_groups.csv", index=False)
    _survey().to_csv(folder / "varessa_health_survey.csv", index=False)
    return _BLOCKS


def _groups() -> pd.DataFrame:
    """Mortality falls over the years, but more slowly among the poor."""
    random, ages, parts = stream(1, "demo", "groups"), AGES[:-3], []
    varessa = countries()[-3]
    for (region, excess), (rank, wealth) in product(
        _EXCESS_MORTALITY.items(), enumerate(_QUINTILES)
    ):
        births = random.uniform(4_000, 8_000)
        for year, sex in product(YEARS, ("female", "male")):
            gradient = (1.2 + 0.004 * (year - YEARS[-1])) ** (2 - rank)
            rates = varessa.death_rates(year, sex)[: len(ages)] * excess * gradient
            population = np.round(from_rates(ages, rates, "both").person_years * births)
            labels = {"year": year, "sex": sex, "region": region, "wealth": wealth}
            counts = {"population": population, "deaths": random.poisson(population * rates)}
            parts.append(pd.DataFrame({**labels, "age": ages, **counts}))
    return pd.concat(parts).astype({"age": int, "population": int})


def _survey(people: int = 6_000, villages: int = 120) -> pd.DataFrame:
    random = stream(1, "demo", "health survey")
    village, rank = random.integers(villages, size=people), random.integers(5, size=people)
    age, is_female = random.integers(15, 95, people), random.random(people) < 0.5
    is_highland = village % 3 == 0
    loss = 0.14 - 0.02 * rank + 3e-5 * age**2 + 0.015 * is_highland + 0.01 * is_female
    loss *= random.lognormal(0, 0.1, villages)[village] * random.gamma(2, 0.5, people)
    return pd.DataFrame(
        {
            "village": village + 1,
            "region": np.where(is_highland, "Highlands", "Coast"),
            "wealth": _QUINTILES[rank],
            "sex": np.where(is_female, "female", "male"),
            "age": age,
            "weight": random.integers(600, 1_400, villages)[village],
            "quality_of_life": np.round(np.maximum(1 - loss, -0.5), 3),
        }
    )
