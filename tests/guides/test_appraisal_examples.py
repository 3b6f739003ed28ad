"""The appraisal and the shortfall in the health economist's guide, run as they are printed."""

from itertools import product
from math import exp

import pandas as pd
from manual import Page
from pytest import approx

GUIDE = Page("docs/guides/health-economist.md")
HALE = """
[hale.england]
path = "groups.csv"
groups = ["Region", "Quintile"]
columns = { age = "Age", population = "Population", deaths = "Deaths" }
"""


def block(language, words):
    [found] = (each for each in GUIDE.blocks(language) if words in each)
    return found


def test_screening_adds_more_health_and_the_clinics_rank_first(project):
    """Nobody dies before 60, and then each quintile lives three times its number of years."""
    rows = [
        (region, quintile, age, 2500, 2500 / (3 * quintile) if age else 0)
        for region, quintile, age in product(["North", "South"], range(1, 6), [0, 60])
    ]
    header = ["Region", "Quintile", "Age", "Population", "Deaths"]
    project.write("groups.csv", pd.DataFrame(rows, columns=header))
    project.write("policies.csv", block("csv", "smokers"))
    project.build(HALE + block("toml", "[appraisal.budget]"), checks=False)
    found = project.query(block("sql", "appraisal_welfare"))
    assert found["policy"].tolist() == ["clinics", "screening", "baseline"]
    assert found["net_benefit"].tolist() == approx([8500 * 0.08, 30_000 * 0.025, 0])
    assert (
        0
        < project.value(
            "SELECT max(atkinson_switch) FROM marts.appraisal_comparisons WHERE policy = 'clinics'"
        )
        < 10.95
    )


def test_the_shortfall_is_the_one_that_the_guide_states(project):
    project.write("norms.csv", block("csv", "female,60"))
    row = project.build(block("toml", "[shortfall.trial]"), checks=False).query(
        "FROM marts.shortfall"
    )
    [(qale, proportional, weight)] = row[["qale", "proportional", "severity_weight"]].to_numpy()
    # At a constant death rate, the discounted years lived are a geometric series.
    women, men = ((1 - exp(-rate)) / rate / (1 - exp(-rate) / 1.035) for rate in (0.04, 0.05))
    assert qale == approx(0.48 * 0.78 * women + 0.52 * 0.8 * men)
    text = " ".join(GUIDE.text.split())
    assert f"expect {qale:.2f} QALYs. The patients lose {proportional:.0%}" in text
    assert f"severity weight of {weight:g}." in text
