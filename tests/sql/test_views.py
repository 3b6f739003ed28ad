import pytest

from lifeyears.contracts.views import VIEWS


@pytest.mark.parametrize("view", VIEWS, ids=lambda view: view.table)
def test_a_view_has_its_contracts_columns_and_grain(demo, view):
    rows = demo.query(f"FROM {view.name}")
    assert list(rows) == [column.name for column in view.columns]
    assert len(rows) > 0
    assert not rows.duplicated([column.name for column in view.key]).any()


def test_each_headline_of_a_country_and_year_is_the_one_that_its_row_names(demo):
    row = demo.query("FROM marts.country_years WHERE pfle > 0 AND reply > 0").iloc[0]
    place = f"location = '{row.location}' AND year = {row.year} AND sex = 'both'"
    assert row.life_expectancy == demo.value(
        f"""SELECT life_expectancy FROM marts.life_tables
            WHERE {place} AND age_start = 0 AND source = '{row.source}'"""
    )
    assert row.rcply == demo.value(
        f"""SELECT estimate FROM marts.realization WHERE {place}
            AND analysis = '{row.frontier}' AND measure = 'rcply' AND statistic = 'mean'"""
    )
    assert row.pfle == demo.value(
        f"""SELECT DISTINCT estimate FROM marts.pfle WHERE {place} AND age_start = 0
            AND survey = '{row.survey}' AND source = '{row.pfle_source}'
            AND poverty_line = '{row.poverty_line}'"""
    )


def test_the_views_flag_the_place_whose_rcply_means_nothing(demo):
    poorest = demo.query(
        "SELECT arg_min(location, value), year FROM marts.frontier_inputs GROUP BY year ORDER BY 2"
    )
    for view in ("realization_wide", "country_years"):
        flagged = f"SELECT DISTINCT location, year FROM marts.{view} WHERE is_poorest ORDER BY year"
        assert demo.query(flagged).to_numpy().tolist() == poorest.to_numpy().tolist()


def test_every_table_view_and_column_has_a_comment(demo):
    for kind in ("tables", "views", "columns"):
        comments = demo.query(f"SELECT comment FROM duckdb_{kind}() WHERE schema_name = 'marts'")
        assert len(comments) > 0
        assert (comments["comment"].str.len() > 5).all()
