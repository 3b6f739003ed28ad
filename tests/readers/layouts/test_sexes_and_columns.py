"""Each sex and each column lands in its own place. A constant death rate m gives 1 / m years."""

import pandas as pd
import pytest
from published import Staged
from pytest import approx

YEARS = {"female": 80, "male": 50, "both": 62.5}


def hmd_file(subject, female, male, total):
    rows = "".join(f"  1958  {age:>3}  {female}  {male}  {total}\n" for age in ("0", "1+"))
    return f"Poland, {subject} (period 1x1)\n\n  Year  Age  Female  Male  Total\n{rows}"


def years_by_sex(found):
    return {sex: years for (_, _, sex), years in found.at_birth.items()}


@pytest.mark.parametrize(
    ("column", "sexes"), [("sex_id", [2, 1, 3]), ("sex_name", ["Female", "Male", "Both"])]
)
def test_gbds_sex_1_is_male_and_2_is_female(project, column, sexes):
    rows = pd.DataFrame({column: sexes, "val": [1250, 2000, 1600]}).merge(
        pd.DataFrame({"age_id": [28, 5, *range(6, 22)]}), how="cross"
    )
    project.write("gbd.csv", rows.assign(location_id=67, year=2019, measure_id=1, metric_id=3))
    assert years_by_sex(Staged(project, 'path = "gbd.csv"')) == approx(YEARS)


def test_hmds_columns_of_rates_are_women_men_and_both(project):
    project.write("Mx.txt", hmd_file("Death rates", 0.0125, 0.02, 0.016))
    assert years_by_sex(Staged(project, 'path = "Mx.txt"')) == approx(YEARS)


def test_hmds_deaths_are_divided_by_the_exposure_of_their_own_sex(project):
    project.write("hmd/Deaths.txt", hmd_file("Deaths", 100, 140, 240))
    project.write("hmd/Exposures.txt", hmd_file("Exposure to risk", 8000, 7000, 15000))
    assert years_by_sex(Staged(project, 'path = "hmd"')) == approx(YEARS)


def test_an_old_age_that_hmd_leaves_blank_has_no_deaths(project):
    rates = {age: "." if age == 109 else 0.02 for age in [*range(110), "110+"]}
    rows = "".join(f"  1958  {age}  {rate}  {rate}  {rate}\n" for age, rate in rates.items())
    project.write("Mx.txt", hmd_file("Death rates", 0, 0, 0).partition("  1958")[0] + rows)
    found = Staged(project, 'path = "Mx.txt"')
    assert set(found.rows.query("age_start == 109")["death_rate"]) == {0}


def test_gbds_ids_name_their_countries_without_the_names(project):
    ids = {6: "CHN", 11: "IDN", 62: "RUS", 67: "JPN", 68: "KOR", 81: "DEU", 95: "GBR", 102: "USA"}
    ids |= {130: "MEX", 135: "BRA", 163: "IND", 179: "ETH", 196: "ZAF", 214: "NGA"}
    rows = pd.DataFrame({"location_id": list(ids), "year": range(2000, 2014)}).merge(
        pd.DataFrame({"age_id": [28, 5, *range(6, 22)]}), how="cross"
    )
    project.write("gbd.csv", rows.assign(sex_id=2, measure_id=1, metric_id=3, val=2000))
    found = Staged(project, 'path = "gbd.csv"').at_birth.index
    assert {year: place for place, year, _ in found} == dict(enumerate(ids.values(), 2000))
