"""One small population in the forms that offices give it. Each must give the same answer."""

import pytest
from hale_projects import written
from pytest import approx
from sandbox import Sandbox

# 3 deaths in 60 people aged 0-9 give a risk of 0.4, and 8 years. Then 0.6 live 10 and 5 years.
LIFE, HALE = 8 + 6 + 3, 0.9 * 14 + 0.5 * 3
COUNTS = 'columns = { age = "age", population = "people", deaths = "deaths", prevalence = "ill" }\n'
PLAIN = "age,people,deaths,ill\n0-9,60,3,0.1\n10-19,100,0,0.1\n20+,100,20,0.5\n"
TURNED = '''from = """(UNPIVOT d ON COLUMNS(* EXCLUDE area) INTO NAME age VALUE deaths)
JOIN p USING (area, age)"""\ngroups = "area"\n'''
PEOPLE = "area,age,people,ill\na,0-9,60,0.1\na,10-19,100,0.1\na,20+,100,0.5\n"
FORMS = {
    "percent": (PLAIN.replace("0.1", "10").replace("0.5", "50"), COUNTS + "percent = true"),
    "signs": (PLAIN.replace("0.1", "10 %").replace("0.5", "50.0%"), COUNTS),
    "withheld": (PLAIN.replace(",3,", ",<5,"), COUNTS + "suppressed = 3"),
    "blank": (PLAIN.replace(",3,", ",:,"), COUNTS + "suppressed = 3"),
    "children": (PLAIN.replace("3,0.1", "3,"), COUNTS),
    "totals": (PLAIN + "0-19,160,3,0.1\nAll ages,260,23,\nNot stated,,0,\n", COUNTS),
    "eurostat": (
        PLAIN.replace("0-9", "Y_LT10").replace("10-19", "Y10-19").replace("20+", "Y_OPEN"),
        COUNTS,
    ),
    "expressions": (
        "age,per 1000,well\n0-9,50,90\n10-19,0,90\n20+,200,50\n",
        """columns = { age = "age", death_rate = '"per 1000" / 1000', hrql = "well / 100" }""",
    ),
    "risks": (
        "age,q,ex,ill\n0-9,0.4,17,0.1\n10-19,0,15,0.1\n20+,1,5,0.5\n",
        'columns = { age = "age", death_probability = "q", prevalence = "ill" }',
    ),
    "flags": (PLAIN.replace(",100,20,0.5", ",100 p,20*,0.5 u"), COUNTS),
    "across": (
        "measure,All ages,0-9,10-19,20+\n"
        "Deaths,23,3,0,20\nPeople,260,60,100,100\nIll,,0.1,0.1,0.5\n",
        COUNTS,
    ),
    "printed": (
        "Table 4\n\n,Women,,,Men,,\nage,pop,deaths,ill,pop,deaths,ill\n"
        "0-9,60,3,0.1,9,1,0.2\n10-19,100,0,0.1,9,1,0.2\n20+,100,20,0.5,9,1,0.2\n",
        COUNTS.replace("people", "pop") + 'by = "sex"\nwhere = "sex = \'female\'"',
    ),
    "joined": ({"d": "area,0-9,10-19,20+\na,3,0,20\nb,1,1,1\n", "p": PEOPLE}, TURNED + COUNTS),
    "joined_withheld": (
        {"d": "area,0-9,10-19,20+\na,c,0,20\n", "p": PEOPLE},
        TURNED + COUNTS + "suppressed = 3",
    ),
}


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    project = Sandbox(tmp_path_factory.mktemp("forms"))
    full = {"full": (FORMS["children"][0], COUNTS + "child_weight = 1")}
    return project.build(written(project, FORMS | full), checks=False)


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_answer(built, form):
    found = built.query(f"FROM marts.hale_distribution WHERE analysis = '{form}'")
    assert found[["life_expectancy", "estimate"]].to_numpy().tolist() == [approx([LIFE, HALE])]


def test_what_is_assumed_or_lost_is_said(built):
    assert built.value(
        "SELECT estimate FROM marts.hale_distribution WHERE analysis = 'full'"
    ) == approx(HALE + 0.8)
    for note in (
        'withheld, shown as "<5". Each is taken as 3',
        "Ages below 10 take the weight of the first band of the file",
        "lost 3 rows that another file has no match for: b",
        "for ages 0-19, which narrower bands cover too",
    ):
        assert note in built.notes()
    assert "but its row for all ages" not in built.notes()


def test_an_open_band_of_probabilities_is_extrapolated(project):
    rows = "age,q\n" + "".join(f"{age},{0.1 / 1.05}\n" for age in range(80, 90)) + "90,1\n"
    keys = 'columns = { age = "age", death_probability = "q" }'
    project.build(written(project, {"flat": (rows, keys)}), checks=False)
    assert project.value("SELECT estimate FROM marts.hale_distribution") == approx(10, rel=0.003)


REFUSALS = [
    (PLAIN.replace(",3,", ",Suppressed,"), COUNTS, 'shown as "Suppressed". Give the count'),
    (PLAIN.replace(",3,", ",..,"), COUNTS, "`suppressed`"),
    (PLAIN.replace("0,0.1\n20", "0,\n20"), COUNTS, "no value, the first at data row 2"),
    (FORMS["percent"][0], COUNTS, "set percent = true"),
    (FORMS["risks"][0].replace("0.4", "400"), FORMS["risks"][1], "If they are per 1,000"),
    ({"d": "area,0-9,10-19,20+\nb,3,0,20\n", "p": PEOPLE}, TURNED + COUNTS, "gives no rows"),
    (FORMS["joined_withheld"][0], TURNED + COUNTS, 'withheld, shown as "c"'),
    ({"d": PLAIN, "p": PEOPLE}, COUNTS, "several files need `from`"),
    ({"d": PLAIN}, COUNTS + "from = \"d, read_csv('badd.csv')\"", "only the tables that `files`"),
]


@pytest.mark.parametrize(("rows", "keys", "message"), REFUSALS, ids=[r[2] for r in REFUSALS])
def test_a_faulty_form_is_refused_with_the_key_to_write(project, rows, keys, message):
    assert message in project.refusal(written(project, {"bad": (rows, keys)}))
