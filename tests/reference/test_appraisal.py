"""Appraisal and shortfall, against published figures and values recomputed apart from lifeyears."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from sandbox import EXPECTED, REFERENCE_DATA, Sandbox, needs_reference_data

from lifeyears.methods.appraisal.severity import severity_weight

pytestmark = needs_reference_data

# The published expectancies by age, as a shortfall of patients who have no QALYs left.
NORMS = """
[hale.co_{rate}]
path = "${{LIFEYEARS_REFERENCE_DATA}}/appraisal/england_norms_to_100.csv"
by = ["sex"]
columns = {{ age = "age", age_end = "age_end", death_rate = "mx", hrql = "co" }}
convention = "handbook"
discount_rate = {discount}

[shortfall.f_Qx_{rate}]
hale = "co_{rate}"
{ages}
female = 1

[shortfall.m_Qx_{rate}]
hale = "co_{rate}"
{ages}
female = 0
"""
AGES = """path = "${LIFEYEARS_REFERENCE_DATA}/hale/england_qale_published.csv"
groups = ["age"]
age = "age"
qalys = 0"""


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    text = (EXPECTED / "appraisal.toml").read_text("utf-8")
    text += "".join(
        NORMS.format(rate=each, discount=each / 1000, ages=AGES) for each in (0, 15, 35)
    )
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("LIFEYEARS_REFERENCE_DATA", str(REFERENCE_DATA))
        return Sandbox(tmp_path_factory.mktemp("appraisal")).build(text)


def expected(name):
    return pd.read_csv(EXPECTED / f"{name}.csv", dtype={"subgroup": str})


def beside(wanted, found, key):
    """The rows that were found, in the order of those that are wanted."""
    rows = wanted[key].merge(found, on=key, validate="1:1")
    assert len(rows) == len(wanted) > 0
    return rows


@pytest.mark.parametrize(
    ("mart", "key"),
    [
        ("groups", "policy subgroup"),
        ("effects", "policy measure"),
        ("welfare", "policy family aversion"),
        ("weights", "subgroup family aversion"),
        ("comparisons", "policy comparator"),
    ],
)
def test_a_mart_matches_the_recomputed_values(built, mart, key):
    wanted, key = expected(f"appraisal_{mart}"), ["analysis", *key.split()]
    found = beside(wanted, built.query(f"FROM marts.appraisal_{mart}"), key)
    groups = built.query("FROM marts.appraisal_groups WHERE policy = 'baseline'")
    people = wanted["analysis"].map(groups.groupby("analysis")["population"].sum())
    for column in wanted.columns.difference(key):
        if column in ("ede_change", "equity_impact"):
            assert ((found[column] - wanted[column]).abs() <= 2e-12 * people + 1e-7).all(), column
        elif column == "quadrant":
            assert found[column].fillna("").tolist() == wanted[column].fillna("").tolist()
        else:
            room = {"abs": 1e-4} if column.endswith("switch") else {"rel": 1e-9, "abs": 1e-11}
            values, truth = (rows[column].to_numpy(float) for rows in (found, wanted))
            assert values == approx(truth, nan_ok=True, **room), column


def test_yorks_published_example(built):
    *_, total = (wanted := expected("appraisal_york_example")).itertuples()
    smoking = "WHERE analysis = 'york' AND policy = 'smoking'"
    found = built.query(
        "SELECT recipients / 1000 AS recipients_in_thousands, benefit, opportunity_cost, "
        f"net_benefit FROM marts.appraisal_groups {smoking} ORDER BY position"
    )
    found.loc["total"] = found.sum()
    assert found.to_numpy() == approx(wanted[list(found)].to_numpy(), abs=0.5)
    slope = f"SELECT estimate FROM marts.appraisal_effects {smoking} AND measure = 'sii_change'"
    assert built.value(slope) == approx(total.sii_change, abs=5e-7)


def test_yorks_255_published_weights(built):
    found = built.query(
        """SELECT policy, family, aversion, ede_change / max(ede_change) FILTER (policy = 'q5')
               OVER (PARTITION BY family, aversion) AS ratio
           FROM marts.appraisal_welfare WHERE analysis = 'one_qaly'"""
    )
    wanted = expected("appraisal_york_weights")
    ratios = beside(wanted, found, ["policy", "family", "aversion"])["ratio"].to_numpy()
    assert len(ratios) == 255
    assert ratios == approx(wanted["ede_change_over_q5"].to_numpy(), rel=1e-9)


def test_robsons_median_respondent_has_the_published_aversions(built):
    found = built.query(
        "SELECT atkinson_switch, kolm_switch FROM marts.appraisal_comparisons "
        "WHERE analysis = 'robson' AND policy = 'a' AND comparator = 'b'"
    )
    assert found.round(2).to_numpy().tolist() == [[10.95, 0.15]]


def test_the_shortfalls_of_a_submission_to_nice(built):
    wanted = expected("shortfall_nice")
    found = built.query(
        "SELECT *, 100 * proportional AS proportional_percent FROM marts.shortfall "
        "WHERE analysis = 'nice'"
    )
    columns = ["qale", "absolute", "proportional_percent"]
    found = beside(wanted, found, ["subgroup"])
    assert found[columns].to_numpy() == approx(wanted[columns].to_numpy(), abs=0.005)
    assert found["severity_weight"].tolist() == wanted["severity_weight"].tolist()


def test_the_severity_weights_of_nices_kidney_cancer_model():
    wanted = expected("shortfall_weights")
    absolute = (wanted["qale"] - wanted["qalys"]).to_numpy()
    found = severity_weight(absolute, absolute / wanted["qale"].to_numpy())
    assert found.tolist() == wanted["severity_weight"].tolist()


def test_recomputed_shortfalls(built):
    wanted = expected("shortfall_patients")
    found = beside(
        wanted, built.query("FROM marts.shortfall WHERE analysis = 'patients'"), ["subgroup"]
    )
    columns = wanted.columns.drop("subgroup")
    assert found[columns].to_numpy() == approx(wanted[columns].to_numpy(), abs=1e-8)


def test_the_600_published_expectancies(built):
    published = pd.read_csv(REFERENCE_DATA / "hale/england_qale_published.csv", index_col="age")
    wanted = published.filter(like="Qx").loc[:99].astype(float)
    found = built.query("FROM marts.shortfall WHERE analysis LIKE '%Qx%'")
    found = found.pivot(index="age", columns="analysis", values="qale").loc[:99, list(wanted)]
    assert wanted.size == 600
    assert np.abs(found.to_numpy() - wanted.to_numpy()).max() <= 0.0051
