import shutil

from pytest import approx

from lifeyears.assets.publishing.heritage import Heritage
from lifeyears.project.loading import load_project

TEXT = """
[hale.h]
path = "bands.csv"
groups = ["sex"]
columns = { age = "age", population = "people", death_rate = "rate" }

[appraisal.a]
hale = "h"
path = "bands.csv"
where = "age = 70"
groups = ["sex"]
policies.p = { qalys = GAIN }

[shortfall.s]
hale = "h"
age = 70
female = 0.5
qalys = GAIN
"""


def test_revisions_have_net_benefits_and_shortfalls(project):
    rows = [f"{sex},{age},100,0.1" for sex in ("female", "male") for age in (70, 80)]
    project.write("bands.csv", "\n".join(["sex,age,people,rate", *rows]))
    old = project.folder / "old.duckdb"
    shutil.copy(project.build(TEXT.replace("GAIN", "1"), checks=False).database, old)
    project.build(TEXT.replace("GAIN", "2"), checks=False)
    Heritage(old, project.database, load_project(project.folder)).log_revisions()
    found = project.query("FROM marts.revisions").set_index("measure")
    assert found["previous"].to_dict() == approx({"net benefit": 400, "QALY shortfall": 9})
    assert found["current"].to_dict() == approx({"net benefit": 800, "QALY shortfall": 8})
