"""One section at a time, with a link for each view, a profile, the methods and the data."""

import io

import duckdb
import pandas as pd
import pytest
from pytest import approx
from samples import LIFE_TABLES, own_life_tables
from sandbox import Sandbox

from lifeyears.report import write_report

FORMULA = "=1+1"
LEVELS = {"BOL": 2.0, "PER": 1.4, "CHL": 0.8, FORMULA: 1.0}
PROJECT = f"""{LIFE_TABLES}
[indicators.gdp]
path = "gdp.csv"

[frontier.world]
life_tables = "own"
inputs = ["gdp"]
solver = "hull"

[frontier.countries]
life_tables = "own"
inputs = ["gdp"]
solver = "hull"
years_before = 0
exclude = "{FORMULA}"
"""


@pytest.fixture(scope="module")
def world(tmp_path_factory):
    project = Sandbox(tmp_path_factory.mktemp("world"))
    project.write("rates.csv", own_life_tables(LEVELS))
    values = pd.DataFrame({"location": list(LEVELS), "value": [3000, 9000, 20000, 15000]})
    project.write("gdp.csv", values)
    project.build(PROJECT, checks=False)
    with duckdb.connect(project.database) as database:  # Four places are too few to fit one.
        database.execute(
            "INSERT INTO marts.regression BY NAME SELECT 'income' AS analysis, 'world' AS frontier,"
            "2010 AS year, 'both' AS sex, 'mean' AS statistic, 'gdp' AS term, 0.5 AS estimate"
        )
    project.report = project.folder / "report.html"
    write_report(project.database, project.report)
    return project


def in_sight(report):
    return [
        each.get_attribute("id") for each in report.page.locator("main > section:visible").all()
    ]


def test_the_keyboard_reaches_a_section_and_its_address_brings_the_view_back(world, opened):
    with opened(world.report, whole=False) as report:
        page = report.page
        assert in_sight(report) == ["findings"]
        while page.evaluate("document.activeElement.hash") != "#mortality":
            page.keyboard.press("Tab")
        page.keyboard.press("Enter")
        page.wait_for_selector("#mortality:focus")
        assert in_sight(report) == ["mortality"]
        while page.evaluate("document.activeElement.name") != "sex":
            page.keyboard.press("Tab")
        page.keyboard.press("ArrowDown")
        report.settle()
        assert page.url.endswith("#mortality?sex=female")
        page.go_back()
        page.wait_for_selector("#findings:visible")
        page.go_forward()
        page.wait_for_selector("#mortality:visible")
        page.reload()
        report.settle()
        assert (in_sight(report), report.chosen("realized", "sex")) == (["mortality"], "Female")
        page.emulate_media(media="print")
        assert {"findings", "life-tables", "mortality", "place", "methods"} <= set(in_sight(report))
        assert {"survival", "realized"} <= report.charts()


def test_on_a_phone_the_keyboard_brings_each_link_and_head_wholly_into_sight(world, opened):
    is_in_sight = """() => {
        const { left, right } = document.activeElement.getBoundingClientRect();
        return left > -1 && right < innerWidth + 1;
    }"""
    with opened(world.report, width=375, whole=False) as report:
        page = report.page
        page.click("nav a[href='#life-tables']")
        page.wait_for_selector("#life-tables:focus")
        for start, stops in (("#lifespan-table .scroll", 6), ("nav a", 5)):
            page.focus(start)
            for _ in range(stops):
                page.keyboard.press("Tab")
                assert page.evaluate(is_in_sight)


def test_no_figure_passes_off_another_analysis_or_sex_for_the_chosen_one(world, opened):
    with opened(world.report) as report:
        assert "“Both sexes”, so it shows “Female”" in report.page.inner_text("#frontier .remark")
        assert FORMULA in report.texts("#scores-ranking text")
        report.pick("realized", "analysis", "countries")
        assert report.texts("#scores-ranking text") == []
        assert "nothing to show" in report.page.inner_text("#scores-ranking .remark")
        assert "“countries”, so it shows “world”" in report.page.inner_text("#regression .remark")


def test_a_figures_data_are_the_marts_and_hold_no_formula(world, opened):
    with opened(world.report) as report, report.page.expect_download() as download:
        report.page.click("#realization-table button:text-is('CSV')")
        rows = pd.read_csv(io.BytesIO(download.value.path().read_bytes()), encoding="utf-8-sig")
    stored = world.query("FROM marts.realization_wide WHERE sex = 'both' AND analysis = 'world'")
    names = stored["name"].replace({FORMULA: f"'{FORMULA}"})
    assert dict(zip(rows["Place"], rows["RePLY"], strict=True)) == approx(
        dict(zip(names, stored["reply"], strict=True))
    )
    assert set(rows["Sex"]) == {"Both sexes"}


def test_a_profile_sets_a_place_beside_its_peers_and_the_methods_name_the_choices(world, opened):
    at_birth = world.query("FROM marts.life_tables WHERE age_start = 0 AND sex = 'both'")
    life = at_birth.set_index("location")["life_expectancy"]
    with opened(world.report) as report:
        report.pick("place-profile", "place", "Peru")
        # The peers are those of the first frontier by name, which leaves one place out.
        means = life["PER"], life[["BOL", "CHL"]].mean(), life.mean()
        expected = ["Life expectancy (years)", "2010", *(f"{each:.1f}" for each in means), "3 of 4"]
        assert report.table("place-profile")[0] == expected
        methods = report.page.inner_text("#methods")
    assert "Life tables for 4 places in 2010 came from rates.csv" in methods
    assert methods.count("averaged over the 10 years before") == 1
    assert "Discussion Paper 395" in methods
    assert "World Health Organization 85: 681" in methods
    assert "Sullivan" not in methods
    assert "95%" not in methods
