"""Avoidable mortality on WHO's tables, against another geometry and against the RCPLY paper."""

import numpy as np
import pandas as pd
import pytest
from frontier_samples import frontier, mart, notes_on
from pytest import approx
from sandbox import EXPECTED, REFERENCE_DATA, Sandbox, needs_reference_data
from scipy.spatial import ConvexHull

pytestmark = needs_reference_data

SOURCES = f"""
[life_tables.who]
path = '{REFERENCE_DATA}/who/athena'
years = [2000, 2013]

[indicators.paper_income]
path = '{REFERENCE_DATA}/frontier/paper_incomes.csv'

[indicators.gdp]
path = '{REFERENCE_DATA}/wdi/api_csv/API_NY.GDP.PCAP.PP.KD_*.csv'

[indicators.schooling]
path = '{REFERENCE_DATA}/covariates/HDR23-24_*.csv'
code = "mys"
"""
AS_THE_PAPER = {"source": "who", "inputs": '"paper_income"'}


@pytest.fixture(scope="module")
def who(tmp_path_factory):
    two = '["gdp", { indicator = "schooling", log = false }]'
    return Sandbox(tmp_path_factory.mktemp("who")).build(
        SOURCES
        + frontier("one", source="who")
        + frontier("two", source="who", inputs=two)
        + frontier("sfa", "years = 2000", 'method = "sfa"', **AS_THE_PAPER)
        + frontier("within", "years = 2000", 'solver = "hull"', **AS_THE_PAPER),
        checks=False,
    )


def lower_envelope(inputs, risk):
    """By Qhull, with no linear program. Copies of a place with more of an input make it free."""
    points = np.column_stack([inputs, risk / risk.max()])
    for step in np.diag(np.ptp(points, axis=0) + 1):
        points = np.vstack([points, points + step])
    planes = ConvexHull(points).equations
    floors = planes[planes[:, -2] < -1e-9]
    return ((inputs @ floors[:, :-2].T + floors[:, -1]) / -floors[:, -2]).max(axis=1) * risk.max()


def beside_the_paper(sandbox, analysis):
    paper = pd.read_csv(EXPECTED / "rcply_paper.csv", index_col="iso3").iloc[:, 1:]
    rows = mart(sandbox, "realization", analysis, "sex", "location").loc["both"]
    ours = rows.assign(name=rows["statistic"] + "_" + rows["measure"])
    return ours.pivot(columns="name", values="estimate")[paper.columns], paper


@pytest.mark.parametrize("analysis", ["one", "two"])
def test_every_local_frontier_is_the_lower_envelope_that_qhull_finds(who, analysis):
    inputs = mart(who, "frontier_inputs", analysis, "year", "location", "indicator")
    inputs = inputs["value"].unstack().assign(gdp=lambda rows: np.log(rows["gdp"]))
    rows = mart(who, "mortality_frontier", analysis, "location").query("age_start < 100")
    groups = rows.groupby(["year", "sex", "age_start"])
    assert len(groups) == 2 * 42
    assert groups.size().min() > 150
    for (year, _, _), group in groups:
        own = inputs.loc[year].loc[group.index].to_numpy()
        expected = lower_envelope(own, group["death_probability"].to_numpy())
        assert group["local_frontier"].to_numpy() == approx(expected, abs=1e-9)


def test_the_groups_whose_residuals_skew_the_wrong_way_are_named(who):
    income = np.log(mart(who, "frontier_inputs", "sfa", "location")["value"])
    rows = mart(who, "mortality_frontier", "sfa", "location").query("0 < death_probability < 1")
    notes, wrong = notes_on(who, "frontier.sfa").splitlines(), 0
    for (sex, age), group in rows.groupby(["sex", "age_start"]):
        risk, resources = group["death_probability"], income[group.index]
        logit = np.log(risk / (1 - risk))
        is_wrong = (logit - np.polyval(np.polyfit(resources, logit, 1), resources)).skew() < 0
        [note] = [each for each in notes if f", {sex}," in each]
        assert (str(age) in note.partition(":")[0].replace(",", "").split()) == is_wrong
        assert (group["local_frontier"] == risk).all() == is_wrong
        wrong += is_wrong
    assert wrong / 42 == approx(0.25, abs=0.05)


def test_the_papers_appendix_is_matched_as_far_as_whos_revisions_allow(reference):
    ours, paper = beside_the_paper(reference, "paper")
    least = pd.Series([0.98, 0.95, 0.98, 0.79, 0.95, 0.81], paper.columns)
    assert (ours.corrwith(paper) > least).all()


def test_the_papers_reply_is_nearer_to_deaths_dated_within_their_interval(reference, who):
    at_start, paper = beside_the_paper(reference, "paper")
    within, _ = beside_the_paper(who, "within")
    unrevised = (at_start - paper)["mean_aad"].abs() < 0.5
    gaps = [(each - paper)["mean_reply"][unrevised].abs().median() for each in (within, at_start)]
    assert gaps[0] < 0.005 < gaps[1]  # The paper prints two decimals.


def test_the_incomes_have_the_summary_of_the_papers_table_2(reference):
    found = mart(reference, "realization_summary", "paper", "measure").loc["paper_income"]
    columns = ["mean", "standard_deviation", "minimum", "maximum"]
    assert found[columns].tolist() == approx([7494, 7938, 498, 38045], abs=0.5)


@pytest.mark.parametrize(
    ("model", "published"),
    [
        ("model_1", {"log(paper_income)": (4.478, 0.879), "religion": (-6.621, 1.903)}),
        ("model_2", {"log(paper_income)": (4.683, 1.282), "income_gini": (-0.278, 0.0836)}),
    ],
)
def test_table_3_is_matched_within_two_of_its_standard_errors(reference, model, published):
    rows = mart(reference, "regression", model, "measure", "statistic", "term").loc["aad", "mean"]
    for term, (estimate, error) in published.items():
        assert rows.loc[term, "estimate"] == approx(estimate, abs=2 * error)
    assert "TZA: Left out of the regressions" in notes_on(reference, f"regression.{model}")
