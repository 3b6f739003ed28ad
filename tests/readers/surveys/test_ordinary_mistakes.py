"""A slip in a survey is read rightly, refused or warned of, and no message gives anybody away."""

import numpy as np
import pandas as pd
import pyreadstat
import pytest
from pytest import approx
from samples import SURVEY
from surveying import surveyed


def families(households=300):
    random = np.random.default_rng(3)
    size = 1 + random.poisson(2.2, households)
    homes = pd.DataFrame({"household": np.arange(households) + 1, "members": size})
    homes = homes.assign(
        village=homes["household"] % 20,
        stratum=homes["household"] % 4,
        weight=random.integers(50, 150, households),
        income=np.round(260 * size**0.7 * random.lognormal(0, 0.4, households)),
    )
    rows = homes.loc[homes.index.repeat(size)].reset_index(drop=True)
    is_head = ~rows["household"].duplicated()
    age = np.where(is_head, random.integers(18, 90, len(rows)), random.integers(0, 60, len(rows)))
    return rows.assign(age=age, sex=random.integers(1, 3, len(rows)))


ROWS = families()
HEADS = ROWS.drop_duplicates("household")
IS_POOR = ROWS["income"] / ROWS["members"] < 150
IS_CHOSEN = ROWS["household"] % 15 == 0
PER_PERSON = SURVEY.replace('per = "household"', 'per = "person"')
HOUSEHOLDS = SURVEY + 'rows = "households"\nsize = "members"\n'


def share(is_poor, among=slice(None)):
    return approx(np.average(is_poor[among], weights=ROWS["weight"][among]))


def coded(column, code):
    return ROWS.assign(**{column: ROWS[column].mask(IS_CHOSEN, code)})


def test_a_sound_survey_with_spare_columns_raises_nothing(project):
    found = surveyed(project, SURVEY, ROWS.assign(hhsize=ROWS["members"], poor=IS_POOR))
    assert (found.headcount.estimate, found.warnings) == (share(IS_POOR), {})


SLIPS = {
    "age 99": (coded("age", 99), SURVEY, "missing_code", "missing = { age = [99] }"),
    "age 120": (coded("age", 120), SURVEY, "missing_code", "missing = { age = [120] }"),
    "age 0": (coded("age", 0), SURVEY, "missing_code", "0 also stands for unknown"),
    "nines with cents": (coded("income", 999999.99), SURVEY, "missing_code", "[999999.99]"),
    "eights": (coded("income", 888888), SURVEY, "missing_code", "[888888]"),
    "nines": (coded("income", 99999), SURVEY, "missing_code", "missing = { welfare = [99999] }"),
    "a negative code": (coded("income", -9), SURVEY, "missing_code", "welfare = [-9]"),
    "nines inside an expression": (
        coded("income", 999998),
        PER_PERSON.replace('"income"', '"income / members"'),
        "missing_code",
        'missing = { "income" = [999998] }',
    ),
    "a code declared for an expression": (
        coded("income", 7),
        PER_PERSON.replace('"income"', '"income / members"') + "missing = { welfare = 7 }",
        "missing_code",
        "tests the expression's result",
    ),
    "band codes": (ROWS.assign(age=ROWS["age"] // 5 + 1), SURVEY, "ages_are_codes", "1 to 18"),
    "the head's age": (
        ROWS.assign(age=ROWS.groupby("household")["age"].transform("first")),
        SURVEY,
        "household_ids",
        "the head's age",
    ),
    "five imputations": (pd.concat([ROWS] * 5), SURVEY, "people_repeated", "a multiple of 5"),
    "one region twice": (
        pd.concat([ROWS, ROWS[ROWS["stratum"] == 1]]),
        SURVEY,
        "people_repeated",
        "appear twice",
    ),
    "ids that repeat": (
        ROWS.assign(household=ROWS["household"] // 20, income=9000),
        SURVEY,
        "household_ids",
        "different sampling units",
    ),
    "heads only": (HEADS, SURVEY, "rows_are_households", "1.00 rows"),
    "lost members": (
        ROWS.assign(HH_SIZE=ROWS["members"])[ROWS["age"] > 9],
        SURVEY,
        "household_size",
        '"HH_SIZE" differs',
    ),
    "adults only": (ROWS, SURVEY + 'where = "age >= 18"', "where_splits_households", "`groups`"),
    "a total as per head": (ROWS, PER_PERSON, "amount_per", "`welfare` is taken per person"),
    "per head as a total": (
        ROWS.assign(income=ROWS["income"] / ROWS["members"]),
        SURVEY,
        "amount_per",
        "`welfare` is taken per household",
    ),
    "a household's line": (
        ROWS,
        SURVEY.replace("= 150", '= "150 * members"'),
        "amount_per",
        "`national_line` is taken per person",
    ),
    "each member's factor": (
        ROWS,
        SURVEY + 'equivalence_scale = "if(age < 14, 0.3, 1)"',
        "welfare_disagrees",
        "`equivalence_scale`",
    ),
    "zero but for heads": (
        ROWS.assign(income=ROWS["income"].mask(ROWS["household"].duplicated(), 0)),
        PER_PERSON,
        "welfare_is_zero",
        f"for {len(ROWS) - 300} people",
    ),
    "a yearly line": (ROWS, SURVEY.replace("= 150", "= 1800"), "extreme_headcount", "100.0%"),
    "a dollar that is too cheap": (
        ROWS,
        SURVEY + 'conversion = { 2011 = 0.01 }\npublished_headcount = { "2@2011" = 0 }',
        "extreme_headcount",
        f"has ${(ROWS['income'] / ROWS['members']).median() / 0.01 * 12 / 365:,.0f} a day",
    ),
    "a daily line": (ROWS, SURVEY.replace("= 150", "= 5"), "extreme_headcount", "is 0.0%"),
    "another line than the flag's": (
        ROWS.assign(poor=IS_POOR.astype(int)),
        SURVEY.replace("= 150", "= 120"),
        "poverty_flag_differs",
        f"in {(IS_POOR & (ROWS['income'] / ROWS['members'] >= 120)).sum()} rows",
    ),
}


@pytest.mark.parametrize("slip", SLIPS)
def test_a_slip_gets_its_warning(project, slip):
    rows, block, kind, words = SLIPS[slip]
    assert words in surveyed(project, block, rows).warnings[kind]


def test_a_where_that_drops_a_few_servants_shrinks_their_households_with_only_a_note(project):
    servants = HEADS[:5].assign(age=200)
    found = surveyed(project, SURVEY + 'where = "age < 200"', pd.concat([ROWS, servants]))
    assert (found.headcount.estimate, found.warnings) == (share(IS_POOR), {})
    assert "takes 5 people out of households that stay" in found.notes


@pytest.mark.parametrize(
    ("rows", "old", "new"),
    [
        (coded("age", 99), "= 150", "= 150\nmissing = { age = 99 }"),
        (coded("sex", 9), "= 150", "= 150\nmissing = { sex = [8, 9] }"),
        (coded("income", "n/r"), "= 150", '= 150\nmissing = { welfare = "n/r" }'),
        (coded("income", -9), "= 150", '= "150 + 0 * income"\nmissing = { income = -9 }'),
        (coded("weight", 0), "", ""),
    ],
    ids=["age", "sex", "a word", "a column", "no weight"],
)
def test_people_with_a_declared_code_or_no_weight_are_left_out(project, rows, old, new):
    found = surveyed(project, SURVEY.replace(old, new), rows)
    assert (found.headcount.estimate, found.warnings) == (share(IS_POOR, ~IS_CHOSEN), {})
    assert found.headcount.sample_size == (~IS_CHOSEN).sum()


def test_a_files_labels_give_its_codes_for_no_answer_and_its_age_bands(project):
    bands = {code + 1: f"{5 * code}-{5 * code + 4}" for code in range(18)}
    labels = {"income": {-8: "Don't know"}, "age": bands}
    rows = coded("income", -8).assign(age=ROWS["age"] // 5 + 1)
    pyreadstat.write_dta(rows, project.folder / "people.dta", variable_value_labels=labels)
    found = surveyed(project, SURVEY.replace(".csv", ".dta"))
    assert (found.headcount.estimate, found.warnings) == (share(IS_POOR, ~IS_CHOSEN), {})
    assert '18 is "85-89"' in found.notes


@pytest.mark.parametrize("more", ["", 'equivalence_scale = "sqrt(members)"'])
def test_a_households_line_meets_the_households_welfare(project, more):
    line = '= { value = "200 * members ^ 0.8", per = "household" }'
    found = surveyed(project, SURVEY.replace("= 150", line) + more, ROWS)
    is_poor = ROWS["income"] < 200 * ROWS["members"] ** 0.8
    assert (found.headcount.estimate, found.warnings) == (share(is_poor), {})


def test_a_file_of_households_gives_what_the_file_of_their_members_does(project):
    groups = 'groups = ["stratum"]'
    people = surveyed(project, SURVEY + groups, ROWS, draws=20).measures
    bare = "\n".join(
        it for it in HOUSEHOLDS.splitlines() if not it.startswith(("age", "sex", "hou"))
    )
    homes = surveyed(project, f"{bare}\n{groups}", HEADS, draws=20).measures
    pd.testing.assert_frame_equal(homes, people)


@pytest.mark.parametrize(
    ("block", "message"),
    [
        (HOUSEHOLDS, "there are several rows for"),
        (SURVEY + 'rows = "households"', "needs `size`"),
        (SURVEY + 'size = "members"', '`size` goes with rows = "households"'),
        (HOUSEHOLDS + 'healthy = "true"', "`healthy` needs a row for each person"),
        (SURVEY + "missing = { welfar = 9 }", 'Did you mean "welfare"?'),
    ],
)
def test_keys_that_do_not_fit_the_file_are_refused(project, block, message):
    project.write("people.csv", ROWS)
    assert message in project.refusal(block)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ('"age"', '"coalesce(secret, age::TEXT)"'),
        ('column = "sex"', 'column = "coalesce(secret, sex::TEXT)"'),
        ('"weight"', '"secret::INT"'),
        ('"age"', '"year(secret::DATE)"'),
        ('"age"', "\"year(strptime(secret, '%Y'))\""),
        ('"weight"', '"card::SMALLINT"'),
        ('"weight"', '"card * card * card"'),
        ("= 150", '= 150\nwhere = "secret::INT > 3"'),
    ],
)
def test_no_refusal_quotes_a_cell_that_could_identify_somebody(project, old, new):
    rows = ROWS.assign(secret=None, card=1)
    rows.loc[7, ["secret", "card"]] = "Ana O'Quispe 55501", 7755501234
    project.write("people.csv", rows)
    message = project.refusal(SURVEY.replace(old, new))
    assert "fails on the data" in message or "has 1 row" in message
    assert not any(part in message for part in ("Ana", "Quispe", "55501"))


def test_a_number_that_is_also_a_columns_name_gets_a_warning(project):
    rows = ROWS.rename(columns={"weight": "2010"})
    found = surveyed(project, SURVEY.replace('weight = "weight"', 'weight = "2010"'), rows)
    assert "is taken as the number 2010" in found.warnings["unknown_name"]
