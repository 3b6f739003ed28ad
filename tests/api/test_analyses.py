"""The calls give what a project gives. docs/python.md has the examples that were worked by hand."""

import inspect
import subprocess
import sys
import tempfile
import tomllib

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from pytest import approx
from samples import LIFE_TABLES, SURVEY, own_life_tables, people

import lifeyears
from lifeyears.expectations import IDENTITIES
from lifeyears.expectations.rule import in_order
from lifeyears.project.appraisal import Appraisal, Shortfall
from lifeyears.project.health import Hale
from lifeyears.project.keys import meanings
from lifeyears.project.mortality import Frontier
from lifeyears.project.poverty import Pfle
from lifeyears.project.sources import IndicatorSource, LifeTableSource
from lifeyears.project.survey import Survey

RATES = own_life_tables({"BOL": 1, "PER": 0.7, "CHL": 0.6})
KEYS = {
    key: value for key, value in tomllib.loads(SURVEY)["surveys"]["home"].items() if key != "files"
} | {"life_tables": RATES, "draws": 50}
INCOME = pd.Series({"BOL": 3000, "PER": 9000, "CHL": 20000})


@pytest.fixture
def without_checks(monkeypatch):
    monkeypatch.setattr("lifeyears.assets.engine.building.validate", lambda *_: [])


def test_pfle_gives_the_projects_rows_and_leaves_no_trace(project, monkeypatch, tmp_path_factory):
    project.write("rates.csv", RATES)
    project.write("people.csv", people())
    text = f'draws = 50\n{LIFE_TABLES}{SURVEY}[pfle.home]\nlife_tables = "own"'
    expected = project.build(text, checks=False).query("FROM marts.pfle")
    empty, rows = tmp_path_factory.mktemp("empty"), people()
    monkeypatch.chdir(empty)
    monkeypatch.setattr(tempfile, "tempdir", str(empty))
    results = lifeyears.pfle(rows, **KEYS | {"life_tables": {"own": RATES}}, name="home")
    pd.testing.assert_frame_equal(results["pfle"], expected, rtol=1e-12)
    assert not list(empty.iterdir())
    assert rows.equals(people())
    assert "pfle_is_within_life" in set(results["checks"]["rule"])
    assert str(empty) not in results["about"]["project_file"].item() + str(results["sources"])


@pytest.mark.parametrize(
    "given",
    [
        pl.from_pandas,
        lambda rows: pl.from_pandas(rows).lazy(),
        pa.Table.from_pandas,
        lambda rows: rows.set_index(["location", "year"]),
        lambda rows: rows.astype({"sex": "category", "age": object, "year": "Int64"}),
        lambda rows: rows.assign(age=[*rows["age"][:18], "85+"] * 6),
        lambda rows: rows.assign(age=pd.cut(rows["age"], [*rows["age"][:19], np.inf], right=False)),
        lambda rows: [rows[:38], rows[38:]],
        lambda rows: rows.assign(year=pd.Timestamp("2010-01-01")),
    ],
    ids=["polars", "lazy", "arrow", "index", "types", "mixed", "intervals", "list", "dates"],
)
def test_any_kind_of_frame_gives_the_same_tables(given, without_checks):
    found, expected = map(lifeyears.read_life_tables, (given(RATES), RATES))
    pd.testing.assert_frame_equal(found, expected)
    by_sex = found.query("sex != 'both'").sort_values("death_rate")
    assert by_sex["death_rate"].tolist() == approx(sorted(RATES["death_rate"]))


def test_survivors_and_person_years_may_differ_only_in_case(without_checks):
    rows = pd.DataFrame({"age": [0, 40, 80], "lx": [100, 80, 40], "Lx": [3600, 2400, 400]})
    table = lifeyears.read_life_tables(rows, location="KEN", year=2015, sex="male")
    assert table["life_expectancy"].tolist() == approx([64, 35, 10])


def test_an_indicator_is_read_from_a_relative_path_or_a_series(project, monkeypatch):
    project.write("gdp.csv", "Country,2010,2011\nPeru,5,6\n")
    monkeypatch.chdir(project.folder)
    assert lifeyears.read_indicator("gdp.csv").to_numpy().tolist() == [
        ["PER", 2010, "both", 5],
        ["PER", 2011, "both", 6],
    ]
    found = lifeyears.read_indicator(INCOME).set_index("location")["value"]
    assert found.to_dict() == INCOME.to_dict()


def test_an_index_of_text_needs_no_name(without_checks):
    wide = pd.DataFrame({2010: [1, 2], 2011: [3, 4]}, index=["BOL", "PER"])
    for given in (wide, wide.stack()):
        found = lifeyears.read_indicator(given).set_index(["location", "year"])["value"]
        assert found.to_dict() == wide.stack().to_dict()
    assert wide.index.name is None
    rates = pd.DataFrame({"mx": [0.1, 0.1]}, index=["70-79", "80+"])
    table = lifeyears.read_life_tables(rates, location="KEN", year=2015, sex="male")
    assert table["life_expectancy"].tolist() == approx([10, 10])


def test_bare_life_tables_are_the_surveys_own_and_sex_may_be_in_words(without_checks):
    own, rows = RATES.query("location == 'BOL'"), people()
    keys = KEYS | {"life_tables": own.drop(columns=["location", "year"]), "sex": "sex"}
    found = lifeyears.pfle(rows.assign(sex=rows["sex"].map({1: "Male", 2: "Female"})), **keys)
    expected = lifeyears.pfle(rows, **KEYS | {"life_tables": own})
    pd.testing.assert_frame_equal(found["pfle"], expected["pfle"])
    with pytest.raises(lifeyears.InputError, match="has a table for PER"):
        lifeyears.pfle(rows, **KEYS | {"life_tables": own.drop(columns="year"), "location": "PER"})


def test_sex_may_be_a_column_of_true_and_false(without_checks):
    rows, sex = people(), {"column": "is_female", "male": False, "female": True}
    found = lifeyears.pfle(rows.assign(is_female=rows["sex"] == 2), **KEYS | {"sex": sex})
    pd.testing.assert_frame_equal(found["pfle"], lifeyears.pfle(rows, **KEYS)["pfle"])


def test_a_column_whose_name_is_a_number_is_not_read_as_that_number(without_checks):
    rows = people().rename(columns={"weight": 5})
    for weight in (5, "5"):
        with pytest.raises(lifeyears.InputError, match="weight: 5 is both a number and the name"):
            lifeyears.pfle(rows, **KEYS | {"weight": weight})
    found, expected = lifeyears.pfle(rows, **KEYS | {"weight": '"5"'}), people()
    is_poor = expected["income"] / 3 < 150
    assert found["poverty_headcount"]["estimate"].item() == approx(
        np.average(is_poor, weights=expected["weight"])
    )
    groups = pd.DataFrame({"fifth": [1, 2], "hale": [60, 70], 2020: [10, 30]})
    keys = {"columns": {"population": 2020, "health": "hale"}, "policies": {"p": {"qalys": 1}}}
    with pytest.raises(lifeyears.InputError, match="population: 2020 is both"):
        lifeyears.appraise(groups, groups="fifth", **keys)


def test_an_order_may_be_the_categories_of_a_cut_but_not_a_set(without_checks):
    income = pd.cut([5, 5, 15, 15], [0, 10, np.inf])
    rows = pd.DataFrame({"income": income, "age": [70, 80] * 2, "rate": [0.1, 0.1, 0.08, 0.08]})
    keys = {"groups": "income", "columns": {"age": "age", "death_rate": "rate"}}
    results = lifeyears.hale(rows, **keys, order={"income": income.categories})
    found = results["hale_distribution"].sort_values("position")
    assert found["estimate"].tolist() == approx([10, 12.5])
    with pytest.raises(lifeyears.InputError, match="a set has no order"):
        lifeyears.hale(rows, **keys, order={"income": set(income)})


def test_one_indicator_does_not_replace_another_of_its_name():
    with pytest.raises(lifeyears.InputError, match='two of the indicators are named "population"'):
        lifeyears.avoidable_mortality(RATES, inputs={"population": INCOME}, population=INCOME * 2)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"wieght": "weight"}, 'pfle has no key "wieght". Did you mean "weight"'),
        ({"weight": "wieght"}, r'not in the data frame of .*Did you mean "weight"'),
        ({"sex": {"colum": "sex"}}, r'surveys\.main\.sex\.colum: unknown key.*"column"'),
        ({"life_tables": None}, "life_tables: this key is required"),
        ({"household": people()["household"]}, "household: give a column's name, and not its"),
        ({"age": object()}, "age: a object cannot stand here"),
    ],
)
def test_a_wrong_key_or_column_is_refused_with_the_nearest(change, message, without_checks):
    with pytest.raises(lifeyears.InputError, match=message):
        lifeyears.pfle(people(), **KEYS | change)


def test_a_warning_points_at_the_call_stays_in_the_notes_and_can_be_accepted(without_checks):
    with pytest.warns(lifeyears.DataWarning, match="more than a point away") as caught:
        results = lifeyears.pfle(people(), **KEYS, published_headcount=0.99)
    [warning] = [each for each in caught if each.message.kind == "headcount_differs"]
    assert warning.filename == __file__
    assert "headcount_differs" in set(results.notes.query("is_warning")["kind"])
    quiet = lifeyears.pfle(people(), **KEYS, published_headcount=0.99, accept="headcount_differs")
    assert "headcount_differs" not in set(quiet.notes.query("is_warning")["kind"])


def test_a_failed_check_gives_no_results(monkeypatch):
    impossible = in_order("life_is_short", "", "life_expectancy", "30")
    monkeypatch.setitem(IDENTITIES, "marts.life_tables", [impossible])
    with pytest.raises(lifeyears.CheckError, match="life_tables failed the check life_is_short"):
        lifeyears.analyse({"life_tables": {"own": {"path": RATES}}})


def test_a_projects_own_check_can_stop_it(without_checks):
    expect = {"type": "expect_column_values_to_be_between", "column": "survivors", "min_value": 9e4}
    checks = {"alive": {"mart": "life_tables", "expect": expect}}
    with pytest.raises(lifeyears.CheckError, match=r"checks\.alive failed"):
        lifeyears.analyse({"life_tables": {"own": {"path": RATES}}, "checks": checks})


def test_headcounts_need_no_survey(without_checks):
    headcounts = {"3.00@2021": pd.DataFrame({"location": ["BOL"], "year": 2010, "value": 25})}
    [row] = (
        lifeyears.pfle(life_tables=RATES, headcounts=headcounts)
        .query("FROM pfle_at_birth WHERE sex = 'male'")
        .itertuples()
    )
    assert row.pfle == approx(0.75 * row.life_expectancy)


def test_the_kept_draws_give_the_published_intervals(without_checks):
    counts = RATES.assign(population=1e5, deaths=(1e5 * RATES["death_rate"]).round()).drop(
        columns="death_rate"
    )
    kept = {"draws": 50, "keep_draws": True}
    columns = {name: name for name in ("age", "population", "deaths")}
    for mart, results in {
        "pfle": lifeyears.pfle(people(), **KEYS | kept),
        "hale": lifeyears.hale(counts, columns=columns, groups="location", by="sex", **kept),
        "realization": lifeyears.avoidable_mortality(
            counts, inputs={"gdp": INCOME}, solver="hull", **kept
        ),
    }.items():
        draws = results.draws(mart)
        key = list(draws.columns[:-2])
        found = draws.groupby(key)["value"].quantile(0.975).reset_index().merge(results[mart])
        assert len(found) * 50 == len(draws) > 0
        assert found["value"].tolist() == approx(found["upper"].tolist())


def test_an_appraisal_and_a_shortfall_take_their_baseline_as_a_dict(without_checks):
    rows = pd.DataFrame({"sex": ["female"] * 2 + ["male"] * 2, "age": [70, 80] * 2, "n": 500})
    rows = rows.assign(rate=[0.08, 0.08, 0.1, 0.1], quality=0.8)
    columns = {"age": "age", "population": "n", "death_rate": "rate", "hrql": "quality"}
    hale = {"path": rows, "columns": columns, "groups": ["sex"]}
    effects = pd.DataFrame({"sex": ["female", "male"], "gain": [0.001, 0.003]})
    appraised = lifeyears.appraise(
        effects, groups="sex", hale=hale, policies={"clinic": {"qalys": "gain"}}
    )
    benefit = "FROM appraisal_effects WHERE policy = 'clinic' AND measure = 'benefit'"
    assert appraised.query(benefit)["estimate"].item() == approx(1000 * 0.001 + 1000 * 0.003)
    with pytest.warns(lifeyears.DataWarning):  # NICE discounts, and this block does not.
        patients = lifeyears.shortfall(hale=hale, age=70, female=0.5, qalys=6)
    assert patients["shortfall"]["absolute"].item() == approx(0.8 * (12.5 + 10) / 2 - 6)


@pytest.mark.parametrize(
    ("function", "blocks", "without"),
    [
        ("pfle", [Survey, Pfle], {"surveys"}),
        ("hale", [Hale], set()),
        ("avoidable_mortality", [Frontier], set()),
        ("appraise", [Appraisal], set()),
        ("shortfall", [Shortfall], set()),
        ("read_life_tables", [LifeTableSource], set()),
        ("read_indicator", [IndicatorSource], set()),
    ],
)
def test_every_key_is_an_argument_that_help_explains(function, blocks, without):
    function = getattr(lifeyears, function)
    arguments = inspect.signature(function).parameters.keys() - {"unknown"}
    assert {key for block in blocks for key in meanings(block)} - arguments == without
    assert [key for key in arguments if f"\n{key}: " not in function.__doc__] == []


def test_importing_is_light_and_no_analysis_loads_dagster():
    code = (
        "import sys, lifeyears; assert not {'pandas', 'numpy', 'duckdb'} & set(sys.modules);"
        "[getattr(lifeyears, name) for name in lifeyears.__all__]; print(*sys.modules)"
    )
    assert "dagster" not in subprocess.check_output([sys.executable, "-c", code], text=True).split()
