"""The keys `open_age`, `abridge` and `intervals`, and a provider's faulty table."""

import numpy as np
import pandas as pd
import pytest
from published import Staged, packed, serving, un_life_tables
from pytest import approx
from samples import LIFE_TABLES, own_life_tables

from lifeyears.models.drawn import Sampling
from lifeyears.models.life_tables.staged import staged_table
from lifeyears.notes import Notes

SINGLE = own_life_tables({"BOL": 1.5}, ages=np.arange(100.0))
RATE = SINGLE["death_rate"]
RISK = (RATE / (1 + RATE / 2)).mask(SINGLE["age"] == 99, 1)
UNCERTAIN = {
    "counts": SINGLE.drop(columns="death_rate").assign(deaths=5000 * RATE, population=5000),
    "rates": SINGLE.assign(lower=0.8 * RATE, upper=1.1 * RATE),
    "risks": SINGLE.drop(columns="death_rate").assign(qx=RISK, lower=RISK**1.05, upper=RISK**0.97),
    "draws": pd.concat(SINGLE.assign(draw=n, death_rate=RATE * (1 + n / 20)) for n in range(5)),
}


def staged(project, rows, keys=""):
    project.write("rates.csv", rows)
    return Staged(project, f'path = "rates.csv"\n{keys}').rows


@pytest.mark.parametrize(
    ("keys", "ages"),
    [
        ("open_age = 85", range(86)),
        ("abridge = true", [0, 1, *range(5, 100, 5)]),
        ("abridge = true\nopen_age = 12", [0, 1, 5, 10, 12]),
    ],
)
def test_other_bands_keep_life_expectancy_and_survivors_at_the_ages_that_remain(
    project, keys, ages
):
    whole, fewer = staged(project, SINGLE), staged(project, SINGLE, keys)
    assert fewer["age_start"].tolist() == list(ages) * 3
    kept = whole[whole["age_start"].isin(ages)]
    for column in ("life_expectancy", "survivors"):
        assert fewer[column].to_numpy() == approx(kept[column].to_numpy(), abs=1e-8)


@pytest.mark.parametrize("kind", UNCERTAIN)
def test_uncertainty_survives_other_bands(project, kind):
    def interval(keys):
        rows = staged(project, UNCERTAIN[kind], keys).query("sex == 'male'")
        found = staged_table(rows, Sampling(4000, 1), Notes()).life_expectancy.summary()
        return [found[side][0] - found["estimate"][0] for side in ("lower", "upper")]

    allowed = 0.1 if kind == "counts" else 0.01
    assert interval("abridge = true\nopen_age = 85") == approx(interval(""), rel=allowed)


@pytest.mark.parametrize(("age", "nearest"), [(87, 85), (120, 85), (3, 1)])
def test_an_open_age_at_which_no_band_starts_is_refused(project, age, nearest):
    project.write("rates.csv", own_life_tables({"BOL": 1}))
    assert f"Try open_age = {nearest}." in project.refusal(f"{LIFE_TABLES}open_age = {age}")


def test_intervals_are_the_percentiles_of_the_draws_for_each_sex_and_both(project):
    flat = own_life_tables({"BOL": 1})
    rows = pd.concat(flat.assign(draw=n, death_rate=1 / (40 + n)) for n in range(41))
    project.write("rates.csv", pd.concat([rows, own_life_tables({"PER": 1})]))
    tables = project.build(f"draws = 41\n{LIFE_TABLES}intervals = true").query(
        "SELECT location, life_expectancy_lower, life_expectancy_upper FROM marts.life_tables"
    )
    bounds = tables.set_index("location")
    assert bounds.loc["BOL"].to_numpy() == approx(np.tile([41, 79], (57, 1)), rel=1e-3)
    assert bounds.loc["PER"].isna().all(axis=None)


def test_intervals_need_the_key_and_something_to_draw(project):
    filled = "SELECT count(life_expectancy_lower) FROM marts.life_tables"
    project.write("rates.csv", UNCERTAIN["counts"])
    assert project.build(LIFE_TABLES, checks=False).value(filled) == 0
    project.write("rates.csv", SINGLE)
    assert project.build(f"{LIFE_TABLES}intervals = true", checks=False).value(filled) == 0
    assert "`intervals` needs draws" in project.notes()


def test_a_providers_impossible_table_is_left_out(project):
    rows = un_life_tables().reset_index(drop=True)
    rows.loc[3, "mx"] = -1
    with serving() as server:
        server.routes["/WPP2024_Life_Table_Abridged_Medium_1950-2023.csv.gz"] = packed(rows)
        found = Staged(project, f'provider = "wpp"\nurl = "{server.url}"')
    assert found.at_birth["JPN"].index.tolist() == [(2019, "female")]
    assert len(found.at_birth["NGA"]) == 3
    assert "JPN, 2019, male, age 10: death_rate is negative. That table was left out" in found.notes
