import pandas as pd
import pytest
from samples import LIFE_TABLES, own_life_tables


@pytest.mark.parametrize(("factor", "warnings"), [(1, 0), (1.2, 1)])
def test_a_life_tables_deaths_are_held_against_its_row_for_all_ages(project, factor, warnings):
    rows = own_life_tables({"BOL": 1}).assign(population=1e5)
    rows["deaths"] = (1e5 * rows.pop("death_rate")).round()
    totals = rows.groupby(["location", "year", "sex"], as_index=False).sum()
    totals = totals.assign(age="Total", deaths=totals["deaths"] * factor)
    project.write("rates.csv", pd.concat([rows, totals]))
    found = "SELECT count(*) FROM marts.data_notes WHERE kind = 'total_disagrees' AND is_warning"
    assert project.build(LIFE_TABLES, checks=False).value(found) == warnings
