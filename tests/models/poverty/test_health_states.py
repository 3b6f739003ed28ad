"""Years by poverty and health. At a constant death rate of 0.02, each result is easy by hand."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from samples import LIFE_TABLES, SURVEY, own_life_tables, people

PROJECT = f"""draws = 30
{LIFE_TABLES}{SURVEY}healthy = "well"
[pfle.main]
life_tables = "own"
"""
STATES = ["healthy_not_poor", "unhealthy_not_poor", "healthy_poor", "unhealthy_poor"]
TO_20, TO_40 = (50 * (1 - np.exp(-0.02 * age)) for age in (20, 40))


@pytest.fixture
def project(project):
    rates = own_life_tables({"BOL": 1}, ages=np.arange(0.0, 91))
    project.write("rates.csv", rates.assign(death_rate=0.02))
    return project


def build(project, cells, sexes=(1, 2)):
    """Each cell is an age, an income, an answer and a weight."""
    rows = pd.DataFrame(cells, columns=["age", "income", "well", "weight"])
    rows = pd.concat([rows.assign(sex=sex) for sex in sexes], ignore_index=True)
    project.write("people.csv", rows.assign(household=rows.index, village=rows.index, stratum=1))
    return project.build(PROJECT, checks=False)


def at_birth(project, column="estimate"):
    rows = project.query("FROM marts.pfle_health WHERE age_start = 0 AND sex = 'female'")
    return rows.set_index("state").loc[STATES, column].to_numpy()


def test_the_silent_keep_their_poverty_and_children_take_the_youngest_adults_health(project):
    children = [(3, 100, None, 1), (3, 900, None, 1)]
    young = [(22, 900, 1, 6), (22, 100, 1, 1), (22, 100, 0, 1), (22, 100, None, 2)]
    old = [(42, 900, 1, 3), (42, 900, 0, 1), (42, 100, 0, 4)]
    build(project, children + young + old)
    years = np.array([TO_20, TO_40 - TO_20, 50 - TO_40])
    shares = [[0.5, 0, 0.25, 0.25], [0.6, 0, 0.2, 0.2], [0.375, 0.125, 0, 0.5]]
    assert at_birth(project) == approx(years @ shares, abs=0.01)
    independent = [
        [(1 - p) * h, (1 - p) * (1 - h), p * h, p * (1 - h)]
        for p, h in ((0.5, 0.75), (0.4, 0.8), (0.5, 0.375))
    ]
    assert at_birth(project, "if_independent") == approx(years @ independent, abs=0.01)
    assert "`healthy` has no answer for 6 people of 18" in project.notes()
    assert not project.value(
        "SELECT bool_or(is_warning) FROM marts.data_notes WHERE kind LIKE 'h%'"
    )


def test_a_side_without_answers_takes_the_others_and_silent_adults_get_a_warning(project):
    build(project, [(0, 900, 1, 3), (0, 900, 0, 1), (0, 100, None, 4), (70, 900, None, 1)])
    assert at_birth(project, "excess") == approx(0, abs=1e-9)
    assert at_birth(project)[[0, 2]].sum() == approx(0.75 * 50, abs=0.01)
    assert "which borrow the other side's health" in project.notes()
    warnings = project.query("FROM marts.data_notes WHERE is_warning AND kind = 'health_not_asked'")
    assert warnings["note"].str.contains("bands from age 70").tolist() == [True, True]


def test_a_sex_without_answers_has_no_rows_and_no_answer_at_all_is_refused(project):
    project.write("people.csv", people().assign(well=1))
    project.build(PROJECT.replace('"well"', '"if(sex = 2, well, NULL)"'), checks=False)
    assert project.value("SELECT string_agg(DISTINCT sex) FROM marts.pfle_health") == "female"
    assert "missing for everybody" in project.refusal(PROJECT.replace('"well"', '"NULL"'))
    assert "neither true nor false" in project.refusal(PROJECT.replace('"well"', '"well + 2"'))
    table = '[surveys.a]\nlocation = "BOL"\nyear = 2010\nprevalence = "a.csv"\nhealthy = "well"'
    assert "`prevalence` replaces microdata. Remove it, or `healthy`" in project.refusal(table)


def test_health_moves_no_other_number_and_shares_pfles_replicates(project):
    project.write("people.csv", people().assign(well=1))
    block, rows = PROJECT + 'lines = ["national", "60%median"]', "FROM marts.pfle ORDER BY ALL"
    without = project.build(block.replace('healthy = "well"', ""), checks=False).query(rows)
    assert project.build(block).query(rows).equals(without)
    apart = project.value(
        """SELECT max(abs(health.lower - pfle.lower)) FROM marts.pfle_health AS health
           JOIN marts.pfle USING (poverty_line, sex, age_start) WHERE state = 'healthy_not_poor'"""
    )
    assert apart < 1e-9
