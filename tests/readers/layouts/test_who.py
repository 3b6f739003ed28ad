import json

import pandas as pd
import pytest
from published import Staged
from pytest import approx

from lifeyears.problems import InputError

ROWS = [
    (2000, "", "WB_LI", "AGO", 50_000),
    (2000, "", "WB_UMI", "AGO", 80_000),
    (2013, "", "WB_UMI", "AGO", 90_000),
    (2013, "AFR", "", "", 70_000),
]


def test_a_countrys_latest_income_group_settles_conflicts_and_blanks_are_aggregates(project):
    lines = ["GHO,YEAR,REGION,WORLDBANKINCOMEGROUP,COUNTRY,AGEGROUP,SEX,Numeric"]
    for year, region, group, country, survivors in ROWS:
        cells = [(31, "AGELT1", 1e5), (31, "AGE1PLUS", survivors)]
        cells += [(33, "AGELT1", 95_000), (33, "AGE1PLUS", 60 * survivors)]
        lines += [
            f"LIFE_00000000{code},{year},{region},{group},{country},{age},MLE,{value}"
            for code, age, value in cells
        ]
    project.write("who.csv", "\n".join(lines))
    project.build('[life_tables.who]\npath = "who.csv"', checks=False)
    found = project.query("FROM marts.life_tables WHERE age_start = 0")
    assert found["life_expectancy"].tolist() == approx([48.95, 54.95, 42.95])
    assert project.value("SELECT location FROM marts.locations WHERE is_aggregate") == "WHO_AFR"
    assert "AGO: WHO's export holds this country under two income groups" in project.notes()


CROSS_TABLE = """\
"","","2016","2016","2015","2015"
"Indicator","Age Group"," Male"," Female"," Male"," Female"
"nMx - age-specific death rate"," &lt;1 year","0","0","0","0"
"nMx - age-specific death rate"," 1+ years","0.02","0.02","0.02","0.02"
"lx - number of people left alive"," &lt;1 year","100000","100000","100000","100000"
"lx - number of people left alive"," 1+ years","90000","99999.9","90000","90000"
"lx - number of people left alive"," 100+ years","","","",""
"nLx - person-years lived"," &lt;1 year","95000","99999.8","95000","95000"
"nLx - person-years lived"," 1+ years","5400000","7000000","4500000","6300000"
"""


def test_a_cross_table_takes_its_country_from_its_name_and_its_values_from_l_and_big_l(project):
    project.write("who/Democratic Republic of the Congo (1).csv", CROSS_TABLE)
    found = Staged(project, 'path = "who"')
    assert found.at_birth["COD", 2016, "male"] == approx(54.95)
    assert found.at_birth["COD", 2015, "female"] == approx(63.95)
    # As rounded, these infants would die a year before they are born.
    assert found.at_birth["COD", 2016, "female"] == approx(71, abs=1e-4)
    assert found.rows["years_lived"].min() == 0
    assert "moved to its edge" in found.notes


def test_a_cross_table_that_names_no_place_needs_the_key(project):
    project.write("lt.csv", CROSS_TABLE)
    with pytest.raises(InputError, match=r"lt.csv names no place.*location ="):
        Staged(project, 'path = "lt.csv"')
    assert list(Staged(project, 'path = "lt.csv"\nlocation = "Peru"').places.index) == ["PER"]


def test_person_years_that_no_rounding_explains_are_refused(project):
    project.write("Peru.csv", CROSS_TABLE.replace('"99999.8"', '"9999.8"'))
    with pytest.raises(InputError, match="PER, 2016, female has person_years that its survivors"):
        Staged(project, 'path = "Peru.csv"')


def test_the_portals_precise_value_is_used_and_its_regions_are_aggregates(project):
    rows = pd.DataFrame(
        {
            "IndicatorCode": "LIFE_0000000029",
            "Location type": "WHO region",
            "SpatialDimValueCode": "EUR",
            "Period": 2019,
            "Dim1 type": "Sex",
            "Dim1ValueCode": "SEX_FMLE",
            "Dim2 type": "Age Group",
            "Dim2ValueCode": ["AGEGROUP_AGELT1", "AGEGROUP_AGE1PLUS"],
            "FactValueNumeric": 0.01,
            "Value": 0.0125,
        }
    )
    project.write("data.csv", rows)
    found = Staged(project, 'path = "data.csv"')
    assert found.at_birth["WHO_EUR", 2019, "female"] == approx(80)
    assert found.aggregates == {"WHO_EUR"}


def test_life_expectancy_alone_is_an_indicator_but_no_life_table(project):
    shared = {"IndicatorCode": "LIFE_0000000035", "SpatialDimType": "COUNTRY", "SpatialDim": "NAM"}
    shared |= {"TimeDim": 2021, "Dim1Type": "SEX", "Dim1": "SEX_BTSX", "Dim2Type": "AGEGROUP"}
    ages = {"AGEGROUP_YEARS00-01": 60.4, "AGEGROUP_YEARS01-04": 61.5}
    records = [shared | {"Dim2": age, "NumericValue": value} for age, value in ages.items()]
    project.write("e.json", json.dumps({"value": records}))
    assert Staged(project, 'path = "e.json"', "indicators").values == {("NAM", 2021): 60.4}
    with pytest.raises(InputError, match="life expectancy alone cannot make one"):
        Staged(project, 'path = "e.json"')


def test_published_hale_is_by_sex_and_two_countries_under_one_code_are_left_out(project):
    cells = ["PER,MLE,64", "PER,FMLE,67", "PER,BTSX,65", "RWA,BTSX,55", "RWA,BTSX,59"]
    lines = [f"WHOSIS_000002,2015,{each}" for each in cells]
    project.write("hale.csv", "\n".join(["GHO,YEAR,COUNTRY,SEX,Numeric", *lines]))
    found = Staged(project, 'path = "hale.csv"', "indicators")
    assert found.rows[["sex", "value"]].values.tolist() == [
        ["both", 65],
        ["female", 67],
        ["male", 64],
    ]
    assert "gives RWA two different values" in found.notes
