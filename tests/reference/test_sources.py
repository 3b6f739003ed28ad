"""The life tables and indicators of the reference data, against the publishers' own figures."""

import pandas as pd
import pycountry
import pytest
from published import Staged
from pytest import approx
from sandbox import REFERENCE_DATA, needs_reference_data

from lifeyears.methods.separation import from_probabilities
from lifeyears.problems import InputError
from lifeyears.readers.labels.places import country_named

pytestmark = needs_reference_data

ISO3 = {int(each.numeric): each.alpha_3 for each in pycountry.countries} | {412: "XKX", 830: "CHI"}
KEY = ["location", "year", "sex", "age_start"]


def staged(project, path, keys="", section="life_tables"):
    return Staged(project, f"path = '{REFERENCE_DATA / path}'\n{keys}", section)


def errors(found, published):
    """Every published row must be among those found."""
    both = published.merge(found.rows, "left", KEY)
    assert both["life_expectancy"].notna().all()
    return (both["life_expectancy"] - both["ex"]).abs()


def un_expectancies(revision, **files):
    """The countries' published life expectancies at birth, from a file for each sex."""
    places = pd.read_csv(REFERENCE_DATA / f"wpp/{revision}/UNlocations.txt", sep="\t")
    countries = places.loc[places["location_type"] == 4, "country_code"]
    wide = pd.concat(
        pd.read_csv(REFERENCE_DATA / f"wpp/{revision}/{file}.txt", sep="\t").assign(sex=sex)
        for sex, file in files.items()
    )
    wide = wide[wide["country_code"].isin(countries)]
    rows = wide.melt(["country_code", "sex"], wide.filter(like="-").columns, "period", "ex")
    years = rows["period"].str[:4].astype(int) + 2
    return rows.assign(location=rows["country_code"].map(ISO3), year=years, age_start=0)


def test_un_rates_give_every_countrys_published_life_expectancy(project):
    found = staged(project, "wpp/2024/mx*")
    published = un_expectancies(2024, female="e0F5", male="e0M5", both="e0B5")
    assert len(published) == 9912
    assert set(found.places.index) - found.aggregates == set(published["location"])
    assert errors(found, published).max() < 0.01


def test_extrapolating_and_pooling_cost_what_the_docs_say(project):
    found = staged(project, "wpp/2024/mx[FM]*")
    pooled = errors(found, un_expectancies(2024, both="e0B5"))
    assert [pooled.median(), pooled.max()] == approx([0.07, 2.0], rel=0.05)

    published = un_expectancies(2024, female="e0F5", male="e0M5").set_index(KEY[:3])["ex"]
    risks = found.rows.pivot(index=KEY[:3], columns="age_start", values="death_probability")
    for open_age, largest in ((100, 0.015), (85, 0.73), (80, 2.6)):
        misses = []
        for sex, own in risks.loc[published.index, :open_age].groupby("sex"):
            table = from_probabilities(own.columns.to_numpy(float), own.to_numpy(), sex)
            misses += list(abs(table.life_expectancy[:, 0] - published[own.index]))
        assert max(misses) == approx(largest, rel=0.05)


def test_the_2019_revisions_rates_come_close(project):
    published = un_expectancies(2019, female="e0F", male="e0M")
    found = errors(staged(project, "wpp/2019/mx*"), published)
    assert found.median() < 0.01
    assert found.max() < 0.8
    assert (found > 0.16).sum() == 2  # Réunion in 2015-2020


@pytest.mark.parametrize(("files", "allowed"), [("3[13]", 0.001), ("29", 0.06), ("30", 0.2)])
def test_whos_export_gives_its_life_expectancy_from_any_of_its_columns(project, files, allowed):
    rows = pd.read_csv(REFERENCE_DATA / "who/athena/LIFE_0000000035.csv").dropna(subset="COUNTRY")
    rows = rows.query("AGEGROUP == 'AGELT1' and YEAR >= 2012")
    rows = rows.rename(columns={"COUNTRY": "location", "YEAR": "year", "Numeric": "ex"})
    rows = rows.assign(sex=rows["SEX"].map({"MLE": "male", "FMLE": "female"}), age_start=0)
    assert len(rows) == 776
    assert errors(staged(project, f"who/athena/*{files}.csv"), rows).max() < allowed


@pytest.mark.parametrize("kind", ["abridged", "complete"])
def test_un_bulk_files_keep_their_life_expectancy_at_every_age(project, kind):
    path = f"wpp/un_csv/wpp_lt_{kind}_fixture.csv.gz"
    rows = pd.read_csv(REFERENCE_DATA / path)
    rows["location"] = rows["ISO3_code"].fillna("UN_900")
    rows["sex"] = rows["Sex"].str.lower().replace("total", "both")
    rows = rows.rename(columns={"Time": "year", "AgeGrpStart": "age_start"})
    assert errors(staged(project, path), rows).max() < 0.02


def test_hmds_files_keep_their_life_expectancy_at_every_age(project):
    found = staged(project, "hmd")
    for sex in ("female", "male"):
        rows = pd.read_csv(
            REFERENCE_DATA / f"hmd/POL.{sex[0]}ltper_1x1.txt", sep=r"\s+", skiprows=2
        )
        ages = rows["Age"].str.rstrip("+").astype(int)
        rows = rows.assign(location="POL", year=rows["Year"], sex=sex, age_start=ages)
        assert errors(found, rows).max() < 0.02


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
