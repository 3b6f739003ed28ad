"""HALE and its inequality against published figures, and against other packages' test cases."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from sandbox import EXPECTED, REFERENCE_DATA, Sandbox, needs_reference_data

from lifeyears.methods.measures import Distribution, measure_all
from lifeyears.readers.labels.places import country_code

pytestmark = needs_reference_data

PROJECT = """
[hrql.nhanes]
files = { people = "DATA/health_surveys/nhanes_2009_2012_healthy_days.csv.gz" }
score = "greatest(0, 1 - (DaysPhysHlthBad + DaysMentHlthBad) / 30)"
where = "DaysPhysHlthBad + DaysMentHlthBad IS NOT NULL"
age = "Age"
groups.income = "1 + (Poverty >= 1)::INT + (Poverty >= 2)::INT + (Poverty >= 4)::INT"
groups.Gender = "Gender"
weight = "WTMEC2YR"
psu = "SDMVPSU"
stratum = "SDMVSTRA"

[hrql.handbook]
coefficients = "coefficients.csv"

[hale.handbook]
path = "DATA/hale/england_regions.csv"
groups = ["REGION", "SES"]
columns = { age = "START_AGE", age_end = "END_AGE", death_rate = "MORTALITY_RATE" }
hrql = "handbook"
convention = "handbook"

[hale.ons]
path = "DATA/hale/england_deciles.csv"
groups = "dimd"
order = { dimd = ["1 most deprived", 2, 3, 4, 5, 6, 7, 8, 9, "10 least deprived"] }
by = ["year", "sex"]
where = "year >= 2014"
pool_years = 3
columns = { age = "age", population = "pop_size", deaths = "deaths" }

[hale.phe]
path = "DATA/peers/phe_life_expectancy.csv"
columns = { age = "startage", population = "pops", deaths = "deaths" }

[hale.sullivan]
path = "DATA/peers/sullivan_guide_belgium.csv"
columns.age = "age_group"
columns.population = "population"
columns.deaths = "deaths"
columns.prevalence = "prevalence"
columns.sample_size = "survey_n"
"""
MCNAMARA = """
[hale.{name}]
path = "DATA/hale/england_eq5d_norms.csv"
by = "sex"
columns = {{ age = "age", death_rate = "mx", hrql = "co" }}
discount_rate = {rate}
"""
DISCOUNTS = {"Qx_0": 0, "Qx_15": 0.015, "Qx_35": 0.035}


@pytest.fixture(scope="module")
def england(tmp_path_factory):
    project = Sandbox(tmp_path_factory.mktemp("england"))
    # The reference group's weights, less the constant, are the handbook's age effects.
    rows = pd.read_csv(REFERENCE_DATA / "hale/england_regions.csv")
    poorest = rows.query("REGION == 'South' and SES == 'IMD Q1' and START_AGE >= 20")
    terms = {"constant": 0.886, "REGION=North": -0.010}
    terms |= {f"SES=IMD Q{n}": b for n, b in enumerate([0.0362, 0.0462, 0.0782, 0.0905], start=2)}
    terms |= {f"age={row.START_AGE}": row.HRQL_SCORE - 0.886 for row in poorest.itertuples()}
    project.write("coefficients.csv", pd.DataFrame(terms.items(), columns=["term", "coefficient"]))
    text = PROJECT + "".join(MCNAMARA.format(name=n, rate=rate) for n, rate in DISCOUNTS.items())
    return project.build(text.replace("DATA", REFERENCE_DATA.as_posix()), checks=False)


def hale(project, analysis, where="true"):
    return project.query(
        f"FROM marts.hale WHERE analysis = '{analysis}' AND {where} ORDER BY stratum, age_start"
    )


def measures(health, population, **options):
    groups = Distribution(
        np.array(health, float), np.array(population / sum(population)), **options
    )
    return {name: value for name, _, value in measure_all(groups, [], [])}


def test_the_handbooks_ten_values_follow_from_its_coefficients(england):
    """The input file's rounded rates leave HALE open by 3.5e-5: see test_expected.py."""
    published = pd.read_csv(REFERENCE_DATA / "hale/england_regions_policy.csv")
    expected = published.set_index(published["REGION"] + " / " + published["SES"])["BASELINE"]
    found = hale(england, "handbook", "age_start = 0").set_index("subgroup")["estimate"]
    assert found.to_dict() == approx(expected.to_dict(), abs=3.5e-5)


def test_nhanes_coefficients_and_errors_are_those_of_svyglm(england):
    expected = pd.read_csv(EXPECTED / "hrql_regression_nhanes.csv", index_col="term")
    found = england.query("FROM marts.hrql_coefficients WHERE model = 'nhanes'").set_index("term")
    assert found["estimate"].to_dict() == approx(expected["coefficient"].to_dict(), abs=1e-5)
    assert found["standard_error"].to_dict() == approx(
        expected["standard_error"].to_dict(), abs=1e-5
    )
    assert "The fit uses 10,511 of" in england.notes()


def test_ons_eight_published_slope_indices(england):
    published = pd.read_csv(EXPECTED / "ons_life_expectancy_inequality.csv")
    expected = {f"{int(r.period[:4]) + 1} / {r.sex}": r.years for r in published.itertuples()}
    found = england.query("FROM marts.hale_inequality WHERE analysis = 'ons' AND measure = 'sii'")
    assert found.set_index("stratum")["estimate"].to_dict() == approx(expected, abs=0.15)


@pytest.mark.parametrize("column", DISCOUNTS)
def test_mcnamaras_quality_adjusted_life_expectancy(england, column):
    published = pd.read_csv(REFERENCE_DATA / "hale/england_qale_published.csv", nrows=1).iloc[0]
    found = hale(england, column, "age_start = 0")
    assert found["estimate"].tolist() == approx(
        [published[f"f_{column}"], published[f"m_{column}"]], abs=0.05
    )
    assert found["life_expectancy"].tolist() == approx(
        [published["f_Lx"], published["m_Lx"]], abs=0.05
    )


def test_phes_life_expectancies_and_their_intervals(england):
    expected = pd.read_csv(REFERENCE_DATA / "peers/phe_life_expectancy.csv")
    found = hale(england, "phe")
    assert found["estimate"].to_numpy() == approx(expected["ex"].to_numpy(), abs=1e-7)
    error = (expected["uppercl"] - expected["lowercl"]) / (2 * 1.959964)
    assert found["standard_error"].to_numpy() == approx(error.to_numpy(), rel=0.1)


def test_the_sullivan_guides_disability_free_life_expectancy(england):
    expected = pd.read_csv(REFERENCE_DATA / "peers/sullivan_guide_belgium.csv")
    found = hale(england, "sullivan")
    assert found["estimate"].to_numpy() == approx(expected["dfle"].to_numpy(), abs=0.05)
    assert found["standard_error"].to_numpy() == approx(
        np.sqrt(expected["var_total"].to_numpy()), rel=0.1
    )


def test_phes_linear_slope_indices():
    rows = pd.read_excel(REFERENCE_DATA / "peers/phe_sii.xlsx", engine="calamine")
    rows = rows[~rows["TestDescription"].str.contains("transform|multiplier|handling")]
    cases = rows.groupby((rows["Quantile"] == 1).cumsum())
    assert len(cases) == 20
    for _, case in cases:
        found = measures(case["Value"], case["Population"], is_ordered=True)
        assert [found["sii"], found["rii_ratio"]] == approx(case[["sii", "rii"]].iloc[0], abs=1e-6)


HEALTHEQUAL = {
    "aci": ("absolute_concentration", 1),
    "rci": ("concentration", 1),
    "bgv": ("between_group_variance", 1),
    "bgsd": ("between_group_standard_deviation", 1),
    "idisu": ("index_of_disparity_unweighted", 100),
    "idisw": ("index_of_disparity_weighted", 100),
    "mdbu": ("mean_difference_from_best_unweighted", 1),
    "mdbw": ("mean_difference_from_best_weighted", 1),
    "mdmu": ("mean_difference_from_mean_unweighted", 1),
    "mdmw": ("mean_difference_from_mean_weighted", 1),
    "mdru": ("mean_difference_from_reference_unweighted", 1),
    "mdrw": ("mean_difference_from_reference_weighted", 1),
    "mld": ("mean_log_deviation", 1000),
    "ti": ("theil", 1000),
    "paf": ("attributable_fraction", 100),
    "paf-nonordered": ("attributable_fraction", 100),
    "parisk": ("attributable_risk", 1),
    "par-nonordered": ("attributable_risk", 1),
}


def test_healthequals_values():
    """Its expected values carry single precision's error, which its scales then multiply."""
    precision = float(np.finfo(np.float32).eps)
    folder = REFERENCE_DATA / "peers/healthequal"
    cases = pd.read_csv(folder / "expected.csv").query("measure in @HEALTHEQUAL")
    assert len(cases) == 20
    for case in cases.itertuples():
        rows = pd.read_csv(folder / case.input)
        rows = rows.rename(columns={"estimate": "est", "population": "pop"})
        reference = rows["reference_subgroup"].argmax() if "reference_subgroup" in rows else None
        found = measures(
            rows["est"], rows["pop"], is_ordered="subgroup_order" in rows, reference=reference
        )
        name, scale = HEALTHEQUAL[case.measure]
        assert found[name] * scale == approx(case.estimate, rel=1e-6, abs=scale * precision), case


def test_the_gaps_between_the_sexes_in_europe_are_the_published_ones(project):
    folder = (REFERENCE_DATA / "health_offices").as_posix()
    project.build(
        f"""draws = 20
        [life_tables.un]
        path = "{folder}/europe_life_tables_2015.csv"
        year = 2015
        [hrql.share]
        table = "{folder}/europe_disability_2015.csv"
        columns = {{ prevalence = "unhealthy" }}
        [hale.europe]
        life_tables = "un"
        hrql = "share"
        """,
        checks=False,
    )
    found = project.query(
        """SELECT split_part(stratum, ' / ', 1) AS code,
                  sum(if(sex = 'male', -estimate, estimate)) AS gap
           FROM marts.hale WHERE age_start = 60 AND sex <> 'both' GROUP BY ALL"""
    )
    published = pd.read_csv(f"{folder}/europe_published_gaps.csv")
    both = found.merge(published.assign(code=published["Country"].map(country_code)))
    assert len(both) == 18
    assert both["gap"].tolist() == approx(both["GAP_DFLE"].tolist(), abs=0.02)
