import numpy as np
import pandas as pd
import pyreadstat
import pytest
from pytest import approx
from samples import SURVEY, people
from surveying import surveyed

ROWS = people()
HEADCOUNT = np.average(ROWS["income"] < 450, weights=ROWS["weight"])
LABELS = {"variable_value_labels": {"sex": {1: "Hombre", 2: "Mujer"}}}
SAVERS = {
    "people.parquet": lambda file: ROWS.to_parquet(file),
    "people.dta": lambda file: pyreadstat.write_dta(ROWS, file, **LABELS),
    "people.sav": lambda file: pyreadstat.write_sav(ROWS, file, **LABELS),
    "people.csv.gz": lambda file: ROWS.to_csv(file, sep=";", decimal=",", index=False),
    "people.zip": lambda file: ROWS.to_csv(file, index_label=False),
}


def headcount(project, block):
    return survey_step(project, block)[0]


def survey_step(project, block):
    found = surveyed(project, block)
    return found.headcount.estimate, found.notes, " ".join(found.warnings.values())


@pytest.mark.parametrize("name", SAVERS)
def test_every_format_gives_the_same_headcount(project, name):
    SAVERS[name](project.folder / name)
    block = SURVEY.replace("people.csv", name)
    if name.endswith("dta"):
        block = block.replace("male = 1, female = 2", 'male = "Hombre", female = "Mujer"')
    assert headcount(project, block) == approx(HEADCOUNT)


def test_files_join_on_ids_that_differ_only_in_leading_zeros(project):
    rows = ROWS.assign(household=["0" * (each % 3) + str(each // 3) for each in ROWS["household"]])
    project.write("people.csv", rows.drop(columns="income"))
    project.write("homes.csv", rows[["household", "income"]].drop_duplicates())
    joined = 'csv", homes = "homes.csv" }\nfrom = "people JOIN homes USING (household)"'
    assert headcount(project, SURVEY.replace('csv" }', joined)) == approx(HEADCOUNT)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (
            '"age"',
            '"agee"',
            '`age` names the column "agee", which is not in people.csv. Did you mean "age"?',
        ),
        ("female = 2", "female = 6", "with the value 2, which is neither male (1) nor female (6)"),
        ('"age"', "\"if(age > 84, 'old', age::TEXT)\"", '`age` is not a number, such as "old"'),
        ("= 150", "= 150\nwhere = \"sex = 'Male'\"", "`where` fails on the data"),
        ('"weight"', "\"(weight || 'g')::INT\"", "`weight` fails on the data"),
        ('"age"', '"age - 1"', "with a negative `age`"),
        ('"weight"', '"-weight"', "720 rows with a negative `weight`"),
        ('"income"', '"income + age"', "members disagree on `welfare` in 240 households"),
        ('"village"', '"1.23457e12 + 1e7 * village"', "`psu` was rounded by a spreadsheet"),
        (
            "= 150",
            "= 150\nwhere = \"age IN (FROM read_text('lifeyears.toml'))\"",
            "only the tables",
        ),
        ("= 150", '= 150\nfrom = "people; SELECT 1 FROM people"', "no second statement"),
        ("= 150", '= "1); SELECT (1"', "no second statement"),
        (
            "= 150",
            "= \"(SELECT count(*) FROM 'people.csv')\"",
            "only the tables that `files` names",
        ),
    ],
)
def test_faulty_surveys_are_refused_with_the_cause(project, old, new, message):
    project.write("people.csv", ROWS)
    assert message in project.refusal(SURVEY.replace(old, new))


def joined(project, source, homes):
    project.write("people.csv", ROWS.drop(columns="income"))
    project.write("homes.csv", homes)
    return SURVEY.replace('csv" }', f'csv", homes = "homes.csv" }}\nfrom = "{source}"')


HOMES = ROWS[["household", "income"]].drop_duplicates()


@pytest.mark.parametrize(
    "source",
    [
        "people JOIN homes USING (household)",
        "homes AS h LEFT JOIN people AS p USING (household)",
        "(SELECT * FROM homes NATURAL JOIN people)",
    ],
)
def test_a_join_that_repeats_people_is_refused_even_if_it_loses_more(project, source):
    block = joined(project, source, pd.concat([HOMES[:200], HOMES[:1]]))
    assert "multiplies people: 3 rows of people became 6" in project.refusal(block)


def test_the_people_are_where_age_is_even_if_another_table_is_longer(project):
    jobs = pd.concat([HOMES] * 4).assign(age=1)
    block = joined(project, "homes h JOIN people p USING (household)", jobs)
    assert "720 rows of people became 2,880" in project.refusal(block.replace('"age"', '"p.age"'))


def test_people_that_a_join_or_where_loses_are_counted(project):
    block = joined(project, "homes JOIN people USING (household)", HOMES[2:])
    block = block.replace('"age"', '"least(age, 70)"') + 'where = "household <> 9"'
    kept = ROWS[(ROWS["household"] > 2) & (ROWS["household"] != 9)]
    estimate, notes, warnings = survey_step(project, block)
    assert estimate == approx(np.average(kept["income"] < 450, weights=kept["weight"]))
    assert not warnings
    assert "lost 6 people of the 720 in people" in notes
    assert "`where` left out 3 people" in notes
    assert f"top-coded at 70, which {(kept['age'] >= 70).sum()} people have" in notes
    assert "Nobody male is in 2 age bands (from age 75 and 80)" in notes


@pytest.mark.parametrize("words", [("TRUE", "FALSE"), ("Yes", "No"), ("1", "0")])
def test_a_flag_may_be_written_in_words(project, words):
    project.write("people.csv", ROWS.assign(flag=np.where(ROWS["income"] < 450, *words)))
    block = SURVEY.replace("national_line = 150", 'poor = "flag"')
    assert headcount(project, block) == approx(HEADCOUNT)


@pytest.mark.parametrize(
    ("rows", "more", "warning"),
    [
        (
            ROWS.assign(income=ROWS["income"].mask(ROWS["household"].duplicated())),
            "",
            "In 240 households only one member has `welfare`",
        ),
        (ROWS, 'where = "age >= 15"', "Nobody male is in 3 age bands (from age 0, 5 and 10)"),
        (
            ROWS.assign(area=np.where(ROWS["village"] > 3, "Urban", "URBAN")),
            'groups = { area = "area" }',
            "spells urban in several ways",
        ),
    ],
    ids=["welfare on the head's row", "no children", "one label in two cases"],
)
def test_a_likely_slip_gets_a_warning(project, rows, more, warning):
    project.write("people.csv", rows)
    assert warning in survey_step(project, SURVEY + more)[2]


def test_members_who_disagree_on_welfare_per_head_get_a_warning_or_with_a_scale_a_refusal(project):
    project.write("people.csv", ROWS.assign(income=ROWS["income"] + ROWS["age"]))
    block = SURVEY.replace('per = "household"', 'per = "person"')
    fault = "members disagree on `welfare` in 240 households"
    assert fault in survey_step(project, block)[2]
    assert fault in project.refusal(block + "equivalence_scale = 2")


def test_a_scale_divides_the_households_total_even_if_welfare_is_given_per_head(project):
    project.write("people.csv", ROWS.assign(income=ROWS["income"] / 3))
    block = SURVEY.replace('per = "household"', 'per = "person"') + "equivalence_scale = 2"
    expected = np.average(ROWS["income"] / 2 < 150, weights=ROWS["weight"])
    assert headcount(project, block) == approx(expected)


def test_units_numbered_anew_in_each_stratum_are_distinct(project):
    project.write(
        "people.csv", ROWS.assign(village=np.where(ROWS["stratum"] < 3, 1, ROWS["village"]))
    )
    assert "2 strata with a single PSU were pooled" in survey_step(project, SURVEY)[1]
