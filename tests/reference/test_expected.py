"""examples/reference, through the whole pipeline, against answers computed apart from it."""

import re

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from sandbox import EXPECTED, REFERENCE_DATA


def beside(expected, found, key):
    both = expected.merge(found, on=key, how="left", suffixes=("_expected", ""), validate="1:1")
    assert len(both) == len(expected) > 0
    return both


def test_realization_of_the_papers_167_countries(reference):
    found = reference.query("FROM marts.realization WHERE analysis = 'paper' AND sex = 'both'")
    both = beside(
        pd.read_csv(EXPECTED / "rcply_who_2000.csv"), found, ["location", "measure", "statistic"]
    )
    assert found["location"].nunique() == 167
    assert both["estimate"].to_numpy() == approx(both["expected"].to_numpy(), abs=1e-3, nan_ok=True)


def test_poverty_prevalence(reference):
    found = reference.query("SELECT *, poverty_line AS line FROM marts.poverty_prevalence")
    both = beside(
        pd.read_csv(EXPECTED / "poverty_prevalence.csv"),
        found,
        ["survey", "line", "sex", "age_start"],
    )
    assert both["estimate"].to_numpy() == approx(both["prevalence"].to_numpy(), abs=1e-5)


def test_poverty_free_life_expectancy(reference):
    found = reference.query(
        """SELECT *, poverty_line AS line FROM marts.pfle
           WHERE analysis = 'main' AND source = 'who' AND basis = 'microdata' AND age_start = 0"""
    )
    both = beside(pd.read_csv(EXPECTED / "pfle_who_2013.csv"), found, ["survey", "line", "sex"])
    assert both["estimate"].to_numpy() == approx(both["pfle"].to_numpy(), abs=0.005)
    assert both["life_expectancy"].to_numpy() == approx(
        both["life_expectancy_expected"].to_numpy(), abs=0.005
    )
    assert both["standard_error"].to_numpy() == approx(
        both["standard_error_expected"].to_numpy(), rel=0.1
    )


@pytest.mark.parametrize(
    ("survey", "line", "percent"),
    [
        ("bol_eh_2019", "national", 37.17),
        ("pry_ephc_2020", "national", 26.86),
        ("chl_casen_2020", "national", 10.81),
        ("esp_ecv_2013", "national", 20.38),
        ("mex_enigh_2010", "national", 49.12),
        ("arg_eph_2013", "1.90@2011", 2.30),
    ],
)
def test_survey_headcounts(reference, survey, line, percent):
    rows = f"FROM marts.poverty_headcount WHERE survey = '{survey}' AND poverty_line = '{line}'"
    assert reference.value(f"SELECT 100 * estimate {rows}") == approx(percent, abs=0.005)


def test_hale_inequality_under_both_conventions(reference):
    key = ["distribution", "convention"]
    expected = pd.read_csv(EXPECTED / "hale_inequality.csv").melt(key, var_name="measure")
    found = reference.query(
        """SELECT *, analysis AS convention FROM marts.hale_inequality
           WHERE analysis IN ('handbook', 'chiang')"""
    )
    both = beside(expected, found, [*key, "measure"])
    assert both["estimate"].to_numpy() == approx(both["value"].to_numpy(), abs=1e-5)


def test_the_handbooks_ten_baseline_values_lie_within_the_rounding_of_its_rates(reference, project):
    """The file prints rates under 1e-4 to three digits, which leaves HALE open by up to 3.5e-5."""
    rows = pd.read_csv(REFERENCE_DATA / "hale/england_regions.csv")
    rounding = np.where(rows["MORTALITY_RATE"] < 1e-4, 5e-8, 5e-10)
    text = (reference.folder / "lifeyears.toml").read_text(encoding="utf-8")
    block = re.sub(
        "path = .*", 'path = "rows.csv"', re.search(r"\[hale.handbook\](\n.+)+", text)[0]
    )

    def hale(sandbox):
        found = sandbox.query("FROM marts.hale WHERE analysis = 'handbook' AND age_start = 0")
        return beside(expected, found, ["subgroup"])["estimate"]

    def hale_with_rates_moved(direction):
        project.write(
            "rows.csv", rows.assign(MORTALITY_RATE=rows["MORTALITY_RATE"] + direction * rounding)
        )
        return hale(project.build(block, checks=False))

    expected = pd.read_csv(REFERENCE_DATA / "hale/england_regions_policy.csv")
    expected["subgroup"] = expected["REGION"] + " / " + expected["SES"]
    lowest, highest = hale_with_rates_moved(1), hale_with_rates_moved(-1)
    assert expected["BASELINE"].between(lowest, highest).all()
    assert hale(reference).between(lowest, highest).all()
    assert (highest - lowest).max() < 1e-4
