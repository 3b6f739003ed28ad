"""Published tables of weights, laid on group data in which nobody dies before 50."""

import pytest
from pytest import approx
from sandbox import Sandbox

# Those who reach 50 live 10 years more.
GROUPS = "area,sex,class,age,people,rate\n" + "".join(
    f"{area},{sex},{rank},{age},{people},{rate}\n"
    for area in ("France", "Spain")
    for sex, people in (("M", 100), ("F", 300))
    for rank in (1, 2)
    for age, rate in (("0-24", 0), ("25-49", 0), ("50+", 0.1))
)
BY_SEX = "sex,age,hrql\nmale,16-39,0.9\nmale,40+,0.7\nfemale,16-39,0.8\nfemale,40+,0.6\n"
MEN, WOMEN = 40 * 0.9 + 20 * 0.7, 40 * 0.8 + 20 * 0.6
BLOCKS = {
    "sexes": (BY_SEX, "", 'by = "sex"'),
    "pooled": (BY_SEX, "", ""),
    "classes": (
        "rank,age,ill,error\n1,0-49,20%,2%\n1,50+,50%,0%\n2,0-49,10%,1%\n2,50+,30%,0%\n",
        'groups = { class = "rank" }\ncolumns = { prevalence = "ill", hrql_se = "error" }',
        'groups = "class"',
    ),
    "shared": ("age,hrql,se\n0-49,0.9,0.02\n50+,0.5,0.01\n", "", 'groups = "class"'),
    "places": (
        "geo,age,Prevalence (%)\nFR,Y_LT50,10\nFR,Y_GE50,40\nFR,TOTAL,20\nES,Y_LT50,20\n"
        "ES,Y50-64,30\nES,Y_GE50,45\nES,Y_GE65,30\nIT,Y_LT50,:\nIT,Y_GE50,:\n",
        "",
        'by = "area"',
    ),
    "across": (
        "Age group,Men,Women\n16-39,0.9,0.8\n40+,0.7,0.6\n",
        'columns = { hrql = "mean" }',
        'by = "sex"',
    ),
    "eurostat": (
        "unit,age,geo\\time\t2019 \nPC,Y_LT50,FR\t10.0 b\nPC,Y_GE50,FR\t40.0 \n"
        "PC,Y_LT50,ES\t20.0 \nPC,Y_GE50,ES\t30.0 u\nPC,Y_LT50,IT\t: c\nPC,Y_GE50,IT\t: \n",
        'columns = { prevalence = "limited" }\npercent = true',
        'by = "area"',
    ),
    "unasked": ("age,hrql\n0-19,0\n20-49,0.8\n50+,0.5\n", "", "child_weight = 0.9"),
}


def written(project, blocks):
    project.write("groups.csv", GROUPS)
    for name, (rows, *_) in blocks.items():
        project.write(f"{name}.csv", rows)
    return "".join(
        f"""[hrql.{name}]\ntable = "{name}.csv"\n{table}
        [hale.{name}]\npath = "groups.csv"\nhrql = "{name}"\n{hale}
        columns = {{ age = "age", population = "people", death_rate = "rate" }}\n"""
        for name, (_, table, hale) in blocks.items()
    )


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    project = Sandbox(tmp_path_factory.mktemp("weights"))
    return project.build(written(project, BLOCKS), checks=False)


def found(project, analysis, column="estimate"):
    query = f"FROM marts.hale_distribution WHERE analysis = '{analysis}' ORDER BY stratum, position"
    return project.query(query)[column].tolist()


def test_a_band_takes_the_mean_of_the_weights_over_its_years(built):
    assert found(built, "sexes") == approx([WOMEN, MEN])


def test_rows_that_are_pooled_take_their_own_sexs_weights_first(built):
    assert found(built, "pooled") == approx([(3 * WOMEN + MEN) / 4])


def test_groups_take_their_own_weights_and_errors_under_percent_signs(built):
    assert found(built, "classes") == approx([45, 52])
    assert found(built, "classes", "standard_error") == approx([1, 0.5], rel=0.07)


def test_groups_that_share_a_weight_share_its_draws(built):
    gap = """SELECT upper FROM marts.hale_inequality
             WHERE analysis = 'shared' AND measure = 'absolute_gap'"""
    assert built.value(gap) == approx(0, abs=1e-9)
    assert found(built, "shared", "standard_error") == approx([1.005] * 2, rel=0.07)


def test_places_match_by_any_code_and_totals_and_empty_series_are_left_out(built):
    assert found(built, "places") == approx([45 + 6, 40 + 7])
    assert "no value at any age for IT" in built.notes()


def test_sexes_or_years_may_run_across_the_columns(built):
    assert found(built, "across") == approx([WOMEN, MEN])
    assert found(built, "eurostat") == approx([45 + 6, 40 + 7])


def test_a_child_weight_replaces_the_zeros_of_children_who_were_not_asked(built):
    assert found(built, "unasked") == approx([18 + 24 + 5])


REFUSALS = [
    ("age,hrql\n0-19,0.9\n30+,0.8\n", "", "lacks the band from age 20"),
    ("age,hrql\n0-39,0.9\n30+,0.8\n", "", "overlapping ages"),
    ("age,hrql\n0-19,0.9\n20-39,\n40+,0.8\n", "", "no value, the first at data row 2"),
    ("age,prevalence\n0-19,4.5\n20+,30\n", "", "set percent = true"),
    ("age,prevalence\n0-19,0.5\n20+,30%\n", "", "has percent signs, but none on 0.5"),
    ("kind,age,hrql\nmild,0+,0.8\nsevere,0+,0.9\n", "", 'differ in "kind" (mild and severe)'),
    ("year,age,hrql\n2010,0+,0.8\n2020,0+,0.9\n", "", "the groups have no year"),
    ("class,age,hrql\n1,0+,0.8\n3,0+,0.9\n", 'groups = "class"', "no weights for '2'"),
    ("country,age,hrql\nITA,0+,0.8\nPRT,0+,0.9\n", "", "Keep one place with its `where`"),
    ("age,share\n0+,0.8\n", "", "Name the ages and the weights"),
    ("age,hrql\n0+,0.8\n", 'weight = "w"', "give `table` or `weight`, not both"),
]


@pytest.mark.parametrize(("rows", "keys", "message"), REFUSALS, ids=[r[2] for r in REFUSALS])
def test_a_faulty_table_is_refused_with_the_cause(project, rows, keys, message):
    assert message in project.refusal(written(project, {"bad": (rows, keys, "")}))
