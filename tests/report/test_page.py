"""The demo's and the reference project's reports, in a browser."""

from scipy.spatial import ConvexHull


def report_of(project):
    return project.database.with_name("report.html")


def test_the_demos_report_draws_everything_and_follows_its_pickers(demo, opened):
    with opened(report_of(demo)) as report:
        banner = report.page.get_by_text("Synthetic data").first
        assert banner.bounding_box()["y"] < 100
        assert report.charts() >= {
            *("realized", "scores-ranking", "frontier", "deaths", "performance-share"),
            *("inequality", "inequality-by-frontier", "inequality-by-mean", "realization-trends"),
            *("years-in-poverty", "prevalence", "pfle-ranking", "pfle-by-region"),
            *("pfle-by-income_group", "pfle-comparisons", "pfle-sources"),
            *("pfle-with-mortality", "pfle-with-poverty", "hale-distribution"),
            *("hale-decomposition", "atkinson-ede", "kolm-ede", "hale-trends"),
            *("pfle-by-age", "hale-by-age", "survival", "place-trends"),
            *("change", "gaps-by-age", "gaps-by-place"),
        }
        assert not report.page.locator("#scores-map").count()  # no fictional place is on a map
        assert report.table("regression")
        assert max(len(row[1]) for row in report.table("hale-measures")) < 40  # no 1e-16 in full

        assert len(report.table("change-table")) == 24
        report.pick("gaps-by-age", "analysis", "frontier")
        assert report.chosen("gaps-by-place", "against") == "the frontier at its resources"

        # One picker moves the section's other figures, to the database's numbers.
        year = demo.value("SELECT min(year) FROM marts.realization")
        before = report.page.inner_html("#frontier .chart")
        report.pick("realized", "year", str(year))
        report.pick("realized", "sex", "Male")
        assert report.page.inner_html("#frontier .chart") != before
        expected = demo.query(
            f"SELECT name, reply FROM marts.realization_wide WHERE year = {year} AND sex = 'male' "
            f"AND analysis = '{report.chosen('realized', 'analysis')}' ORDER BY reply"
        )
        report.page.click("#realization-table th button:text-is('RePLY')")
        rows = report.table("realization-table")
        assert [row[0] for row in rows] == list(expected["name"])
        assert [row[2] for row in rows] == [f"{reply:.1%}" for reply in expected["reply"]]

        # The approximation is kept apart, and says what it is, also in a saved figure.
        assert not any("headcount" in "".join(row) for row in report.table("pfle-table"))
        report.pick("years-in-poverty", "method", "Headcount (approximation)")
        assert all("approximation" in "".join(row) for row in report.table("pfle-table"))
        assert "approximation" in report.page.inner_text("#pfle-ranking .remark")
        saved = {}
        for kind in ("SVG", "PNG"):
            with report.page.expect_download() as download:
                report.page.click(f"#years-in-poverty button:text-is('{kind}')")
            saved[kind] = download.value.path().read_bytes()
        assert saved["PNG"].startswith(b"\x89PNG")
        assert b"approximation" in saved["SVG"]
        assert b"Synthetic data" in saved["SVG"]


def test_the_reference_report_fits_a_phone_and_shows_the_marts_results(reference, opened):
    with opened(report_of(reference), width=375) as report:
        assert report.charts() >= {"scores-map", "scores-ranking", "pfle-map", "frontier"}
        assert report.page.evaluate("document.documentElement.scrollWidth") <= 375
        assert "ynthetic" not in report.page.inner_text("header")
        assert "Singapore" in report.texts("#scores-ranking text")  # too small for the map

        shown = {row[0]: row[3] for row in report.table("realization-table")}
        stored = reference.query(
            "FROM marts.realization_wide WHERE sex = 'both' AND analysis = 'paper'"
        )
        assert shown == {
            row.name: "–" if row.is_poorest else f"{row.rcply:.1%}" for row in stored.itertuples()
        }

        # As in Figure 3 of the RCPLY paper, whose peers come from an older WHO release.
        report.pick("frontier", "sex", "Male")
        report.pick("frontier", "ages", "75–79")
        places = reference.query(
            """SELECT name, ln(value) AS income, death_probability AS risk
               FROM marts.mortality_frontier JOIN marts.frontier_inputs USING (analysis, location)
               JOIN marts.locations USING (location)
               WHERE analysis = 'paper' AND sex = 'male' AND age_start = 75"""
        )
        hull = ConvexHull(places[["income", "risk"]])
        falling_edges = hull.simplices[(hull.equations[:, :2] < 0).all(axis=1)]
        peers = "; ".join(sorted(set(places["name"][falling_edges.ravel()])))
        assert report.page.inner_text("#frontier .remark") == f"On the frontier: {peers}."
