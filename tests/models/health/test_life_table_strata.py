"""HALE on a [life_tables] block. The tables' own person-years are weighted by hand."""

import pytest
from hale_projects import results_of
from pytest import approx
from sandbox import Sandbox

AGES = (0, 20, 60)
# Survivors and person-years of 100 births.
TABLES = {
    "female": ((100, 90, 80), (1850, 3500, 1600)),
    "male": ((100, 80, 50), (1700, 2800, 750)),
}
LIFE = "location,year,sex,age,lx,Lx\n" + "".join(
    f"{place},2015,{sex},{age},{alive},{lived}\n"
    for place in ("Kenya", "Peru", "Chad")
    for sex, columns in TABLES.items()
    for age, alive, lived in zip(AGES, *columns, strict=True)
)
COUNTS = "sex,age,deaths,population\n" + "".join(
    f"{sex},{age},{deaths},10000\n"
    for sex in TABLES
    for age, deaths in zip(AGES, (20, 50, 500), strict=True)
)
LIMITED = """\
country,year,gender,band,limited,n
KEN,2013,women,10-59,10,400
KEN,2013,women,60+,50,100
KEN,2017,women,10-59,99,400
KEN,2017,women,60+,99,100
KEN,2013,men,10-59,20,400
KEN,2013,men,60+,40,100
PER,2015,women,10-59,10,400
PER,2015,women,60+,50,100
PER,2015,total,10-59,30,400
PER,2015,total,60+,60,100
"""
SOURCES = """
[life_tables.office]
path = "life.csv"

[hrql.limited]
table = "limited.csv"
columns = { age = "band", prevalence = "limited", sample_size = "n" }
percent = true
"""
MAIN = '[hale.main]\nlife_tables = "office"\nhrql = "limited"\n'
OTHERS = """
[hale.children]
life_tables = "office"
hrql = "limited"
where = "location = 'KEN' AND sex = 'female'"
child_weight = 1

[life_tables.counted]
path = "counts.csv"
location = "KEN"
year = 2015
intervals = true

[hale.counted]
life_tables = "counted"

[hrql.model]
coefficients = "terms.csv"

[hale.model]
life_tables = "office"
hrql = "model"
where = "location = 'TCD'"
child_weight = 1
"""
WOMEN = (0.9 * (1850 + 3500) + 0.5 * 1600) / 100
MEN = (0.8 * (1700 + 2800) + 0.6 * 750) / 100


def written(project):
    project.write("life.csv", LIFE)
    project.write("counts.csv", COUNTS)
    project.write("limited.csv", LIMITED)
    project.write("terms.csv", "term,coefficient\nconstant,0.9\nage=20,0\nGender=men,-0.1\n")
    return project


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    return written(Sandbox(tmp_path_factory.mktemp("tables"))).build(SOURCES + MAIN + OTHERS)


def at(project, analysis, age=0):
    rows = project.query(f"FROM marts.hale WHERE analysis = '{analysis}' AND age_start = {age}")
    return rows.set_index("stratum")


def test_each_table_takes_the_weights_of_its_place_and_sex_in_the_nearest_year(built):
    assert at(built, "main")["estimate"].to_dict() == approx(
        {
            "KEN / 2015 / female": WOMEN,
            "KEN / 2015 / male": MEN,
            "KEN / 2015 / both": (WOMEN + 1.05 * MEN) / 2.05,
            "PER / 2015 / female": WOMEN,
            "PER / 2015 / both": (0.7 * (5350 + 1.05 * 4500) + 0.4 * (1600 + 1.05 * 750)) / 205,
        }
    )
    for note in (
        "KEN: [hrql.limited] has no weights for 2015, so the nearest year's were used: 2013",
        "PER: [hrql.limited] has no weights for male",
        "whose tables are left out: TCD",
        "Ages below 10 take the weight of the first band",
    ):
        assert note in built.notes()


def test_both_sexes_at_a_later_age_are_pooled_by_their_survivors(built):
    found = at(built, "main", 60).loc["KEN / 2015 / both"]
    assert found["estimate"] == approx((0.5 * 1600 + 1.05 * 0.6 * 750) / (80 + 1.05 * 50))


def test_the_intervals_of_a_band_share_its_draw(built):
    found = at(built, "main")["standard_error"]["KEN / 2015 / female"]
    assert found == approx((53.5**2 * 0.09 / 400 + 16**2 * 0.25 / 100) ** 0.5, rel=0.07)


def test_children_take_their_weight_for_the_years_below_the_first_band(built):
    assert at(built, "children")["estimate"].tolist() == approx([WOMEN + 0.05 * 18.5])
    men = at(built, "model")["estimate"]["TCD / 2015 / male"]
    assert men == approx(17 + 0.8 * 35.5)


def test_the_draws_are_the_sources_own(built):
    own = built.query("FROM marts.life_tables WHERE source = 'counted' AND age_start = 0")
    found = at(built, "counted").set_index("sex").loc[own["sex"]]
    assert len(found) == 3
    assert found["lower"].tolist() == approx(own["life_expectancy_lower"].tolist())


def test_other_analyses_get_the_same_draws(built):
    results = results_of(built, "main")
    name = "KEN / 2015 / both"
    assert results.strata[name] == {"location": "KEN", "year": "2015", "sex": "both"}
    found = results.distribution(name, "all").hale.summary()
    assert found["upper"][0, 0] == approx(at(built, "main")["upper"][name])


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ('convention = "chiang"', "keep their own person-years"),
        ('groups = ["wealth"]', "`groups` describes a file of groups"),
        ('path = "life.csv"', "one of `path`, `files` and `life_tables`"),
        ("where = \"location = 'TCD'\"", "has no weights for 'TCD / both'"),
        ("where = \"location = 'Chad'\"", "labels read like KEN / 2015 / both"),
    ],
)
def test_what_cannot_go_with_life_tables_is_refused(project, keys, message):
    assert message in written(project).refusal(SOURCES + MAIN + keys)
