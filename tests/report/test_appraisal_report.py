"""The sections on policies and on severity, for groups whose answers are known."""

import duckdb
import pytest

from lifeyears.report.marts import Marts
from lifeyears.report.page import render, sections_of

# Robson and others' median respondent is indifferent between the two at ε = 10.95.
GROUPS = "fifth,health,first,second\npoorest,62,3,3.5\nrichest,74,7,3\n"
BLOCK = """
[appraisal.choice]
path = "groups.csv"
groups = ["fifth"]
columns = { population = 100, health = "health" }
"""
CHOICE = 'policies = { "<b>a" = { qalys = "first" }, b = { qalys = "second" } }\n'
SHORTFALL = """
[hale.norms]
path = "norms.csv"
groups = ["sex"]
columns = { age = "age", death_rate = "rate" }

[shortfall.trial]
hale = "norms"
age = 60
female = 0.5
qalys = 2
"""


def findings(project, text):
    project.write("groups.csv", GROUPS)
    project.write("norms.csv", "sex,age,rate\nf,0,0\nf,60,0.05\nm,0,0\nm,60,0.1\n")
    with duckdb.connect(project.build(text, checks=False).database, read_only=True) as database:
        return {each.name: " ".join(each.findings) for each in sections_of(Marts(database))}


@pytest.mark.parametrize(
    ("keys", "phrases"),
    [
        (CHOICE + "atkinson = 20", ["“b” ranks first", "Below ε = 10.95, “<b>a” overtakes it."]),
        (CHOICE + "atkinson = []\nkolm = 0.1", ["α = 0.1 (Kolm)", "Above α = 0.15"]),
        (CHOICE + "atkinson = []\nkolm = []", ["ε = 0 ", "is 1,000 QALYs", "is worth 0."]),
        ("policies.a.qalys = -1", ["changing nothing ranks first", "No policy overtakes it"]),
        ("policies = { a.qalys = 1, b.qalys = 1 }", ["“a” and “b” share first place"]),
    ],
    ids=["below", "above", "none declared", "harm", "tie"],
)
def test_the_finding_says_which_is_first_and_where_that_changes(project, keys, phrases):
    found = findings(project, BLOCK + keys)["appraisal"]
    assert all(phrase in found for phrase in phrases), found


def test_both_sections_are_drawn_with_names_as_text(project, opened):
    found = findings(project, BLOCK + CHOICE + "atkinson = [0, 20]" + SHORTFALL)
    assert "lose 13.00 QALYs, or 86.67%" in found["shortfall"]
    with opened(project.write("report.html", render(project.database))) as report:
        assert report.charts() >= {
            *("appraisal-groups", "appraisal-plane", "appraisal-atkinson", "appraisal-kolm"),
            "shortfall-plane",
        }
        assert [row[1] for row in report.table("appraisal-table")] == ["b", "<b>a", "baseline"]
        report.pick("appraisal-plane", "setting", "Atkinson, ε = 0")
        assert report.table("appraisal-table")[0] == ["1", "<b>a", "0", "1,000", "0", "1,000"]
        assert "<b>a" in report.texts("#appraisal-plane text")
        assert report.table("shortfall-table") == [
            ["all", "60", "15.00", "2.00", "13.00", "86.67%", "1.2"]
        ]
