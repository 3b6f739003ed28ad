"""Ordinary mistakes in a frontier's inputs are mended or warned of, and real extremes are not."""

import numpy as np
import pandas as pd
import pytest
from frontier_samples import PLACES, SOURCES, death_rates, frontier, mart, write_world
from pytest import approx
from sandbox import Sandbox

HULL, YEARS = 'solver = "hull"', list(range(2000, 2010))
UNLOGGED = '[{{ indicator = "{}", log = false }}]'
GROWTH = 1.03 ** np.arange(10)


def series(location=None, values=()):
    """Incomes that grow steadily, but for one place's first years."""
    table = pd.DataFrame(np.outer(PLACES["gdp"], GROWTH), PLACES.index, YEARS)
    if location:
        table.loc[location, YEARS[: len(values)]] = values
    return table.rename_axis(columns="year").stack().reset_index(name="value")


def one_value(column, location, value):
    return PLACES[column].mask(PLACES.index == location, value).reset_index()


INDICATORS = {
    "clean": series(),
    "zeros": series("PER", [0, 0, 0]),
    "negative": series("PER", [-5, -5, -5]),
    "currency": series("PER", 5000 * 12 * GROWTH[:3]),
    "war": series("PER", [14000, 5100]),
    "spreading": series("PER", [0, 0, 400, 800, 1500, 1100, 2000, 4000, 3000, 5000]),
    "thousands": one_value("gdp", "JPN", 25),
    "local": one_value("gdp", "BOL", 1_500_000),
    "typo": one_value("schooling", "THA", 400),
    "few": (PLACES["people"] / 1000).reset_index(),
}
LOGGED = (
    "clean",
    "zeros",
    "negative",
    "currency",
    "war",
    "spreading",
    "thousands",
    "local",
)


@pytest.fixture(scope="module")
def world(tmp_path_factory):
    project, blocks = write_world(Sandbox(tmp_path_factory.mktemp("guards"))), [SOURCES]
    for name, rows in INDICATORS.items():
        project.write(f"{name}.csv", rows)
        blocks.append(f'[indicators.{name}]\npath = "{name}.csv"')
    blocks += [frontier(name, HULL, inputs=f'"{name}"') for name in LOGGED]
    blocks += [
        frontier(f"raw_{name}", HULL, inputs=UNLOGGED.format(name)) for name in ("zeros", "typo")
    ]
    blocks += [frontier(name, HULL, f'population = "{name}"') for name in ("few", "people")]
    blocks += [
        f'[regression.{name}]\nfrontier = "clean"\ncovariates = "{name}"'
        for name in ("schooling", "typo")
    ]
    return project.build("\n".join(blocks), checks=False)


def warnings(project, subject):
    rows = project.query(f"FROM marts.data_notes WHERE is_warning AND subject = '{subject}'")
    return dict(
        zip(rows["kind"] + " " + rows["location"].fillna("").astype(str), rows["note"], strict=True)
    )


def perus_input(project, analysis):
    return mart(project, "frontier_inputs", analysis, "location").loc["PER", "value"]


@pytest.mark.parametrize(
    "subject", ["frontier.clean", "frontier.war", "frontier.people", "regression.schooling"]
)
def test_what_could_be_real_raises_no_warning(world, subject):
    assert not warnings(world, subject)


@pytest.mark.parametrize("name", ["zeros", "negative"])
def test_a_code_for_a_missing_year_is_left_out_of_the_mean(world, name):
    assert perus_input(world, name) == approx(5000 * GROWTH[3:].mean())
    [(key, note)] = warnings(world, f"frontier.{name}").items()
    assert key == "zero_in_series PER"
    assert "in 2000–2002. That cannot be logged" in note


@pytest.mark.parametrize(
    ("name", "mean"), [("raw_zeros", 500 * GROWTH[3:].sum()), ("spreading", 1780)]
)
def test_a_zero_that_could_be_real_is_averaged_in_with_a_warning(world, name, mean):
    assert perus_input(world, name) == approx(mean)
    assert "That was averaged in" in warnings(world, f"frontier.{name}")["zero_in_series PER"]


@pytest.mark.parametrize(
    ("subject", "key", "figure"),
    [
        ("frontier.currency", "break_in_series PER", "from 63,654 in 2002 to 5,463.635 in 2003"),
        ("frontier.thousands", "income_outlier JPN", "it is 25, while places with a similar"),
        ("frontier.thousands", "income_outlier JPN", "It sets a frontier"),
        ("frontier.local", "income_outlier BOL", "it is 1,500,000"),
        ("frontier.raw_typo", "income_outlier THA", "it is 400"),
        ("frontier.few", "population_in_thousands ", "JPN 100,000"),
        ("regression.typo", "covariate_outlier THA", "400, while the other places have from 2 to"),
    ],
)
def test_a_value_in_another_unit_is_named_and_no_other(world, subject, key, figure):
    found = warnings(world, subject)
    assert list(found) == [key]
    assert figure in found[key]


@pytest.mark.parametrize("has_indicator", [True, False])
def test_a_nation_among_its_provinces_is_found_by_its_population(project, has_indicator):
    rows = death_rates().query("location in ('VNM', 'PER', 'THA')")
    rows = rows.assign(population=1e5, deaths=rows["death_rate"] * 1e5).drop(columns="death_rate")
    total = rows.groupby(["year", "sex", "age"])[["deaths", "population"]].sum().reset_index()
    names = {"VNM": "Upland", "PER": "Lowland", "THA": "Coast"}
    project.write("rates.csv", pd.concat([rows.replace(names), total.assign(location="Aldmere")]))
    places = pd.DataFrame({"location": [*names.values(), "Aldmere"]})
    project.write("gdp.csv", places.assign(gdp=[1000, 2000, 3000, 2000]))
    project.write("people.csv", places.assign(people=[2200, 2200, 2200, 6600]))
    project.build(
        '[life_tables.own]\npath = "rates.csv"\n[indicators.gdp]\npath = "gdp.csv"\n'
        '[indicators.people]\npath = "people.csv"\n'
        + frontier("main", HULL, *['population = "people"'] * has_indicator),
        checks=False,
    )
    found = warnings(project, "frontier.main")
    assert "is the sum of theirs" in found["total_among_parts Aldmere"]
    assert ("population_in_thousands " in found) == has_indicator
