"""The project's own checks, and --strict."""

import pytest
from operating import PLACES, TINY, opened, output
from refreshing import beside, refresh
from samples import own_life_tables

from lifeyears.assets.publishing.gates import CheckError, FiledNote, warning_lines
from lifeyears.expectations.project_checks import vet_checks
from lifeyears.problems import InputError

BETWEEN = 'type = "expect_column_values_to_be_between"'
STEADY = f"""
[checks.steady]
mart = "revisions"
where = "measure = 'life expectancy'"
expect = {{ {BETWEEN}, column = "abs(current - previous)", max_value = 2 }}
"""
WARNINGS = "SELECT list(kind) FROM marts.data_notes WHERE is_warning AND subject LIKE 'checks%'"


def check(expect, where="age_start = 0", mart="life_tables", more=""):
    keys = f'mart = "{mart}"\nwhere = "{where}"\nexpect = {{ {expect} }}\n{more}'
    return f"{TINY}[checks.mine]\n{keys}"


def at_least(years, **keys):
    return check(f'{BETWEEN}, column = "life_expectancy", min_value = {years}', **keys)


def test_a_check_that_holds_is_recorded_and_one_that_fails_publishes_nothing(published):
    published.write("lifeyears.toml", at_least(40))
    refresh(published)
    [row] = published.query("FROM marts.checks WHERE rule = 'mine'").fillna("").itertuples()
    assert (row.mart, row.severity, row.failure) == ("life_tables", "error", "")
    assert "min_value = 40" in row.description

    before = output(published)
    published.write("lifeyears.toml", at_least(120, where="age_start = 0 AND sex = 'male'"))
    for _ in range(2):
        with pytest.raises(CheckError, match=r"in 1 row: .*BOL, year=2010, sex=male.*despite mine"):
            refresh(published)
    assert output(published) == before


def test_a_check_on_revisions_sees_one_refresh_and_can_be_overruled_once(project, published):
    def refresh_at(level, **gate):
        published.write("rates.csv", own_life_tables({"BOL": level}))
        return refresh(published, **gate)

    published.write("lifeyears.toml", TINY + STEADY)
    refresh_at(1.01)
    with pytest.raises(CheckError, match="item=BOL, 2010, female"):
        refresh_at(2)
    assert beside(published, "previous.duckdb").query("FROM marts.revisions").empty
    assert refresh_at(2, despite=["steady"], is_strict=True).is_new
    assert "published despite it" in published.notes()
    assert not refresh_at(2, is_strict=True).is_new
    assert refresh_at(2.01).outcomes["steady"].failure is None
    with pytest.raises(CheckError):
        refresh_at(1)


def test_a_check_on_revisions_sees_a_move_that_is_too_small_for_the_mart_to_keep(published):
    others = [f"Place {number}" for number in range(4)]
    published.write("rates.csv", own_life_tables(dict.fromkeys(["BOL", *others], 1)))
    refresh(published)
    published.write("lifeyears.toml", TINY + STEADY.replace("'\"", "' AND item LIKE 'BOL%'\""))
    published.write("rates.csv", own_life_tables({"BOL": 1.5} | dict.fromkeys(others, 2)))
    with pytest.raises(CheckError, match=r"in 3 rows: .*item=BOL"):
        refresh(published)
    refresh(published, despite=["steady"])
    kept = published.query("FROM marts.revisions WHERE measure = 'life expectancy' AND current > 0")
    assert (kept["item"].str.startswith("Place")).sum() == 10 == kept["rank"].max()


def test_a_mild_check_warns_and_then_stops_only_a_strict_run_until_it_is_accepted(published):
    published.write("lifeyears.toml", at_least(120, more='severity = "warning"'))
    with pytest.raises(InputError, match=r"check_failed \(1 warning\): checks.mine"):
        refresh(published, is_strict=True)
    refresh(published)
    assert list(published.value(WARNINGS)) == ["check_failed"]
    with pytest.raises(InputError, match="check_failed"):
        refresh(published, is_strict=True)
    accepting = 'severity = "warning"\naccept = ["check_failed"]'
    published.write("lifeyears.toml", at_least(120, more=accepting))
    assert refresh(published, is_strict=True).outcomes["mine"].failure


def test_a_check_of_no_rows_warns(published):
    published.write("lifeyears.toml", at_least(120, where="location = 'Bolivia'"))
    refresh(published)
    assert list(published.value(WARNINGS)) == ["check_saw_no_rows"]


@pytest.mark.parametrize(
    ("text", "found"),
    [
        (
            check('type = "expect_table_row_count_to_equal", value = 0', "true", "locations"),
            "1 row",
        ),
        (
            check('type = "expect_column_max_to_be_between", column = "year", min_value = 2020'),
            "2010",
        ),
        (check('type = "expect_column_to_exist", column = "nothing"'), "something else"),
        (
            check(
                'type = "expect_compound_columns_to_be_unique", column_list = ["location", "year"]',
                "age_start = 0 AND sex <> 'both' AND year IN (SELECT 2010 FROM marts.locations)",
            ),
            "2 rows",
        ),
    ],
    ids=["rows", "aggregate", "table", "several columns and marts"],
)
def test_any_family_of_expectations_says_what_it_found(published, text, found):
    published.write("lifeyears.toml", text)
    with pytest.raises(CheckError, match=f"But it .*{found}"):
        refresh(published)


def test_an_expectation_that_cannot_judge_a_column_is_bad_input(published):
    published.write("lifeyears.toml", check(f'{BETWEEN}, column = "sex", min_value = 1'))
    with pytest.raises(InputError, match=r"checks\.mine: the expectation cannot be run"):
        refresh(published)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (at_least(40, mart="life_table"), 'Did you mean "life_tables"'),
        (at_least(40, where="agestart = 0"), "agestart.*age_start"),
        (at_least(40, where="(SELECT count(*) FROM read_text('lifeyears.toml')) > 0"), "disabled"),
        (at_least(40, where="true); COPY (SELECT 1) TO 'x.csv'; SELECT (1"), "several statements"),
        (at_least(40, where="len(range(9999999999)) > 0"), "run away"),
        (check(f'{BETWEEN}, column = "life_expectency", min_value = 1'), "life_expectency"),
        (check(f'{BETWEEN}, column = "year", least = 1'), "least"),
        (check('type = "expect_column_values_between"'), "expect_column_values_to_be_between"),
        (check(f'{BETWEEN}, column = "year", row_condition = "@x"'), "rows with `where`"),
        (check(f'{BETWEEN}, column = "year", min_value = {{ "$PARAMETER" = "1" }}'), "evaluated"),
        (check('type = "expect_column_values_to_match_json_schema"'), "beyond the mart"),
    ],
    ids=lambda value: "" if "\n" in value else value,
)
def test_a_mistaken_or_far_reaching_check_is_refused_before_a_run(published, text, cause):
    published.write("lifeyears.toml", text)
    with pytest.raises(InputError, match=rf"checks\.mine.*{cause}"):
        vet_checks(opened(published)[0])


def test_strictness_holds_whether_or_not_anything_is_rebuilt(published):
    published.write("rates.csv", own_life_tables({"BOL": 1, "PER": 1.1}))
    assert refresh(published, is_strict=True).is_new
    rows = own_life_tables({"BOL": 1})
    published.write("rates.csv", rows.assign(age=rows["age"].replace({85: "85-89"})))
    for places in (2, 1):
        with pytest.raises(InputError, match=r"(?s)last_band_not_open \(.*accept"):
            refresh(published, is_strict=True)
        assert published.value(PLACES) == places
        refresh(published)
    published.write("lifeyears.toml", TINY + 'accept = ["last_band_not_open"]')
    assert refresh(published, is_strict=True).is_new


def test_warnings_take_one_line_for_each_kind():
    notes = [FiledNote("pfle.a", place, "Far\noff.", True, "distant") for place in "EDCBAA"]
    notes += [FiledNote("hale.b", None, "Odd.", True, "odd"), FiledNote("c", None, "", False, "x")]
    assert warning_lines(notes) == [
        "distant (5 warnings): pfle.a, A: Far off. Also in [pfle.a, B], [pfle.a, C] and 2 more.",
        "odd (1 warning): hale.b: Odd.",
    ]
