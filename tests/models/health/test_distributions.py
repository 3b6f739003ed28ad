import duckdb
from pytest import approx

from lifeyears.assets.engine.store import Store
from lifeyears.assets.graph import project_steps
from lifeyears.models.drawn import Sampling
from lifeyears.models.health.distributions import HaleResults
from lifeyears.models.work import Work
from lifeyears.project.loading import load_project

ROWS = "year,class,age,people,deaths\n" + "".join(
    f"{year},{name},0,900,3\n{year},{name},50,600,{deaths + year % 7}\n"
    for year in (2010, 2011, 2012)
    for name, deaths in (("low", 30), ("high", 20))
)


def results_of(sandbox, name):
    project = load_project(sandbox.folder)
    store = Store(project.folders, project_steps(project))
    work = Work(store.parts(store.steps["hale", name]), duckdb.connect())
    return HaleResults(name, project.hale[name], Sampling(project.draws, project.seed), work)


def test_draws_made_again_are_those_behind_the_mart(project):
    project.write("a.csv", ROWS)
    project.build(
        """[hale.a]
        path = "a.csv"
        groups = "class"
        order = { class = ["low", "high"] }
        by = "year"
        pool_years = 2
        columns = { age = "age", population = "people", deaths = "deaths" }""",
        checks=False,
    )
    results = results_of(project, "a")
    assert results.strata == {"2010": {"year": "2010"}, "2011": {"year": "2011"}}
    found = results.distribution("2011", "class")
    assert found.labels == [{"class": "low"}, {"class": "high"}]
    assert list(found.population) == [3000, 3000]
    mart = project.query("FROM marts.hale WHERE stratum = '2011' ORDER BY subgroup DESC, age_start")
    for part in ("estimate", "lower", "upper"):
        assert found.hale.summary()[part].ravel() == approx(mart[part], rel=1e-12)
