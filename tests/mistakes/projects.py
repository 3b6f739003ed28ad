"""A small clean project for each analysis, with the files in which mistakes are made."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from mistakes.ordinary import File
from samples import ABRIDGED, LIFE_TABLES, gompertz_rates, own_life_tables

BANDS = {"16-24": 20, "25-34": 30, "35-44": 40, "45-54": 50, "55-64": 60, "65-74": 70, "75+": 82}
WORLD = pd.DataFrame(
    [
        ("NPL", 900, 2.6e7, 3.6, 31.0),
        ("KEN", 1500, 4.1e7, 3.9, 38.0),
        ("BOL", 2900, 1.0e7, 3.0, 12.0),
        ("VNM", 3800, 8.7e7, 1.9, 9.0),
        ("PER", 7000, 2.9e7, 2.0, 6.5),
        ("POL", 17000, 3.8e7, 1.4, 0.6),
        ("JPN", 33000, 1.3e8, 0.8, 0.4),
    ],
    columns=["location", "gdp", "people", "level", "headcount"],
).set_index("location")


@dataclass(frozen=True)
class Clean:
    text: str
    files: dict[str, File]
    others: dict[str, pd.DataFrame] = field(default_factory=dict)
    """Files whose mistakes another project tries."""


def table(level, ages=ABRIDGED):
    """Every column of a life table with a constant hazard in each band, and counts behind it."""
    rate, widths = gompertz_rates(ages, level), np.diff(ages, append=np.inf)
    rate[[0, -1]] *= 2, 1.4
    risk = 1 - np.exp(-rate * widths)
    alive = 1e5 * np.cumprod([1, *(1 - risk[:-1])])
    lived = alive * risk / rate
    people = lived * np.exp(-0.015 * ages) / 4
    return pd.DataFrame(
        {
            "age": ages.astype(int),
            "death_rate": rate.round(6),
            "death_probability": risk.round(6),
            "survivors": alive.round(),
            "person_years": lived.round(),
            "life_expectancy": (lived[::-1].cumsum()[::-1] / alive).round(2),
            "deaths": (people * rate).round(),
            "population": people.round(),
        }
    )


def life_tables(*columns, ages=ABRIDGED):
    rows = pd.concat(
        table(level * excess * trend, ages).assign(location=place, year=year, sex=sex)
        for place, level in (("BOL", 2.5), ("JPN", 0.8))
        for year, trend in ((2009, 1.02), (2010, 1))
        for sex, excess in (("female", 1), ("male", 1.4))
    )
    rows = rows[["location", "year", "sex", "age", *columns]].reset_index(drop=True)
    return Clean(LIFE_TABLES, {"rates.csv": File(rows, columns, "location")})


def series(name, first_values, growth, years):
    rows = [
        (place, year, round(value * growth ** (year - years[0]), 3))
        for place, value in first_values.items()
        for year in years
    ]
    part = "location" if len(first_values) > 1 else None
    return File(pd.DataFrame(rows, columns=["location", "year", name]), (name,), part)


def indicators(*names):
    return "".join(f'[indicators.{name}]\npath = "{name}.csv"\n' for name in names)


def frontier():
    text = """
[frontier.main]
life_tables = "own"
inputs = ["gdp"]
years = [2010]
population = "people"
"""
    files = {
        "gdp.csv": series("gdp", WORLD["gdp"], 1.03, range(2000, 2011)),
        "people.csv": series("people", WORLD["people"], 1.01, range(2008, 2011)),
    }
    others = {"rates.csv": own_life_tables(WORLD["level"])}
    return Clean(LIFE_TABLES + indicators("gdp", "people") + text, files, others)


def households(count=500):
    random = np.random.default_rng(1)
    sizes = random.integers(1, 7, count)
    home = np.repeat(np.arange(count), sizes)
    age = np.floor(random.triangular(0, 0, 100, len(home))).clip(max=92)
    quality = 1.02 - 0.003 * age + 0.02 * (home % 3) - random.exponential(0.1, len(home))
    return pd.DataFrame(
        {
            "household": home + 1,
            "village": home % 25 + 1,
            "age": age.astype(int),
            "sex": random.integers(1, 3, len(home)),
            "weight": random.integers(200, 900, count)[home],
            "income": (random.lognormal(5.8, 0.7, count) * sizes**0.6).round(2)[home],
            "line": np.where(home % 25 < 10, 120, 160),
            "tier": home % 3 + 1,
            "score": quality.clip(-0.2, 1).round(3),
        }
    )


def survey():
    text = """
[prices]
cpi = "cpi"
ppp = "ppp"

[surveys.home]
location = "BOL"
year = 2010
files = { people = "people.csv" }
household = "household"
age = "age"
sex = { column = "sex", male = 1, female = 2 }
weight = "weight"
psu = "village"
welfare = { value = "income", per = "household", period = "month" }
national_line = "line"

[pfle.main]
life_tables = "own"
lines = ["national", "1.25@2005"]
"""
    people = households().drop(columns=["tier", "score"])
    files = {
        "people.csv": File(people, ("weight", "income", "line"), "village", "household"),
        "cpi.csv": series("cpi", {"BOL": 70}, 1.05, range(2003, 2012)),
        "ppp.csv": series("ppp", {"BOL": 2.2}, 1.03, range(2003, 2012)),
    }
    others = {"rates.csv": own_life_tables({"BOL": 2.5})}
    return Clean(LIFE_TABLES + indicators("cpi", "ppp") + text, files, others)


def headcounts():
    text = """
[pfle.main]
life_tables = "own"
headcounts = { "2.15@2017" = "headcount" }
population = "people"
"""
    files = {
        "headcount.csv": series("headcount", WORLD["headcount"], 0.96, range(2009, 2011)),
        "people.csv": series("people", WORLD["people"], 1.01, range(2009, 2011)),
    }
    others = {"rates.csv": own_life_tables(WORLD["level"])}
    return Clean(LIFE_TABLES + indicators("headcount", "people") + text, files, others)


def prevalence():
    text = """
[surveys.home]
location = "BOL"
year = 2010
prevalence = { national = "poor.csv" }

[pfle.main]
life_tables = "own"
"""
    rows = pd.DataFrame(
        {"sex": sex, "age": age, "prevalence": round(level - age / 400, 3), "standard_error": error}
        for sex, level, error in (("female", 0.46, 0.016), ("male", 0.43, 0.018))
        for age in range(0, 90, 10)
    )
    files = {"poor.csv": File(rows, ("prevalence", "standard_error"))}
    return Clean(LIFE_TABLES + text, files, {"rates.csv": own_life_tables({"BOL": 2.5})})


def groups():
    rows = pd.concat(
        table(level * excess).assign(tier=tier, sex=sex, ill=level * excess)
        for tier, level in ((1, 1.5), (2, 1.2), (3, 0.9))
        for sex, excess in (("female", 1), ("male", 1.4))
    ).reset_index(drop=True)
    share = (0.04 + 0.4 * (rows["age"] / 85) ** 2) * rows["ill"] ** 0.5
    return rows.assign(
        prevalence=share.round(3),
        sample_size=300 + rows["population"] // 400,
        hrql=(1 - 0.6 * share).round(3),
        hrql_se=(0.004 + share / 30).round(4),
    )


def hale_text(*columns, more=""):
    named = ", ".join(f'{each} = "{each}"' for each in ("age", *columns))
    order = "order = { tier = [1, 2, 3] }" * ("population" in columns)
    return f"""
[hale.main]
path = "groups.csv"
groups = ["tier"]
by = ["sex"]
columns = {{ {named} }}
{order}
{more}
"""


def hale(*columns):
    file = File(groups()[["tier", "sex", "age", *columns]], columns, "tier")
    return Clean(hale_text(*columns), {"groups.csv": file})


def hale_joined():
    text = """
[hale.main]
files = { d = "deaths.csv", p = "people.csv" }
from = "d JOIN p USING (tier, sex, age)"
groups = ["tier"]
by = ["sex"]
columns = { age = "age", deaths = "deaths", population = "population" }
"""
    rows = groups()
    files = {
        name: File(rows[["tier", "sex", "age", column]], (column,), "tier")
        for name, column in (("deaths.csv", "deaths"), ("people.csv", "population"))
    }
    return Clean(text, files)


def hale_of_life_tables():
    text = """
[hrql.limited]
table = "limited.csv"

[hale.main]
life_tables = "own"
hrql = "limited"
"""
    rows = pd.DataFrame(
        {
            "year": 2010,
            "sex": sex,
            "age": band,
            "prevalence": round(level * (0.05 + (age / 110) ** 2), 3),
            "se": 0.004 + age / 5000,
        }
        for sex, level in (("female", 1), ("male", 0.9))
        for band, age in BANDS.items()
    )
    files = {"limited.csv": File(rows, ("prevalence", "se"))}
    return Clean(LIFE_TABLES + text, files, {"rates.csv": own_life_tables({"BOL": 2.5})})


def with_model(block, name, file):
    columns = ("death_rate", "population")
    text = f"[hrql.model]\n{block}" + hale_text(*columns, more='hrql = "model"')
    return Clean(text, {name: file}, {"groups.csv": groups()[["tier", "sex", "age", *columns]]})


def hrql_survey():
    block = """
files = { people = "people.csv" }
score = "score"
age = "age"
weight = "weight"
psu = "village"
groups = ["tier"]
"""
    people = households().drop(columns=["income", "line", "sex"])
    return with_model(
        block, "people.csv", File(people, ("weight", "score"), "village", "household")
    )


def hrql_coefficients():
    terms = {"constant": 0.9, "tier=2": 0.02, "tier=3": 0.04}
    terms |= {f"age={age}": round(0.045 - 0.003 * age, 3) for age in range(20, 85, 5)}
    rows = pd.DataFrame({"term": terms.keys(), "coefficient": terms.values()})
    rows["standard_error"] = np.linspace(0.004, 0.012, len(rows)).round(4)
    block = 'coefficients = "terms.csv"\nreference = { tier = 1, age = 15 }\n'
    return with_model(block, "terms.csv", File(rows, ("coefficient", "standard_error")))


CLEAN = {
    "rates": life_tables("death_rate"),
    "single years": life_tables("death_rate", ages=np.arange(101.0)),
    "probabilities": life_tables("death_probability"),
    "counts": life_tables("deaths", "population"),
    "survivors": life_tables("survivors", "person_years"),
    "printed": life_tables("death_probability", "survivors", "life_expectancy"),
    "frontier": frontier(),
    "survey": survey(),
    "headcounts": headcounts(),
    "prevalence": prevalence(),
    "hale counts": hale("deaths", "population", "prevalence", "sample_size"),
    "hale rates": hale("death_rate", "population", "hrql", "hrql_se"),
    "hale probabilities": hale("death_probability"),
    "hale joined": hale_joined(),
    "hale of tables": hale_of_life_tables(),
    "hrql survey": hrql_survey(),
    "hrql coefficients": hrql_coefficients(),
}
