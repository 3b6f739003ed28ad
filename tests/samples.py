"""Small made-up tables whose answers are easy to work out."""

import numpy as np
import pandas as pd

ABRIDGED = np.array([0, 1, *range(5, 90, 5)], dtype=float)


def gompertz_rates(ages=ABRIDGED, level=1.0):
    return level * (0.02 * np.exp(-1.2 * ages) + 4e-4 + 3e-5 * np.exp(0.095 * (ages + 2.5)))


def own_life_tables(levels, year=2010, ages=ABRIDGED):
    """A user's table of death rates, for a mapping of each location to its level of mortality."""
    return pd.concat(
        pd.DataFrame(
            {
                "location": location,
                "year": year,
                "sex": sex,
                "age": ages.astype(int),
                "death_rate": gompertz_rates(ages, level * excess),
            }
        )
        for location, level in levels.items()
        for sex, excess in (("female", 1.0), ("male", 1.3))
    ).reset_index(drop=True)


def people(households=240, seed=0):
    """A survey of three-person households, in 24 villages of 4 strata."""
    random = np.random.default_rng(seed)
    household = np.repeat(np.arange(households), 3)
    village = household % 24
    return pd.DataFrame(
        {
            "household": household + 1,
            "village": village + 1,
            "stratum": village % 4 + 1,
            "age": random.integers(0, 90, len(household)),
            "sex": random.integers(1, 3, len(household)),
            "weight": random.integers(50, 150, households)[household].astype(float),
            "income": np.round(random.lognormal(6, 0.6, households)[household] + 8 * village, 2),
        }
    )


LIFE_TABLES = """
[life_tables.own]
path = "rates.csv"
"""

SURVEY = """
[surveys.home]
location = "BOL"
year = 2010
files = { people = "people.csv" }
household = "household"
age = "age"
sex = { column = "sex", male = 1, female = 2 }
weight = "weight"
psu = "village"
stratum = "stratum"
welfare = { value = "income", per = "household", period = "month" }
national_line = 150
"""
