"""What the findings say and the figures are given, against the marts and against formulas."""

import duckdb
import numpy as np
import pytest

from lifeyears.report.marts import Marts
from lifeyears.report.page import sections_of


@pytest.fixture(scope="module")
def sections(demo):
    with duckdb.connect(demo.database, read_only=True) as database:
        return {section.name: section for section in sections_of(Marts(database))}


def rows_of(section, name, where):
    [figure] = [each for each in section.figures if each.name == name]
    return figure.rows.frame.query(where)


@pytest.fixture(scope="module")
def quintiles(demo):
    return demo.query(
        """FROM marts.hale_distribution
           WHERE distribution = 'wealth' AND year = 2020 AND sex = 'female' ORDER BY subgroup"""
    )


def test_every_chart_is_valid_vega_lite(sections):
    charts = [each.layers for part in sections.values() for each in part.figures if each.layers]
    assert len(charts) > 20
    for layers in charts:
        for layer in layers:
            layer.to_dict(validate=True)


def test_the_mortality_findings_are_the_latest_years(demo, sections):
    rows = demo.query(
        "FROM marts.realization_wide WHERE analysis = 'main' AND year = 2020 AND sex = 'both' "
        "ORDER BY reply"
    )
    low, high, behind = rows.iloc[0], rows.iloc[-1], rows.loc[rows["rcply"].idxmin()]
    lead, details = sections["mortality"].findings
    assert f"In 2020, people in the average place realized {rows['reply'].mean():.1%}" in lead
    assert f"{low.reply:.1%} in {low['name']} to {high.reply:.1%} in {high['name']}" in details
    assert f"{behind['name']}, at {behind.rcply:.1%}" in details


def test_the_poverty_findings_use_the_first_life_tables_and_name_them(demo, sections):
    rows = demo.query(
        """FROM marts.pfle_at_birth WHERE source = 'who' AND basis = 'microdata' AND sex = 'both'
           AND poverty_line = '3.65@2017' ORDER BY pfle"""
    )
    low, high, most = rows.iloc[0], rows.iloc[-1], rows.loc[rows["years_in_poverty"].idxmax()]
    lead, details, _ = sections["poverty"].findings
    assert f"from {low.pfle:.1f} years out of poverty in {low['name']} (2020)" in lead
    assert f"to {high.pfle:.1f} in {high['name']} (2020)" in lead
    assert f"{most['name']} (2020) has the most years below $3.65 a day (2017 PPP)" in details
    assert f"{most.years_in_poverty:.1f}, in a life of {most.life_expectancy:.1f}" in details
    assert "“who”" in details


def test_the_health_finding_says_whose_gap_it_is(sections, quintiles):
    gap = np.ptp(quintiles["estimate"])
    assert sections["health"].findings[0] == (
        f"Among females in 2020, the healthiest group can expect {gap:.1f}"
        " more health-adjusted years than the least healthy."
    )


@pytest.mark.parametrize("measure", ["sii", "sii_by_health"])
def test_the_slope_line_is_the_least_squares_fit(sections, quintiles, measure):
    is_official = measure == "sii"
    groups = quintiles if is_official else quintiles.sort_values("estimate")
    share = groups["population_share"].to_numpy()
    weights = np.sqrt(share) if is_official else None
    line = np.polyfit(share.cumsum() - share / 2, groups["estimate"], 1, w=weights)
    where = (
        f"distribution == 'wealth' and year == 2020 and sex == 'female' and measure == '{measure}'"
    )
    bars = rows_of(sections["health"], "hale-distribution", where)
    assert list(bars["bar_end"]) == pytest.approx(share.cumsum())
    assert list(bars.iloc[0][["line_start", "line_end"]]) == pytest.approx(np.polyval(line, [0, 1]))


def test_the_equivalents_follow_their_formulas_between_the_aversions_asked_for(sections, quintiles):
    share, health = quintiles["population_share"], quintiles["estimate"]
    formulas = {
        "atkinson_ede": lambda aversion: (share @ health ** (1 - aversion)) ** (1 / (1 - aversion)),
        "kolm_ede": lambda aversion: -np.log(share @ np.exp(-aversion * health)) / aversion,
    }
    where = "distribution == 'wealth' and year == 2020 and sex == 'female' and not is_asked"
    added = rows_of(sections["health"], "kolm-ede", where)
    assert set(added["family"]) == set(formulas)
    expected = [formulas[row.family](row.aversion) for row in added.itertuples()]
    assert list(added["estimate"]) == pytest.approx(expected)


def test_the_poorest_place_is_not_said_to_have_no_avoidable_deaths(demo, sections):
    poorest = demo.value("SELECT DISTINCT name FROM marts.realization_wide WHERE is_poorest")
    assert set(rows_of(sections["mortality"], "deaths", "remark.notna()")["place"]) == {poorest}
