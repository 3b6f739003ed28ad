"""Years by poverty and health, and replicate weights, against R's `survey` on real files."""

import duckdb
import pandas as pd
from pytest import approx
from sandbox import EXPECTED, REFERENCE_DATA, needs_reference_data

pytestmark = needs_reference_data
DATA = REFERENCE_DATA.as_posix()
ANALYSIS = f"""
[life_tables.who]
path = "{DATA}/who/athena"
[pfle.main]
life_tables = "who"
year = 2013
lines = ["national", "60%median"]
"""
SPAIN = (
    f"""
[surveys.NAME]
location = "ESP"
year = 2013
files.persons = "{DATA}/surveys/esp_ecv_2013/esudb13r.csv.gz"
files.households = "{DATA}/surveys/esp_ecv_2013/esudb13h.csv.gz"
files.adults = "{DATA}/surveys/esp_ecv_2013/esudb13p.csv.gz"
files.design = "design.parquet"
from = """
    + '''"""persons JOIN households ON RB030 // 100 = HB030 JOIN design ON HB030 = DB030
    LEFT JOIN adults ON RB030 = PB030"""
household = "HB030"
age = "greatest(2012 - RB080, 0)"
sex = { column = "RB090", male = 1, female = 2 }
weight = "RB050"
psu = ["DB040", "DB060"]
welfare = { value = "HY020", per = "household", period = "year" }
equivalence_scale = "HX240"
national_line = 8114.16
healthy = "PH030 = 3"
'''
)
LOUISVILLE = f"""
[surveys.NAME]
location = "USA"
year = 2013
files.people = "{DATA}/surveys/usa_acs_louisville/lou_pums_microdata.csv"
age = "AGE"
sex = {{ column = "SEX", male = "Male", female = "Female" }}
weight = "PWGTP"
poor = "EDUC_ATTAINMENT = 'Less than high school'"
replicate_weights = {{ columns = "PWGTP*", method = "METHOD" }}
"""
RESULTS = """
SELECT 'poverty_headcount' AS mart, * FROM marts.poverty_headcount
UNION ALL BY NAME SELECT 'pfle' AS mart, * FROM marts.pfle WHERE age_start = 0
UNION ALL BY NAME SELECT 'pfle_health' AS mart, * FROM marts.pfle_health WHERE age_start = 0
UNION ALL BY NAME SELECT 'pfle_sex_gaps' AS mart, * FROM marts.pfle_sex_gaps
    WHERE age_start = 0 AND measure = 'pfle'
"""


def test_spains_four_states_and_every_replicate_error_are_rs(project):
    halves = ", ".join(
        f"if(bit_count({r} & (1 + DB060 % 31)) % 2 = 0, 1.5, 0.5)::DOUBLE AS half{r}"
        for r in range(32)
    )
    design = (
        f"SELECT DB030, DB040, DB060, {halves} FROM '{DATA}/surveys/esp_ecv_2013/esudb13d.csv.gz'"
    )
    duckdb.sql(design).to_parquet(str(project.folder / "design.parquet"))
    columns = [f"RB050 * half{r}" for r in range(32)]
    fay = f"replicate_weights = {{ columns = {columns}, method = 'fay' }}"
    errors = pd.read_csv(EXPECTED / "replicate_errors.csv")
    errors["survey"] += "_" + errors["method"]
    blocks = [SPAIN.replace("NAME", "spain"), SPAIN.replace("NAME", "esp_ecv_2013_fay") + fay]
    for method in set(errors["method"][errors["survey"].str.startswith("usa")]):
        named = LOUISVILLE.replace("NAME", f"usa_acs_louisville_{method}")
        blocks.append(named.replace("METHOD", method))
    project.build(ANALYSIS + "\n".join(blocks), checks=False)

    key = ["survey", "poverty_line", "mart", "sex", "state"]
    found = (
        errors[key]
        .fillna("")
        .merge(project.query(RESULTS).fillna({"sex": "", "state": ""}), "left")
    )
    for column in ("estimate", "standard_error"):
        assert found[column].tolist() == approx(errors[column].tolist(), abs=1e-7)

    states = pd.read_csv(EXPECTED / "pfle_health_esp_2013.csv")
    found = states.iloc[:, :4].merge(
        project.query("FROM marts.pfle_health WHERE survey = 'spain'"), "left"
    )
    for column in ("estimate", "if_independent"):
        assert found[column].tolist() == approx(states[column].tolist(), abs=1e-5)
    assert found["standard_error"].tolist() == approx(states["standard_error"].tolist(), rel=0.1)
    assert "no answer for 5,734 people" in project.notes()
