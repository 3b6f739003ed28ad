"""The report's size, on made-up databases of a whole world. Random digits pack worst."""

import re
from importlib.resources import files

import duckdb
import numpy as np
import pandas as pd

from lifeyears.contracts import MARTS
from lifeyears.report import marts, packing, page
from lifeyears.report.figures import Figure, Section

TERMS = """
CREATE TABLE samples AS SELECT 'world' AS analysis, 'P' || n AS location, year
    FROM range({places}) AS _(n), range(2024 - {years}, 2024) AS years(year);
CREATE TABLE sexes AS FROM unnest(['both', 'female', 'male']) AS _(sex);
CREATE TABLE ages AS FROM unnest([0, 1] || range(5, 105, 5)) AS _(age_start);
CREATE VIEW bands AS FROM samples, (FROM sexes WHERE sex <> 'both'), ages;
CREATE VIEW tables AS SELECT 'un' AS source, location, year, sex FROM samples, sexes;
CREATE VIEW results AS
    SELECT *, 'un' AS source, '3.65@2017' AS poverty_line, basis || location || year AS survey
    FROM samples, sexes, unnest(['headcount', 'microdata']) AS _(basis)
    WHERE basis = 'headcount' OR year % 3 = 0;
CREATE VIEW surveys AS FROM results WHERE basis = 'microdata';
CREATE VIEW strata AS
    SELECT 'wealth' AS analysis, location || ' / ' || year AS stratum, year, 'third' AS distribution
    FROM samples;
CREATE VIEW thirds AS SELECT *, 'T' || position AS subgroup FROM strata, range(1, 4) AS _(position);
CREATE VIEW districts AS
    SELECT 'areas' AS analysis, 'all' AS stratum, 'area' AS distribution, 'Area ' || n AS subgroup,
        n AS position
    FROM range(3000) AS _(n);
"""
# Each mart's keys, and whatever else must not be a random number or NULL.
MORTALITY = {
    "about": """SELECT '' AS project_file, TIMESTAMP '2024-01-01' AS built_at, 1000 AS draws,
        true AS is_synthetic""",
    "locations": """SELECT DISTINCT location, 'Place number ' || location[2:] AS name,
        'Region ' || location[-1] AS region, false AS is_aggregate FROM samples""",
    "life_tables": "SELECT *, 100000 * random() AS survivors FROM tables, ages",
    "lifespan_variation": """SELECT *, 0 AS age_start, 50 + 35 * random() AS life_expectancy,
        9 + 9 * random() AS e_dagger FROM tables""",
    "frontier_places": """SELECT *, 'un' AS source, true AS may_be_peer,
        location = 'P0' AS is_poorest FROM samples""",
    "frontier_inputs": """SELECT *, 'gdp' AS indicator, exp(6 + 5 * random()) AS value,
        true AS is_logged FROM samples""",
    "mortality_frontier": "FROM bands",
    "frontier_peers": """SELECT bands.*, 'P' || (n + hash(bands) % 6) AS peer
        FROM bands, unnest([0, 9]) AS _(n)""",
    "avoidable_deaths": "FROM bands",
    "realization": """FROM samples, sexes, unnest(['aad', 'reply', 'rcply']) AS measures(measure),
        unnest(['mean', 'wagstaff']) AS statistics(statistic)""",
    "hale_distribution": "SELECT *, 0 AS age_start FROM districts",
}
EVERYTHING = MORTALITY | {
    "life_expectancy_change": """SELECT *, 1994 AS from_year, year AS to_year FROM samples, sexes
        WHERE year = 2023""",
    "life_expectancy_gaps": """SELECT *, 'male' AS comparator, hash(location, year) / 1e18 AS gap
        FROM bands WHERE sex = 'female'""",
    "pfle": "SELECT *, year AS life_table_year FROM results, ages",
    "pfle_counterfactuals": """SELECT *, 0 AS age_start, 'P0' AS borrowed_from
        FROM results, unnest(['mortality_of', 'poverty_of']) AS _(scenario)""",
    "pfle_source_differences": "SELECT *, 0 AS age_start, 'who' AS other_source FROM results",
    "pfle_subgroups": """SELECT *, 0 AS age_start, 'area' AS dimension
        FROM surveys, unnest(['Rural', 'Urban']) AS _(subgroup)""",
    "pfle_health": """SELECT *, 0 AS age_start, health || money AS state FROM surveys,
        unnest(['healthy', 'unhealthy']) AS _(health),
        unnest(['_poor', '_not_poor']) AS means(money)""",
    "poverty_prevalence": "FROM surveys, ages",
    "hale": "FROM thirds, ages",
    "hale_distribution": "SELECT *, 0 AS age_start, 60 + 15 * random() AS estimate FROM thirds",
    "hale_inequality": """SELECT *, if(measure LIKE '%_ede', 0.2, NULL) AS aversion FROM strata,
        unnest(['mean', 'sii', 'sii_by_health', 'atkinson_ede', 'kolm_ede']) AS _(measure)""",
    "hale_decomposition": """SELECT *, 'T1' AS subgroup, 'T3' AS comparator
        FROM strata, ages, unnest(['mortality', 'quality_of_life']) AS _(component)""",
}


def made_up_world(filled, *, places, years):
    """The marts that `filled` does not name are empty."""
    world = duckdb.connect()
    world.execute("CREATE SCHEMA marts; SET threads = 1; SELECT setseed(0);")
    world.execute(TERMS.format(places=places, years=years))
    for mart in MARTS:
        keys = filled.get(mart.table, "SELECT 1 WHERE false")
        given = world.sql(keys).columns
        values = {each.name: "random()" for each in mart.columns if each.type == "DOUBLE"}
        values |= dict(zip(given, given, strict=True))
        columns = (f"{values.get(it.name, 'NULL')}::{it.type} AS {it.name}" for it in mart.columns)
        world.execute(f"CREATE TABLE {mart.name} AS SELECT {', '.join(columns)} FROM ({keys})")
    return marts.Marts(world)


def written(file, sections, world):
    file.write_text(page.page_of(sections, world), encoding="utf-8")
    return file


def mortality_report(folder, **size):
    world = made_up_world(MORTALITY, **size)
    return written(folder / "report.html", page.sections_of(world), world)


def thinnings(file):
    """Each figure's sentence on what it leaves out, which may be empty."""
    figures = r'<figure id="([^"]+)"[^>]* data-thinning="([^"]*)"'
    return dict(re.findall(figures, file.read_text(encoding="utf-8")))


def test_200_places_and_30_years_fit_in_10_megabytes(tmp_path, opened):
    world = made_up_world(EVERYTHING, places=200, years=30)
    sections = page.sections_of(world)

    # Life tables and a frontier fit whole.
    file = written(tmp_path / "mortality.html", sections[:2], world)
    assert file.stat().st_size < 10e6
    with opened(file) as report:
        assert report.charts() >= {"frontier", "deaths", "realization-trends"}
        assert len(report.texts("#frontier select[name=year] option")) == 30
        assert "To keep this file small" not in report.page.inner_text("main")
        report.pick("deaths", "place", "Place number 199")
        assert "Place number 199" in report.texts("#frontier text")

    # With every section, the largest tables lose years, but no place or age.
    file = written(tmp_path / "everything.html", sections, world)
    assert 9e6 < file.stat().st_size < 10e6
    said = thinnings(file)
    assert set(said) >= {"survival", "change", "pfle-health", "hale-distribution", "place-trends"}
    for name in ("frontier", "gaps-by-age", "pfle-by-age", "hale-by-age"):
        assert "year" in said[name]
    assert not re.search("one (place|population|age)", " ".join(said.values()))


def test_74_years_are_thinned_to_fit_and_the_page_says_so(tmp_path):
    file = mortality_report(tmp_path, places=200, years=74)
    assert file.stat().st_size < 10e6
    assert "one year in 3 is shown" in thinnings(file)["frontier"]


def test_many_areas_lose_ages_and_places_but_not_the_findings_own(tmp_path, monkeypatch, opened):
    monkeypatch.setattr(page, "MOST_BYTES", 1_000_000)
    monkeypatch.setattr(packing, "_TOO_SMALL_TO_THIN", 20_000)
    file = mortality_report(tmp_path, places=300, years=2)
    with opened(file) as report:
        for figure, column, noun, count in [
            ("frontier", "ages", "age band", 21),
            ("deaths", "place", "place", 300),
        ]:
            said = report.page.inner_text(f"#{figure} .remark")
            step = int(re.search(rf"one year in 2 and one {noun} in (\d+) are shown", said)[1])
            offered = report.texts(f"#{figure} select[name={column}] option")
            assert 0 <= len(offered) - count / step < 2
            assert report.texts(f"#{figure} select[name=year] option") == ["2023"]
        findings = report.page.inner_text("#findings")
        assert f"furthest behind is {report.chosen('deaths', 'place')}," in findings
        assert "hale-groups" in report.charts()
        assert "30 highest and 30 lowest of 3000" in report.page.inner_text("#hale-groups")


def test_the_page_reads_back_what_was_packed(browser):
    numbers = [0, -0.0123456, 99999.6, 1.23454e12, 3e-9, np.nan, np.inf]
    labels = ["a\nb", None, "é", "a\nb", "", "é", "</script>"]
    frame = pd.DataFrame({"number": numbers, "label": labels, "whole": range(-3, 4)})
    figure = Figure("all", "", "", marts.Rows("all", frame, 5), [], [])
    packed = packing.pack_tables([Section("", "", "", [], {}, [figure])], room=1000)
    tab = browser.new_page()
    tab.add_script_tag(path=files("lifeyears.report") / "web" / "rows.js")
    assert tab.evaluate("textContent => unpack({ textContent }).then(tableOf)", packed["all"]) == {
        "number": [0, -0.012346, 100000, 1.2345e12, 3e-9, None, None],
        "label": labels,
        "whole": [-3, -2, -1, 0, 1, 2, 3],
    }
