"""The section on gaps and gains in life expectancy, against the demo's marts."""

import duckdb

from lifeyears.report.marts import Marts
from lifeyears.report.mortality import gaps


def test_the_findings_give_the_average_change_and_the_widest_gap(demo):
    with duckdb.connect(demo.database, read_only=True) as database:
        change, parts, gap = gaps.section(Marts(database)).findings
    mean = demo.query("FROM marts.life_expectancy_change WHERE sex = 'both'").mean(
        numeric_only=True
    )
    assert f"From 2005 to 2020, life expectancy rose by {mean['change']:.1f} years" in change
    assert f"{mean['technology']:+.1f} years, resources for {mean['resources']:+.1f}" in parts
    name, widest = demo.query(
        """SELECT name, sum(if(sex = 'female', 1, -1) * life_expectancy) AS gap
           FROM marts.life_tables JOIN marts.locations USING (location)
           WHERE (source, year, age_start) = ('who', 2020, 0) AND sex <> 'both'
           GROUP BY name ORDER BY gap DESC"""
    ).iloc[0]
    assert f"In {name} in 2020, females’ life expectancy is {widest:.1f} years above" in gap
