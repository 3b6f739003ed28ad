import numpy as np
from pytest import approx
from samples import LIFE_TABLES, own_life_tables


def test_bounds_on_probabilities_are_not_held_against_the_rate_that_closes_the_table(project):
    rows = own_life_tables({"BOL": 1})
    is_open = rows["age"] == 85
    risk = (1 - np.exp(-4 * rows["death_rate"])).mask(is_open, 1)
    rows = rows.assign(
        death_probability=risk,
        lower=risk**1.1,
        upper=risk**0.9,
        death_rate=np.where(is_open, 0.2, np.nan),
    )
    project.write("rates.csv", rows)
    project.build(LIFE_TABLES, checks=False)
    at_85 = "SELECT avg(life_expectancy) FROM marts.life_tables WHERE age_start = 85"
    assert project.value(at_85) == approx(5)
