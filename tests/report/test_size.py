"""Reports on made-up databases of a whole world. Random digits pack worse than real ones."""

import shutil

import duckdb

from lifeyears.contracts import MARTS
from lifeyears.report import write_report

WORLD = """
INSERT INTO marts.locations BY NAME
    SELECT 'P' || n AS location, 'Place number ' || n AS name FROM range(200) AS _(n);
INSERT INTO marts.frontier_places BY NAME
    SELECT 'world' AS analysis, year, location, 'un' AS source, true AS may_be_peer,
        location = 'P0' AS is_poorest
    FROM marts.locations, range(2024 - {years}, 2024) AS _(year);
CREATE TEMPORARY VIEW samples AS SELECT analysis, year, location FROM marts.frontier_places;
CREATE TEMPORARY VIEW bands AS FROM samples, unnest(['female', 'male']) AS sexes(sex),
    unnest([0, 1] || range(5, 105, 5)) AS ages(age_start);
CREATE TEMPORARY VIEW sexes AS FROM unnest(['both', 'female', 'male']) AS _(sex);
INSERT INTO marts.frontier_inputs BY NAME
    SELECT *, 'gdp' AS indicator, exp(6 + 5 * random()) AS value, true AS is_logged FROM samples;
INSERT INTO marts.mortality_frontier BY NAME
    SELECT *, random() AS death_probability, random() / 9 AS local_frontier FROM bands;
INSERT INTO marts.frontier_peers BY NAME
    SELECT bands.*, 'P' || (n + hash(bands) % 6) AS peer FROM bands, unnest([0, 9]) AS _(n);
INSERT INTO marts.avoidable_deaths BY NAME
    SELECT *, random() / 50 AS unavoidable, random() / 50 AS resource_limited,
        random() / 50 AS avoidable, random() AS performance_share
    FROM bands;
INSERT INTO marts.life_tables BY NAME
    SELECT 'un' AS source, year, location, sex, 0 AS age_start,
        50 + 35 * random() AS life_expectancy
    FROM samples, sexes;
INSERT INTO marts.realization BY NAME
    SELECT *, random() AS estimate, random() AS lower, random() AS upper
    FROM samples, sexes, unnest(['aad', 'reply', 'rcply']) AS measures(measure),
        unnest(['mean', 'wagstaff']) AS statistics(statistic);
INSERT INTO marts.hale_distribution BY NAME
    SELECT 'areas' AS analysis, 'all' AS stratum, 'area' AS distribution, 'Area ' || n AS subgroup,
        0 AS age_start, 60 + 15 * random() AS estimate, n AS position
    FROM range(3000) AS _(n);
"""


def world_report(demo, folder, years):
    database, file = folder / "world.duckdb", folder / "report.html"
    shutil.copy(demo.database, database)
    with duckdb.connect(database) as world:
        for mart in MARTS:
            if mart.table != "about":
                world.execute(f"TRUNCATE {mart.name}")
        world.execute("UPDATE marts.about SET project_file = ''")
        world.execute("SET threads = 1; SELECT setseed(0);" + WORLD.format(years=years))
    write_report(database, file)
    return file


def test_200_places_and_30_years_fit_in_10_megabytes_unthinned(demo, tmp_path, opened):
    file = world_report(demo, tmp_path, years=30)
    assert file.stat().st_size < 10e6
    with opened(file) as report:
        assert report.charts() >= {"frontier", "deaths", "realization-trends", "hale-groups"}
        assert len(report.texts("#frontier select[name=year] option")) == 30
        assert "To keep this file small" not in report.page.inner_text("main")
        assert "30 highest and 30 lowest of 3000" in report.page.inner_text("#hale-groups")
        report.pick("deaths", "place", "Place number 199")
        assert "Place number 199" in report.texts("#frontier text")


def test_74_years_are_thinned_to_fit_and_the_page_says_so(demo, tmp_path):
    file = world_report(demo, tmp_path, years=74)
    assert file.stat().st_size < 10e6
    assert "one year in 3 is shown" in file.read_text(encoding="utf-8")
