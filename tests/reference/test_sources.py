"""The life tables and indicators of the reference data, against the publishers' own figures."""

import pandas as pd
import pycountry
import pytest
from published import Staged
from pytest import approx
from sandbox import REFERENCE_DATA, needs_reference_data

from lifeyears.problems import InputError
from lifeyears.readers.places import country_named

pytestmark = needs_reference_data

ISO3 = {int(each.numeric): each.alpha_3 for each in pycountry.countries} | {412: "XKX"}
KEY = ["location", "year", "sex", "age_start"]


def staged(project, path, keys="", section="life_tables"):
    return Staged(project, f"path = '{REFERENCE_DATA / path}'\n{keys}", section)


def largest_error(found, published):
    """Every published row must be among those found."""
    both = published.merge(found.rows, "left", KEY)
    return (both["life_expectancy"] - both["ex"]).abs().max(skipna=False)


def test_un_rates_give_every_countrys_published_life_expectancy(project):
    found = staged(project, "wpp/2024/mx*")
    places = pd.read_csv(REFERENCE_DATA / "wpp/2024/UNlocations.txt", sep="\t")
    countries = places.loc[places["location_type"] == 4, "country_code"]
    assert set(found.places.index) - found.aggregates <= set(countries.map(ISO3))
    for letter, sex in (("F", "female"), ("M", "male"), ("B", "both")):
        wide = pd.read_csv(REFERENCE_DATA / f"wpp/2024/e0{letter}5.txt", sep="\t")
        wide = wide[wide["country_code"].isin(countries)]
        rows = wide.melt("country_code", wide.filter(like="-").columns, "period", "ex")
        rows["location"] = rows["country_code"].map(ISO3)
        rows = rows.assign(year=rows["period"].str[:4].astype(int) + 2, sex=sex, age_start=0)
        assert len(rows) == 3304
        assert largest_error(found, rows) < 0.01


@pytest.mark.parametrize("kind", ["abridged", "complete"])
def test_un_bulk_files_keep_their_life_expectancy_at_every_age(project, kind):
    path = f"wpp/un_csv/wpp_lt_{kind}_fixture.csv.gz"
    rows = pd.read_csv(REFERENCE_DATA / path)
    rows["location"] = rows["ISO3_code"].fillna("UN_900")
    rows["sex"] = rows["Sex"].str.lower().replace("total", "both")
    rows = rows.rename(columns={"Time": "year", "AgeGrpStart": "age_start"})
    assert largest_error(staged(project, path), rows) < 0.02


def test_hmds_files_keep_their_life_expectancy_at_every_age(project):
    found = staged(project, "hmd")
    for sex in ("female", "male"):
        rows = pd.read_csv(
            REFERENCE_DATA / f"hmd/POL.{sex[0]}ltper_1x1.txt", sep=r"\s+", skiprows=2
        )
        ages = rows["Age"].str.rstrip("+").astype(int)
        rows = rows.assign(location="POL", year=rows["Year"], sex=sex, age_start=ages)
        assert largest_error(found, rows) < 0.02


def test_whos_cross_tables_keep_their_life_expectancy_to_its_one_decimal(project):
    codes = {country_named(file.stem) for file in (REFERENCE_DATA / "who/wide").iterdir()}
    assert len(codes - {None}) == 183
    for name, code in (("Rwanda", "RWA"), ("Micronesia", "FSM"), ("Congo", "COG")):
        found = staged(project, f"who/wide/{name}.csv")
        rows = pd.read_csv(REFERENCE_DATA / f"who/wide/{name}.csv", skiprows=1)
        male_in_2016 = rows[rows["Indicator"].str.startswith("ex")].iat[0, 2]
        assert found.at_birth[code, 2016, "male"] == approx(male_in_2016, abs=0.051)


@pytest.mark.parametrize(
    ("path", "keys", "tables"),
    [
        ("who/samples/region_life_tables.csv", "", 6 * 5 * 3),
        ("who/samples/xmart.csv", 'location = "Somewhere"', 5 * 3),
        ("wpp/2019", "years = 2017", 249 * 3),
    ],
)
def test_the_other_life_tables_load_whole(project, path, keys, tables):
    assert len(staged(project, path, keys).at_birth) == tables


@pytest.mark.parametrize(
    ("path", "lack"),
    [
        ("who/samples/xmart.csv", "names no place"),
        ("who/samples/*.json", "life expectancy alone"),
        ("wpp/2024/e0F.txt", "life expectancy alone"),
    ],
)
def test_the_rest_say_what_they_lack(project, path, lack):
    with pytest.raises(InputError, match=lack):
        staged(project, path)


@pytest.mark.parametrize(
    ("path", "code", "cell", "value"),
    [
        ("wdi/api_csv/API_NY*", "NY.GDP.PCAP.PP.KD", ("ABW", 1990), 33050.6442784391),
        ("wdi/api_json", "NY.GDP.MKTP.CD", ("FRA", 2022), 2779092236505.85),
        ("wdi/databank", "SP.DYN.LE00.IN", ("AGO", 1960), 38.211),
        ("wdi/reshaped/si*", "SI.POV.GINI", ("ZWE", 2019), 50.3),
        ("covariates/HDR*", "hdi", ("AFG", 1990), 0.284),
        ("covariates/*.xls", "Language", ("DZA", None), 0.4426619),
        ("who/published", "WHOSIS_000002", ("JPN", 2015), 74.6673),
        ("wpp/un_xlsx", "life_expectancy", ("USA", 2017), 78.814086),
        ("wpp/2019/pop*", "population", ("UN_900", 2020), 7_794_799_000),
        ("wpp/un_csv/*pop*", "population", ("JPN", 2023), 124_371_000),
    ],
)
def test_each_indicator_file_gives_its_published_values(project, path, code, cell, value):
    found = staged(project, path, f'code = "{code}"', "indicators")
    assert found.values[cell] == approx(value, rel=1e-5)
