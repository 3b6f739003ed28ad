"""A survey's own replicate weights, against the formula worked through in plain NumPy."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from samples import LIFE_TABLES, SURVEY, own_life_tables, people
from surveying import surveyed

import lifeyears
from lifeyears.assets.engine.store import Store
from lifeyears.assets.graph import project_steps
from lifeyears.project.loading import load_project

ROWS = people()
_FACTORS = np.random.default_rng(2).uniform(0.2, 1.8, (25, 6))
_FACTORS[1, 0], _FACTORS[2, 1] = 0, -0.3
WEIGHTS = _FACTORS[ROWS["village"]] * ROWS[["weight"]].to_numpy()
ROWS = ROWS.join(pd.DataFrame(WEIGHTS).add_prefix("WEIGHT"))
IS_POOR = (ROWS["income"] < 450).to_numpy()


def block(keys='method = "brr"', columns='"weight*"'):
    return f"{SURVEY}replicate_weights = {{ columns = {columns}, {keys} }}\n"


def error(statistic, scale=1 / 6):
    deviations = [statistic(each) - statistic(ROWS["weight"].to_numpy()) for each in WEIGHTS.T]
    return approx(np.sqrt(np.sum(scale * np.square(deviations))), abs=1e-10)


@pytest.mark.parametrize(
    ("keys", "scale"),
    [
        ('method = "bootstrap"', 1 / 5),
        ('method = "fay"', 4 / 6),
        ('method = "fay", fay = 0.3', 1 / (6 * 0.49)),
        ('method = "jackknife"', 5 / 6),
        ('method = "successive_difference"', 4 / 6),
        ('method = "jackknife", scale = [1, 1, 2, 2, 3, 3]', np.array([1, 1, 2, 2, 3, 3])),
    ],
)
def test_each_method_has_its_own_scale(project, keys, scale):
    found = surveyed(project, block(keys), ROWS)
    assert found.headcount.standard_error == error(lambda w: np.average(IS_POOR, weights=w), scale)
    assert "from 6 replicate weights" in found.notes
    assert not found.warnings


def test_years_have_the_formulas_error_and_other_draws_read_no_file(project):
    project.write("rates.csv", own_life_tables({"BOL": 1}))
    project.write("people.csv", ROWS)
    whole = f'{LIFE_TABLES}{block()}groups = ["stratum"]\n[pfle.main]\nlife_tables = "own"\n'
    whole += 'lines = ["national", "60%median"]'
    project.build(f"draws = 4000\n{whole}", checks=False)
    project.write("lifeyears.toml", f"draws = 9\nseed = 7\n{whole}")
    loaded = load_project(project.folder)
    outdated = Store(loaded.folders, project_steps(loaded)).outdated()
    assert [kind for kind, name in outdated if name == "home"] == ["bootstrap"]
    table = project.query("FROM marts.life_tables WHERE sex = 'female' ORDER BY age_start")
    is_woman, band = (ROWS["sex"] == 2).to_numpy(), np.minimum(ROWS["age"] // 5, 16)

    def pfle(weight, is_poor=IS_POOR):
        poor = np.bincount(band, weight * is_woman * is_poor) / np.bincount(band, weight * is_woman)
        return table["person_years"] @ (1 - poor[np.minimum(table["age_start"] // 5, 16)]) / 1e5

    def below_the_median(weight):
        order = np.argsort(ROWS["income"].to_numpy(), kind="stable")
        middle = order[np.argmax(weight[order].cumsum() >= weight.sum() / 2)]
        return pfle(weight, ROWS["income"] < 0.6 * ROWS["income"][middle])

    rows = project.query("FROM marts.pfle WHERE sex = 'female' AND age_start = 0")
    relative, national = rows.sort_values("poverty_line").itertuples()
    assert (national.standard_error, relative.standard_error) == (
        error(pfle),
        error(below_the_median),
    )
    assert national.upper - national.lower == approx(3.92 * national.standard_error, rel=0.05)
    assert error(pfle) == project.value(
        """SELECT standard_error FROM marts.pfle_averages WHERE sex = 'female'
           AND poverty_line = 'national' AND dimension = 'all' AND measure = 'pfle'"""
    )
    assert error(
        lambda w: np.average(IS_POOR, weights=w * (ROWS["stratum"] == 3))
    ) == project.value(
        """SELECT standard_error FROM marts.poverty_measures
           WHERE poverty_line = 'national' AND subgroup = '3' AND measure = 'headcount'"""
    )


def test_wide_intervals_are_held_in_range_and_pass_the_marts_checks(project):
    project.write("rates.csv", own_life_tables({"BOL": 1}))
    project.write("people.csv", ROWS)
    survey = block('method = "brr", scale = 100') + 'healthy = "age % 3 > 0"\ngroups = ["stratum"]'
    project.build(f'draws = 50\n{LIFE_TABLES}{survey}\n[pfle.main]\nlife_tables = "own"')
    ends = "SELECT min(lower), max(upper / life_expectancy) FROM marts.pfle_health"
    assert project.query(ends).iloc[0].tolist() == [0, 1]
    assert project.value("SELECT min(excess_lower) FROM marts.pfle_health") < 0


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        (block(columns='"weight1"'), "two columns or more"),
        (block(columns='"*t1"'), '"*t1" matches WEIGHT1 in people.csv'),
        (block(columns='["weight1", "weight9"]'), 'names the column "weight9"'),
        (block('method = "brr", scale = [1, 2]'), "has 6 columns, and its `scale` lists 2"),
        (block('method = "brr", fay = 0.5'), '`fay` goes with method = "fay" alone'),
        (block('method = "fay", fay = 1'), "less than 1"),
        (
            block(columns='["weight1", "gaps", "words"]'),
            "is missing or no number in gaps and words",
        ),
    ],
)
def test_faulty_replicate_weights_are_refused(project, keys, message):
    first = ROWS.index == 0
    project.write("people.csv", ROWS.assign(gaps=ROWS["weight"].mask(first), words="x"))
    assert message in project.refusal(keys)


def test_somebody_who_is_not_counted_needs_no_replicate_weights(project):
    silent = {"household": 999, "village": 1, "stratum": 1, "age": 30, "sex": 1, "weight": 80}
    found = surveyed(project, block(), pd.concat([ROWS, pd.DataFrame([silent])]))
    assert found.headcount.standard_error == error(lambda w: np.average(IS_POOR, weights=w))


def test_multipliers_and_a_jackknifed_median_get_warnings(project):
    keys = block('method = "jackknife"', '["weight2 / weight", "weight3 / weight"]')
    found = surveyed(project, keys + 'published_headcount = { "60%median" = 20 }', ROWS)
    assert "They may be multipliers" in found.warnings["replicate_weights"]
    assert "does not suit a median" in found.warnings["replicate_weights"]


def test_the_python_interface_takes_them_in_a_data_frame():
    results = lifeyears.pfle(
        ROWS,
        life_tables=own_life_tables({"BOL": 1}),
        location="BOL",
        year=2010,
        age="age",
        sex={"column": "sex", "male": 1, "female": 2},
        weight="weight",
        poor="income < 450",
        healthy="income >= 450",
        replicate_weights={"columns": "weight?", "method": "brr"},
        draws=5,
    )
    [found] = results["poverty_headcount"]["standard_error"]
    assert found == error(lambda weight: np.average(IS_POOR, weights=weight))
    rows = results["pfle_health"].query("state == 'healthy_not_poor'")
    assert rows["estimate"].tolist() == approx(rows["pfle"].tolist())
