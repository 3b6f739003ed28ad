"""The analysis that docs/architecture.md adds, run as it is printed."""

import tomllib
from functools import partial
from importlib import import_module

import pandas as pd
from manual import Page
from pytest import approx
from samples import LIFE_TABLES, own_life_tables, people
from sandbox import CHECKOUT

from lifeyears.assets import sources
from lifeyears.assets.engine.building import build
from lifeyears.assets.engine.store import Store
from lifeyears.project.folders import Folders
from lifeyears.project.model import Project

IMPORTED = (
    "project.block project.microdata project.survey contracts.table readers.surveys.dimensions "
    "models.surveys.unit_totals models.surveys.replicates models.surveys.age_profile "
    "models.life_tables.nearest assets.engine.step"
)
BLOCK = """
[working.main]
life_tables = "own"
location = "BOL"
year = 2010
files = { people = "people.csv" }
psu = "village"
age = "age"
sex = { column = "sex", male = 1, female = 2 }
weight = "weight"
works = "age BETWEEN 20 AND 59"
"""


def test_the_example_gives_the_years_lived_between_twenty_and_sixty(project):
    names = {"partial": partial}
    for module in IMPORTED.split():
        names |= vars(import_module(f"lifeyears.{module}"))
    [code] = Page(CHECKOUT / "docs/architecture.md").blocks("python")
    exec(code, names)
    block = names["Working"]

    class Extended(Project):
        working: dict[str, block]

    project.write("rates.csv", own_life_tables({"BOL": 1}))
    project.write("people.csv", people())
    keys = tomllib.loads(LIFE_TABLES + BLOCK)
    loaded = Extended.model_validate(keys, context={"folder": project.folder})
    tables, working = steps = [*sources.steps(loaded), *names["steps"](loaded)]
    store = Store(Folders(project.folder), steps)
    for step in steps:
        build(step, store)
    life, found = (pd.read_parquet(store.file(step, step.makes[0])) for step in (tables, working))
    lived = life.query("20 <= age_start < 60").groupby("sex")["person_years"].sum() / 100_000
    at_birth = found.query("age_start == 0").set_index("sex")["estimate"]
    assert at_birth.to_dict() == approx(lived.to_dict())
