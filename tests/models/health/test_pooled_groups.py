from pytest import approx


def test_pooled_groups_count_by_their_populations(project):
    """Rates of 0.01 and 0.05 among three people to one pool to 0.02, which gives 50 years."""
    groups = {"north,rich": (3000, 0.01, 0.9), "north,poor": (1000, 0.05, 0.5)}
    groups |= {"south,rich": (1000, 0.01, 0.9), "south,poor": (1000, 0.05, 0.5)}
    rows = [
        f"{group},{age},{people},{rate},{health}\n"
        for group, (people, rate, health) in groups.items()
        for age in (0, 1, *range(5, 90, 5))
    ]
    project.write("groups.csv", "region,class,age,people,rate,health\n" + "".join(rows))
    block = """
        [hale.groups]
        path = "groups.csv"
        groups = ["region", "class"]
        columns = { age = "age", population = "people", death_rate = "rate", hrql = "health" }
        """
    north = project.build(block, checks=False).query(
        "FROM marts.hale WHERE subgroup = 'north' AND age_start = 0"
    )
    assert [*north["life_expectancy"], *north["estimate"]] == approx([50, 50 * 0.8], abs=0.05)
