import pytest
from pytest import approx

HALE = """
[hale.land]
path = "groups.csv"
groups = ["region", "class"]
order = { class = ["low", "high"] }
columns = { age = "age", population = "people", death_rate = "rate", hrql = "quality" }
"""
# Nobody dies before 50, so HALE is 50 × quality + quality / rate.
GROUPS = """\
region,class,age,people,rate,quality
east,low,0,100,0,0.8
east,low,50,100,0.1,0.5
east,high,0,100,0,1
east,high,50,100,0.025,1
west,low,0,300,0,0.6
west,low,50,100,0.025,0.7
"""


def test_hale_by_group_and_pooled_matches_sums_by_hand(project):
    project.write("groups.csv", GROUPS)
    found = project.build(HALE).query("FROM marts.hale WHERE age_start = 0").set_index("subgroup")
    assert found["estimate"].to_dict() == approx(
        {
            "east / low": 45,
            "east / high": 90,
            "west / low": 58,
            "west": 58,
            "east": 57,
            "low": 42.1,
            "high": 90,
        }
    )
    slope = project.query("FROM marts.hale_inequality WHERE measure = 'sii'")
    assert slope[["distribution", "estimate"]].values.tolist() == [["class", approx(47.9 / 0.5)]]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("east,high,0", "east,upper,0", "lacks the group 'upper'"),
        ("0.025,0.7", "-0.025,0.7", 'column "rate" in groups.csv has 1 row with a negative value'),
        ("quality", "qualty", 'no column "quality". Did you mean "qualty"?'),
        ("west,low,50", "west,low,60", 'the group "west / low" lacks the band from age 50'),
    ],
)
def test_faulty_groups_are_refused_with_the_cause(project, old, new, message):
    project.write("groups.csv", GROUPS.replace(old, new))
    assert message in project.refusal(HALE)
