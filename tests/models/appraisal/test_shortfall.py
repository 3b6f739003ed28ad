"""Nobody dies before 60. Women then live 20 years and men 10, all at a weight of one half."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from samples import LIFE_TABLES, own_life_tables

BANDS = pd.DataFrame(
    [
        (sex, age, 1000, 1000 / left if age == 60 else 0, 0.5)
        for sex, left in (("Women", 20), ("Men", 10))
        for age in (20, 21, 60)
    ],
    columns=["sex", "age", "people", "deaths", "weight"],
)
BLOCK = """
[hale.h]
path = "bands.csv"
groups = ["sex"]
columns = { age = "age", population = "people", death_rate = "rate", hrql = "weight" }

[shortfall.s]
hale = "h"
age = 40
female = 0.2
qalys = 3
"""
DRAWN = BLOCK.replace('death_rate = "rate"', 'deaths = "deaths"')


@pytest.fixture(autouse=True)
def files(project):
    project.write("bands.csv", BANDS.assign(nothing=0, rate=BANDS["deaths"] / BANDS["people"]))
    project.write("patients.csv", "stage,age,qalys\nearly,20,28\nlate,60,0.3\nlate,60,0.2\n")


def shortfall(project, text):
    return project.build(text, checks=False).query("FROM marts.shortfall").iloc[0]


def warned(project):
    notes = project.query("FROM marts.data_notes WHERE is_warning AND subject = 'shortfall.s'")
    return set(notes["kind"])


@pytest.mark.parametrize("key", ["groups", "by"])
def test_the_sexes_are_mixed_at_an_age_between_two_bands(project, key):
    row = shortfall(project, BLOCK.replace("groups =", f"{key} ="))
    assert row["subgroup"] == "all"
    found = row[["qale", "absolute", "proportional", "severity_weight"]].tolist()
    assert found == approx([0.2 * 20 + 0.8 * 15, 13, 13 / 16, 1.2])
    assert row[["absolute_lower", "proportional_upper", "severity_probability"]].isna().all()
    assert "interpolated within an age band wider than a year" in project.notes()
    assert warned(project) == {"unusual_discount_rate"}


def test_nices_rate_and_a_band_of_one_year_need_no_word(project):
    text = BLOCK.replace("groups =", "discount_rate = 0.035\ngroups =").replace("40", "20.5")
    assert shortfall(project, text)["discount_rate"] == 0.035
    assert "interpolated" not in project.notes()
    assert not warned(project)


def test_the_bounds_come_from_the_hale_blocks_own_draws(project):
    row = shortfall(project, DRAWN.replace("40", "21").replace("0.2", "1"))
    women = project.query(
        "SELECT lower, upper FROM marts.hale WHERE subgroup = 'Women' AND age_start = 21"
    )
    assert row[["absolute_lower", "absolute_upper"]].tolist() == approx(women.to_numpy()[0] - 3)


def test_the_weights_probability_is_that_of_the_normal_error(project):
    """The shortfall of 13 is one standard error above 12, and the proportion lies inside that."""
    row = shortfall(project, "draws = 4000" + BLOCK + "qalys_se = 1")
    assert row["severity_probability"] == approx(0.986 - 0.159, abs=0.02)
    assert row[["absolute_lower", "absolute_upper"]].tolist() == approx([11.04, 14.96], abs=0.12)


def from_file(keys=""):
    text = BLOCK.replace("40", '"age"').replace("qalys = 3", 'qalys = "qalys"')
    return f'{text}path = "patients.csv"\ngroups = ["stage"]\n{keys}'


def test_a_file_gives_several_groups_and_a_negative_shortfall_is_kept(project):
    project.build(from_file('where = "qalys > 0.25"'), checks=False)
    found = project.query("SELECT absolute, severity_weight FROM marts.shortfall ORDER BY subgroup")
    assert found.to_numpy() == approx(np.array([[-2, 1], [5.7, 1.7]]))
    assert "negative_shortfall" in warned(project)


def test_a_block_without_weights_is_a_warning(project):
    assert shortfall(project, BLOCK.replace(', hrql = "weight"', ""))["qale"] == approx(32)
    assert "no_quality_weights" in warned(project)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (BLOCK.replace("40", "19"), '`age` is outside 20 to 60 for the group "all" (19)'),
        (BLOCK.replace("40", "60.5"), "`age` is outside 20 to 60"),
        (BLOCK.replace("0.2", "48"), "`female` is outside 0 to 1"),
        (BLOCK + "qalys_se = -1", "`qalys_se` is negative"),
        (from_file(), 'more than one row for the group "late"'),
        (BLOCK.replace('"weight"', '"nothing"'), "`qale` is 0 or less"),
        (BLOCK.replace("40", '"age"'), "`age` must be a number"),
        (BLOCK + 'groups = ["stage"]', "`groups` needs `path`"),
        (BLOCK.replace("groups =", "# "), 'needs a column "sex" with women and men'),
        (BLOCK.replace("groups =", "where = \"sex = 'Men'\"\nby ="), "one label for women"),
        (
            BLOCK.replace("groups =", "by =") + 'stratum.sex = "Men"',
            '`stratum` cannot choose "sex"',
        ),
    ],
    ids=lambda value: "" if "\n" in value else value,
)
def test_bad_input_is_refused_by_group_or_key(project, text, message):
    assert message in project.refusal(text)


def test_a_hale_block_on_life_tables_serves_too(project):
    project.write("rates.csv", own_life_tables({"BOL": 1, "PER": 1.5}))
    project.write("weights.csv", "age,sex,eq5d,se\n0+,female,0.8,0.01\n0+,male,0.9,0.01\n")
    text = f"""{LIFE_TABLES}
        [hrql.norms]
        table = "weights.csv"
        columns = {{ age = "age", sex = "sex", hrql = "eq5d", hrql_se = "se" }}

        [hale.h]
        life_tables = "own"
        hrql = "norms"

        {BLOCK[BLOCK.index("[shortfall") :]}"""
    assert "location has BOL and PER" in project.refusal(text)
    row = shortfall(project, text + 'stratum = { location = "PER" }')
    left = project.query("FROM marts.life_tables WHERE location = 'PER' AND age_start = 40")
    women, men = left.set_index("sex").loc[["female", "male"], "life_expectancy"]
    assert row["qale"] == approx(0.2 * 0.8 * women + 0.8 * 0.9 * men)
    assert row["absolute_lower"] < row["absolute"] < row["absolute_upper"]
