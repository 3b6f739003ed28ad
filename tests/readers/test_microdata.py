import numpy as np
import pyreadstat
import pytest
from pytest import approx
from samples import SURVEY, people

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
    return project.build(block, checks=False).value("SELECT estimate FROM marts.poverty_headcount")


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
        ('"age"', '"age - 1"', "with a negative `age`"),
        ('"weight"', '"-weight"', "720 rows with a negative `weight`"),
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
