"""The demo's household surveys: stratified samples of villages, in which poverty clusters."""

from pathlib import Path

import numpy as np
import pandas as pd

from lifeyears.demo.world import AGES, Country, countries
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
welfare = {{ value = "income", per = "household", period = "month", kind = "income" }}
national_line = {line}
healthy = "limited = 0"
groups = {{ area = "area" }}
"""
_REPLICATES = 'replicate_weights = { columns = "jackknife*", method = "jackknife" }\n'
_ANALYSIS = """\
[life_tables.bounded]
path = "synthetic/bounded_life_tables.csv"
intervals = true

[indicators.headcount]
path = "synthetic/headcounts.csv"

[prices]
cpi = "cpi"
ppp = "ppp"

[pfle.main]
life_tables = ["who", "bounded"]
lines = ["national", "3.65@2017"]
headcounts = {{ "3.65@2017" = "headcount" }}
counterfactuals = {{ mortality_of = "{richest}", poverty_of = "{least_poor}" }}
population = "population"
compare_with = ["gdp"]
"""
_VILLAGES, _HOUSEHOLDS_EACH = 120, 10
_IN_A_PROVINCE = 20
_SURVEYED = slice(1, 18, 4)
_MONTHLY_SHARE = 0.18


def write(folder: Path) -> str:
    blocks: list[str] = []
    for country in countries()[_SURVEYED]:
        name, typical_income = country.name.lower(), country.income(2020) * _MONTHLY_SHARE
        people = _with_health(_people(country, typical_income), country)
        line = round(200 + 0.35 * typical_income)
        block = _SURVEY.format(name=name, code=country.code, line=line)
        if len(blocks) == 1:
            people, block = _with_jackknife(people), block + _REPLICATES
        people.to_csv(folder / f"{name}.csv", index=False)
        blocks.append(block)
    _bounded_life_tables().to_csv(folder / "bounded_life_tables.csv", index=False)
    _headcounts().to_csv(folder / "headcounts.csv", index=False)
    return "\n".join([*blocks, _ANALYSIS.format(richest=countries()[-1].code, least_poor=name)])


def _bounded_life_tables() -> pd.DataFrame:
    """A second opinion on mortality in 2020, with 95% bounds that are wider in poorer countries."""
    parts = []
    for country in [*countries()[_SURVEYED], countries()[-1]]:
        level = stream(1, "demo", "bounded", country.code).lognormal(0, 0.06)
        spread = 1 + 4 / country.income(2020) ** 0.45
        for sex in ("female", "male"):
            rate = level * country.death_rates(2020, sex)
            labels = {"location": country.code, "year": 2020, "sex": sex, "age": AGES.astype(int)}
            rates = {"death_rate": rate, "lower": rate / spread, "upper": rate * spread}
            parts.append(pd.DataFrame(labels | rates))
    return pd.concat(parts).round(8)


def _headcounts() -> pd.DataFrame:
    """Every country's share below $3.65, in percent, as a statistical office would publish it."""
    line = 3.65 * 4 * 1.01**7 * 1.03**3 * 365 / 12
    rows = []
    for country in countries():
        people = _people(country, country.income(2020) * _MONTHLY_SHARE)
        is_poor = people["income"] / people.groupby("household")["age"].transform("size") < line
        rows.append((country.code, 2020, 100 * np.average(is_poor, weights=people["weight"])))
    return pd.DataFrame(rows, columns=["location", "year", "headcount"]).round(1)


def _people(country: Country, typical_income: float) -> pd.DataFrame:
    random = stream(1, "demo", "survey", country.code)
    village = np.repeat(np.arange(_VILLAGES), _HOUSEHOLDS_EACH)
    is_urban = village % 3 == 0
    size = 1 + random.poisson(2.5, len(village))
    fortune = random.normal(0, 0.3, _VILLAGES)[village] + random.normal(0, 0.5, len(village))
    households = pd.DataFrame(
        {
            "household": np.arange(len(village)) + 1,
            "province": village // _IN_A_PROVINCE + 1,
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


def _with_health(people: pd.DataFrame, country: Country) -> pd.DataFrame:
    """Adults say whether ill health limits them. It does so more with age, and with less income."""
    per_head = people["income"] / people.groupby("household")["age"].transform("size")
    odds = np.exp(0.045 * people["age"] - 3.4) * (per_head / per_head.median()) ** -0.7
    chance = stream(1, "demo", "health", country.code).random(len(people))
    limited = (chance < odds / (1 + odds)).astype("Int64")
    return people.assign(limited=limited.where(people["age"] >= 16))


def _with_jackknife(people: pd.DataFrame) -> pd.DataFrame:
    """Replicate weights, each of which leaves out one village of every province."""
    kept = people["weight"] * _IN_A_PROVINCE / (_IN_A_PROVINCE - 1)
    group = people["village"] % _IN_A_PROVINCE
    columns = {f"jackknife{n + 1}": kept.round(1) * (group != n) for n in range(_IN_A_PROVINCE)}
    return people.assign(**columns)
