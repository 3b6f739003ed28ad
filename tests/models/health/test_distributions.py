from hale_projects import results_of
from pytest import approx

ROWS = "year,class,age,people,deaths\n" + "".join(
    f"{year},{name},0,900,3\n{year},{name},50,600,{deaths + year % 7}\n"
    for year in (2010, 2011, 2012)
    for name, deaths in (("low", 30), ("high", 20))
)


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
