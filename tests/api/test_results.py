import json
import shutil
import sys

import duckdb
import nbformat
import pandas as pd
import pytest
import vl_convert
from manual import Page
from nbclient import NotebookClient
from operating import PLACES, write_places, write_project
from pytest import approx
from samples import LIFE_TABLES, own_life_tables
from sandbox import CHECKOUT

import lifeyears
from lifeyears.api.projects import _drawn_again, warn_of
from lifeyears.assets.engine.store import Store
from lifeyears.assets.graph import project_steps
from lifeyears.project.loading import load_project
from lifeyears.report.charts import standalone_chart
from lifeyears.report.figures import Figure
from lifeyears.report.marts import Rows


@pytest.fixture(scope="module")
def results(demo):
    return lifeyears.open_results(demo.folder)


def test_a_projects_results_are_its_marts_and_views(results, demo):
    for name in ("pfle", "country_years"):
        pd.testing.assert_frame_equal(results[name], demo.query(f"FROM marts.{name}"))
    assert results.marts["hale"] == demo.value("SELECT count(*) FROM marts.hale")
    assert "revisions" in results
    assert "revisions" not in results.marts
    with pytest.raises(lifeyears.InputError, match='Did you mean "pfle"'):
        results["pfel"]
    with pytest.raises(lifeyears.InputError, match="read-only"):
        results.query("DELETE FROM pfle")
    with pytest.raises(lifeyears.InputError, match="keep_draws=True"):
        results.draws("pfle")


def test_every_figure_is_a_valid_chart_with_rows(results):
    assert len(results.figures) > 15
    for name in results.figures:
        specification = results.figure(name).to_dict(validate=False)
        assert all(specification["datasets"].values()), name
        assert vl_convert.vegalite_to_vega(specification)["marks"], name


def test_a_figure_shows_the_rows_that_are_chosen(results):
    choices = {"sex": "male", "poverty_line": "national", "source": "who"}
    [rows] = results.figure("years-in-poverty", **choices).to_dict()["datasets"].values()
    expected = results["pfle_at_birth"].merge(pd.DataFrame([choices]))
    assert sorted(row["estimate"] for row in rows) == approx(sorted(expected["pfle"]))
    with pytest.raises(lifeyears.InputError, match="no sex 'men'"):
        results.figure("years-in-poverty", sex="men")


def test_a_figure_says_when_years_were_left_out():
    rows = Rows("few", pd.DataFrame({"year": [2000]}), 3, "One year in 5 is shown.")
    chart = standalone_chart(Figure("trend", "Trend", "", rows, [], []), {}, {})
    assert "One year in 5 is shown." in chart.to_dict(validate=False)["title"]["subtitle"]


def test_a_notebook_and_the_report_show_users_text_as_text(tmp_path):
    rates = own_life_tables({"<b>Bold</b>": 1, "Plain": 0.7})
    income = pd.Series({"<b>Bold</b>": 2000, "Plain": 1000})
    results = lifeyears.avoidable_mortality(rates, inputs={"gdp": income}, solver="hull")
    shown = results._repr_html_()
    assert "&lt;b&gt;Bold" in shown
    assert "<td>realization</td>" in shown
    assert "<td>pfle</td>" not in shown
    assert "&lt;b&gt;Bold" in results.report(tmp_path / "report.html").read_text(encoding="utf-8")


def test_a_call_needs_no_module_around_it():
    notes = pd.DataFrame(
        [["a", None, "Odd.", True, "odd"]],
        columns=["subject", "location", "note", "is_warning", "kind"],
    )
    with pytest.warns(lifeyears.DataWarning, match="a: Odd"):
        exec("warn_of(notes)", {"warn_of": warn_of, "notes": notes})


def test_the_readmes_example_gives_the_demos_results(demo, tmp_path, monkeypatch):
    shutil.copytree(demo.folder / "synthetic", tmp_path / "lifeyears-demo" / "synthetic")
    monkeypatch.chdir(tmp_path)
    names = {}
    exec(Page("README.md").blocks("python")[0], names)
    expected = demo.query("FROM marts.realization_wide WHERE analysis = 'main'")
    found = names["results"]["realization_wide"].merge(expected, on=["location", "year", "sex"])
    assert len(found) == len(expected)
    assert found["rcply_x"].tolist() == approx(found["rcply_y"].tolist())
    assert (tmp_path / "report.html").exists()


@pytest.mark.filterwarnings("ignore::lifeyears.DataWarning")
def test_holding_results_blocks_neither_a_refresh_nor_a_writer(project):
    first = lifeyears.run(write_project(project).folder)
    with duckdb.connect(project.database) as database:
        database.execute("CREATE TABLE mine AS SELECT 7 AS n; CREATE VIEW seen AS FROM mine")
    write_places(project, 3)
    second = lifeyears.run(project.folder)
    assert [each.query(PLACES).iat[0, 0] for each in (first, second)] == [1, 3]
    assert second.query("FROM seen")["n"].item() == 7


def test_a_run_keeps_the_draws_of_a_frontier_that_is_split_into_periods(project, monkeypatch):
    monkeypatch.setattr("lifeyears.assets.mortality._YEARS_IN_A_PERIOD", 1)
    rates = pd.concat(own_life_tables({"BOL": 1, "PER": 0.7}, year) for year in (2010, 2011))
    project.write("rates.csv", rates.assign(population=1e5, deaths=1e5 * rates.pop("death_rate")))
    project.write("gdp.csv", "location,value\nBOL,3000\nPER,9000\n")
    project.build(
        f'draws = 20\n{LIFE_TABLES}[indicators.gdp]\npath = "gdp.csv"\n[frontier.main]\n'
        'life_tables = "own"\ninputs = ["gdp"]\nyears = [2010, 2011]\nsolver = "hull"',
        checks=False,
    )
    loaded = load_project(project.folder)
    draws = _drawn_again(Store(loaded.folders, project_steps(loaded))).of("realization")
    found = draws.groupby(list(draws.columns[:-2]))["value"].quantile(0.975).reset_index()
    found = found.merge(project.query("FROM marts.realization"))
    assert set(found["year"]) == {2010, 2011}
    assert found["value"].tolist() == approx(found["upper"].tolist())


def test_the_example_notebook_runs_without_a_warning(tmp_path, monkeypatch):
    kernel = tmp_path / "kernels" / "own" / "kernel.json"
    kernel.parent.mkdir(parents=True)
    command = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
    kernel.write_text(json.dumps({"argv": command, "display_name": "own", "language": "python"}))
    monkeypatch.setenv("JUPYTER_PATH", str(tmp_path))
    notebook = nbformat.read(CHECKOUT / "examples/notebook.ipynb", as_version=4)
    NotebookClient(notebook, kernel_name="own", timeout=240, startup_timeout=240).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert [each.text for each in outputs if each.output_type == "stream"] == []
    assert "potential years of life" in str(outputs)
