"""The demo's household surveys: stratified samples of villages, in which poverty clusters."""

from pathlib import Path

import numpy as np
import pandas as pd

from lifeyears.demo.world import Country, countries
from lifeyears.methods.uncertainty import stream

_SURVEY = """\
[surveys.{name}]
location = "{code}"
year = 2020
files = {{ people = "synthetic/{name}.csv" }}
household = "household"
age = "age"
sex = {{ column = "sex", male = 1, female = 2 }}
weight = "weight"
psu = "village"
stratum = "province"
welfare = {{ value = "income", per = "household", period = "month" }}
national_line = {line}
"""
_ANALYSIS = """\
[prices]
cpi = "cpi"
ppp = "ppp"

[pfle.main]
life_tables = "who"
lines = ["national", "3.65@2017"]
"""
_VILLAGES, _HOUSEHOLDS_EACH = 120, 10


def write(folder: Path) -> str:
    blocks = []
    for country in countries()[1:18:4]:
        name, typical_income = country.name.lower(), country.income(2020) * 0.18
        _people(country, typical_income).to_csv(folder / f"{name}.csv", index=False)
        line = round(200 + 0.35 * typical_income)
        blocks.append(_SURVEY.format(name=name, code=country.code, line=line))
    return "\n".join([*blocks, _ANALYSIS])


def _people(country: Country, typical_income: float) -> pd.DataFrame:
    random = stream(1, "demo", "survey", country.code)
    village = np.repeat(np.arange(_VILLAGES), _HOUSEHOLDS_EACH)
    is_urban = village % 3 == 0
    size = 1 + random.poisson(2.5, len(village))
    fortune = random.normal(0, 0.3, _VILLAGES)[village] + random.normal(0, 0.5, len(village))
    households = pd.DataFrame(
        {
            "household": np.arange(len(village)) + 1,
            "province": village // 20 + 1,
            "village": village + 1,
            "area": np.where(is_urban, "urban", "rural"),
            "weight": np.round(
                country.population / size.sum() * random.uniform(0.6, 1.4, _VILLAGES)[village], 1
            ),
            "income": np.round(
                typical_income * 1.4 * size**0.65 * np.exp(fortune + 0.4 * is_urban)
            ),
        }
    )
    people = households.loc[households.index.repeat(size)]
    is_child = (people.groupby("household").cumcount() >= 2).to_numpy()
    adult_age = 18 + 78 * random.beta(1.3, 2.2, len(people))
    age = np.where(is_child, random.uniform(0, 22, len(people)), adult_age)
    return people.assign(age=age.astype(int), sex=random.integers(1, 3, len(people)))
