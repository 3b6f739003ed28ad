"""Reports on projects that are unlike the demo: oddly named, or very small."""

import duckdb
import pandas as pd
import pytest
from samples import LIFE_TABLES, SURVEY, gompertz_rates, own_life_tables, people

from lifeyears.report import write_report
from lifeyears.report.health.labels import areas
from lifeyears.report.marts import Marts
from lifeyears.report.methods import methods
from lifeyears.report.page import sections_of

NAMES = ["</script><b>x", "=1+1", 'O\'Brien "North"', "constructor", "{{ 6 * 7 }}\\"]
AGES = [0, 1, *range(5, 90, 5)]

FRONTIER = """
[indicators.'gdp <i>\\"']
path = "gdp.csv"

[frontier.'<i>"main"']
life_tables = "own"
years = [2010]
inputs = ['gdp <i>\\"']
"""
HALE = """
[hale.groups]
path = "groups.csv"
groups = ["group"]
"""


def groups(names):
    return pd.concat(
        pd.DataFrame(
            {"group": name, "age": AGES, "people": 1000 * rank, "hrql": 0.9 - rank / 50}
        ).assign(rate=gompertz_rates(level=rank))
        for rank, name in enumerate(names, 1)
    )


def with_places(project, names):
    levels = dict(zip(names, (2.0, 1.5, 3.0, 1.0, 1.2), strict=False))
    project.write("rates.csv", own_life_tables(levels))
    incomes = [1000 * 2**rank for rank in range(len(names))]
    project.write("gdp.csv", pd.DataFrame({"location": names, "gdp": incomes}))
    project.write("groups.csv", groups(names))


def written(project, project_file):
    file = project.folder / "report.html"
    write_report(project.build(project_file, checks=False).database, file)
    return file


def test_users_text_shows_as_typed_and_runs_nowhere(project, opened):
    with_places(project, NAMES)
    columns = 'columns = { age = "age", population = "people", death_rate = "rate", hrql = "hrql" }'
    project_file = f"# </pre><b>x\n{LIFE_TABLES}{FRONTIER}{HALE}{columns}"
    with opened(written(project, project_file)) as report:
        report.charts()
        assert set(report.texts("#frontier select[name=place] option")) == set(NAMES)
        assert set(report.texts("#scores-ranking text")) >= set(NAMES)
        assert set(report.texts("#hale-distribution text")) >= set(NAMES)
        assert {row[0] for row in report.table("hale-table")} == set(NAMES)
        assert f"“{NAMES[0]}”" in report.page.inner_text("#findings")
        assert NAMES[0] in report.page.inner_text("#frontier .remark")
        assert any('gdp <i>\\"' in text for text in report.texts("#frontier text"))
        assert report.texts("pre") == [project_file]

        tips = set()
        for dot in report.page.locator("#scores-ranking .mark-symbol.role-mark path").all():
            dot.scroll_into_view_if_needed()
            report.page.wait_for_timeout(50)  # scrolling hides the tooltip
            dot.hover()
            tips.add(report.page.inner_text("#tooltip dd"))
        assert tips == set(NAMES)

        report.pick("realized", "place", NAMES[0])
        assert NAMES[0] in report.texts("#realized text")
        assert report.chosen("deaths", "place") == NAMES[0]
        assert not report.page.locator("b, i").count()


def test_one_place_and_one_group_with_no_population_or_intervals(project, opened):
    with_places(project, ["BOL"])
    project.write("people.csv", people())
    columns = (
        'columns = { age = "age", death_rate = "rate" }\ndiscount_rate = 0.035\nwhere = "age >= 65"'
    )
    pfle = '[pfle.main]\nlife_tables = "own"\n'
    with opened(
        written(project, LIFE_TABLES + FRONTIER + SURVEY + pfle + HALE + columns)
    ) as report:
        assert report.charts() >= {"scores-map", "years-in-poverty", "hale-groups"}
        findings = report.page.inner_text("#findings")
        years = project.value(
            "SELECT estimate FROM marts.pfle WHERE sex = 'both' AND age_start = 0"
        )
        assert f"can expect {years:.1f} years above the national poverty line" in findings
        assert "is the only place" in findings
        assert "years of life (discounted at 3.5%)" in findings
        assert "Discounted life expectancy (years)" in report.texts("#hale-groups text")
        assert "from age 65 and discounted at 3.5%" in report.page.inner_text("#hale-groups")
        assert "HALE" not in report.page.inner_text("main")
        assert "95%" not in report.page.inner_text("#health")
        assert "95%" in report.page.inner_text("#years-in-poverty")


def test_a_figure_that_falls_back_on_another_analysis_names_it(project, opened):
    pair = groups(["A", "B"])
    project.write("groups.csv", pair)
    project.write("years.csv", pd.concat(pair.assign(year=year) for year in (2000, 2010)))
    columns = 'columns = { age = "age", population = "people", death_rate = "rate"'
    project_file = (
        f'{HALE}{columns}, hrql = "hrql" }}\n'
        f'[hale.years]\npath = "years.csv"\ngroups = "group"\nby = "year"\n{columns} }}'
    )
    with opened(written(project, project_file)) as report:
        assert report.chosen("hale-table", "analysis") == "groups"
        assert report.page.is_visible("#hale-trends select[name=analysis]")
        assert report.chosen("hale-trends", "analysis") == "years"
        assert "no results for “groups”" in report.page.inner_text("#hale-trends .remark")
        assert report.texts("#hale-trends h3") == ["Life expectancy over time"]
        assert report.texts("#hale-table h3") == ["HALE in every group"]
        report.pick("hale-table", "analysis", "years")
        heads = ["Group", "Life expectancy (years)", "Share of people"]
        assert report.texts("#hale-table th") == heads


def test_the_profile_and_the_methods_call_each_expectancy_what_it_is(project):
    with_places(project, ["BOL", "PER"])
    project.write("limited.csv", "age,limited\n0,0.1\n50,0.3\n")
    # Neither of a place's two populations is the place.
    parts = groups(["North", "South"]).assign(place="BOL")
    project.write("parts.csv", parts)
    blocks = """
        [hrql.limited]
        table = "limited.csv"
        columns = { age = "age", prevalence = "limited" }
        [hale.free]
        life_tables = "own"
        hrql = "limited"
        discount_rate = 0.035
        [hale.parts]
        path = "parts.csv"
        by = ["place", "group"]
        columns = { age = "age", death_rate = "rate", hrql = "hrql" }
        """
    columns = 'columns = { age = "age", death_rate = "rate" }'
    project.build(f"{LIFE_TABLES}{blocks}{HALE}{columns}", checks=False)
    with duckdb.connect(project.database, read_only=True) as database:
        marts = Marts(database)
        rows = sections_of(marts)[-1].figures[0].rows.frame
        paragraph = methods(marts).paragraph
    assert {name for name in rows["measure"] if "expectancy" in name} == {
        "Life expectancy (years)",
        "Discounted disability-free life expectancy (years)",
    }
    assert "Discounted disability-free life expectancy was computed by Sullivan's" in paragraph
    assert "Life expectancy by group was computed from groups.csv" in paragraph
    assert "Inequality" not in paragraph  # With no population, none is measured.


def poverty_findings(project, surveys, lines='["national"]'):
    project.write("rates.csv", own_life_tables({"BOL": 2, "PER": 1}, year=2005))
    project.write("people.csv", people())
    pfle = f'[pfle.main]\nlife_tables = "own"\nlines = {lines}'
    project.build(f"draws = 20\n{LIFE_TABLES}{surveys}{pfle}", checks=False)
    with duckdb.connect(project.database, read_only=True) as database:
        _, section, _ = sections_of(Marts(database))
    return " ".join(section.findings)


def test_findings_name_one_of_a_years_two_surveys_and_the_year_of_the_life_tables(project):
    surveys = SURVEY + SURVEY.replace("home", "other")
    findings = poverty_findings(project, surveys, '["60%median", "national"]')
    assert "in Bolivia (2010, home)" in findings
    assert "above the national poverty line" in findings
    assert "The life tables are those for 2005." in findings


def test_where_nobody_is_poor_no_place_is_called_the_worst(project):
    survey = SURVEY.replace("national_line = 150", "national_line = 1")
    findings = poverty_findings(project, survey + survey.replace("home", "b").replace("BOL", "PER"))
    assert "In none of the 2 places" in findings
    assert "the most years" not in findings


def test_a_project_with_no_analysis_lists_its_sources(project, opened):
    with_places(project, ["BOL"])
    with opened(written(project, LIFE_TABLES)) as report:
        assert report.charts() == {"survival", "death-rates"}
        assert "rates.csv" in report.page.inner_text("#provenance")


@pytest.mark.parametrize(
    ("strata", "expected"),
    [
        ([("2010-2012 / Males / North", 2011, "male")], ["North"]),
        ([("2010 / 2010", 2010, None), ("all", None, None)], ["2010", "all"]),
        ([("2010-2012", 2011, None), ("2011", 2011, None)], ["2010-2012", "2011"]),
    ],
)
def test_a_stratum_keeps_what_its_year_and_sex_do_not_say(strata, expected):
    frame = pd.DataFrame(strata, columns=["stratum", "year", "sex"]).assign(analysis="a")
    assert list(areas(frame)["area"]) == expected
