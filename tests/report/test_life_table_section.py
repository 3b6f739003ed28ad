import duckdb
import pandas as pd
from samples import LIFE_TABLES, own_life_tables

from lifeyears.report import life_tables, write_report
from lifeyears.report.marts import Marts


def test_the_section_draws_every_figure_and_states_the_marts_numbers(project, opened):
    rows = [own_life_tables({"BOL": 2 * 0.98**n, "PER": 1.01**n}, 2000 + n) for n in range(9)]
    project.write("rates.csv", pd.concat(rows))
    file = project.folder / "report.html"
    write_report(project.build(LIFE_TABLES, checks=False).database, file)
    spans = project.query(
        "FROM marts.lifespan_variation WHERE year = 2008 AND sex = 'both' AND age_start = 0 "
        "ORDER BY location"
    )
    bolivia, peru = spans["life_expectancy"]
    with opened(file) as report:
        assert report.charts() >= {
            *("survival", "death-rates", "expectancy-trends", "disparity-trends"),
            "lifespan-variation",
        }
        findings = report.page.inner_text("#findings")
        assert f"ran from {bolivia:.1f} years in Bolivia to {peru:.1f} in Peru" in findings
        assert "is lower in 1 of the 2" in findings
        assert set(report.texts("#survival text")) >= {"2000", "2002", "2004", "2006", "2008"}
        shown = [row[2] for row in report.table("lifespan-table")]
        assert shown == [f"{years:.2f}" for years in spans["e_dagger"]]


def test_many_places_are_thinned_but_the_findings_count_all(project):
    levels = {f"Area {number}": 1 + number / 700 for number in range(700)}
    project.write("rates.csv", own_life_tables(levels))
    project.build(f"{LIFE_TABLES}countries = false", checks=False)
    with duckdb.connect(project.database, read_only=True) as database:
        section = life_tables.section(Marts(database))
    assert "in Area 699 to" in section.findings[0]
    assert "across 700 places" in section.findings[0]
    table = section.figures[-1].rows.frame
    assert {"Area 0", "Area 699"} < set(table["place"])
    assert table["place"].nunique() <= 601
    assert table["remark"].str.contains("only some of the places").all()
