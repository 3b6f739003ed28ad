import pytest
from samples import LIFE_TABLES, SURVEY

from lifeyears.project.loading import load_project


def test_every_problem_is_listed_at_once(project):
    message = project.refusal("draw = 10\n" + SURVEY.replace("weight =", "wieght ="))
    assert 'draw: unknown key. Did you mean "draws"?' in message
    assert 'surveys.home.wieght: unknown key. Did you mean "weight"?' in message
    assert "surveys.home.weight: this key is required" in message


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (LIFE_TABLES, "life_tables.own: no file is at"),
        (LIFE_TABLES + '[pfle.a]\nlife_tables = "won"', 'Did you mean "own"?'),
        (
            LIFE_TABLES + SURVEY + '[pfle.a]\nlife_tables = "own"\nlines = "1.90@2011"',
            "needs prices for BOL in 2010",
        ),
        ('[pfle.a]\nlife_tables = "own"\nlines = "1.90"', '"1.90" is not a poverty line'),
        ('[indicators.a]\npath = "${NO_SUCH_VARIABLE}/a.csv"', "NO_SUCH_VARIABLE is not set"),
        ("draws = ", "not valid TOML"),
        ("", "nothing to run"),
    ],
)
def test_a_faulty_project_file_is_refused_with_the_cause(project, text, message):
    assert message in project.refusal(text)


def test_paths_expand_variables_and_start_at_the_project(project, monkeypatch):
    monkeypatch.setenv("FIRST", "a")
    files = [project.write(f"{name}/gdp.csv", "") for name in "ab"]
    project.write(
        "lifeyears.toml", '[indicators.gdp]\npath = ["${FIRST}/gdp.csv", "${UNSET:-b}/gdp.csv"]'
    )
    assert load_project(project.folder).indicators["gdp"].path == [str(file) for file in files]
