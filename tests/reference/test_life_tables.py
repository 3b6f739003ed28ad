"""Lifespan variation and intervals against other tools, and the warnings that real files raise."""

import pandas as pd
import pytest
from pytest import approx
from sandbox import EXPECTED, REFERENCE_DATA, needs_reference_data

pytestmark = needs_reference_data

KEY = ["source", "location", "year", "sex", "age_start"]


def test_lifespan_variation_is_that_of_lifeineq_and_only_real_oddities_are_warned_of(project):
    project.build(
        f"[life_tables.who]\npath = '{REFERENCE_DATA / 'who/athena'}'\nyears = [2012, 2013]\n"
        f"[life_tables.hmd]\npath = '{REFERENCE_DATA / 'hmd'}'"
    )
    expected = pd.read_csv(EXPECTED / "lifespan_variation.csv").set_index(KEY)
    found = project.query("FROM marts.lifespan_variation").set_index(KEY)
    found = found.loc[expected.index, expected.columns]
    assert found.to_numpy() == approx(expected.to_numpy(), abs=1e-5, nan_ok=True)
    warned = project.query("SELECT kind, location FROM marts.data_notes WHERE is_warning")
    assert dict(warned.to_numpy()) == {"men_outlive_women": "TON", "jump_between_years": "SYR"}


@pytest.mark.parametrize("keys", ["", "open_age = 85"])
def test_intervals_from_counts_are_those_of_phe(project, keys):
    phe = pd.read_csv(REFERENCE_DATA / "peers/phe_life_expectancy.csv")
    project.write("counts.csv", phe.iloc[:, :3].set_axis(["age", "population", "deaths"], axis=1))
    found = project.build(
        'draws = 10000\n[life_tables.phe]\npath = "counts.csv"\nlocation = "Example"\n'
        f'year = 2015\nsex = "both"\nintervals = true\n{keys}',
        checks=False,
    ).query("FROM marts.life_tables ORDER BY age_start")
    phe = phe[: len(found)]
    width = found["life_expectancy_upper"] - found["life_expectancy_lower"]
    assert width.to_numpy() == approx(phe["uppercl"] - phe["lowercl"], rel=0.07)
    assert found["life_expectancy_lower"].to_numpy() == approx(phe["lowercl"], abs=0.08)
    assert found["life_expectancy_upper"].to_numpy() == approx(phe["uppercl"], abs=0.08)
