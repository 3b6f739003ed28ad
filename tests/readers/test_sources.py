"""Indicators in every shape, and the keys that settle what a file leaves open."""

import json

import pandas as pd
import pytest
from published import Staged, world_bank_records
from pytest import approx
from samples import own_life_tables

from lifeyears.problems import InputError

BULK = """\
"Data Source","World Development Indicators",

"Country Name","Country Code","Indicator Name","Indicator Code","2010","2011",
"Congo, Dem. Rep.","ZAR","GDP","NY.GDP","5","",
"World","WLD","GDP","NY.GDP","7","",
"World","WLD","People","SP.POP","9","9",
"""
DATABANK = """\
Country Name,Country Code,Series Name,Series Code,2010 [YR2010],2011 [YR2011]
"Congo, Dem. Rep.",COD,GDP,NY.GDP,5,..
World,WLD,GDP,NY.GDP,7,..
,,,,,
Data from database: World Development Indicators,,,,,
"""
BY_SERIES = """\
Time,Time Code,Country Name,Country Code,People [SP.POP],GDP [NY.GDP]
2010,YR2010,"Congo, Dem. Rep.",COD,1,5
2010,YR2010,World,WLD,9,7
"""
SHAPES = {
    "World Bank bulk CSV": BULK,
    "World Bank DataBank export": DATABANK,
    "World Bank DataBank export, by series": BY_SERIES,
    "World Bank reshaped table": (
        "Country Name,Country Code,Year,Value\nDRC,COD,2010,5\nWorld,WLD,2010,7"
    ),
    "World Bank API reply": json.dumps(
        [{"page": 1, "pages": 1}, world_bank_records("NY.GDP", {"COD": 5, "WLD": 7}, [2010])]
    ),
    "own indicator, long": (
        "country,iso3c,year,NY.GDP,SP.POP\nZaire,COD,2010,5,1\nWorld,WLD,2010,7,9"
    ),
    "own indicator, wide": "Country,X2010,X2011\nDR Congo,5,\nWLD,7,",
}
RATES = own_life_tables({"BOL": 1}).assign(death_rate=0.02)


def indicator(project, content, keys=""):
    project.write("values.csv", content)
    return Staged(project, f'path = "values.csv"\n{keys}', "indicators")


def life_tables(project, rows, keys=""):
    project.write("rates.csv", rows)
    return Staged(project, f'path = "rates.csv"\n{keys}')


@pytest.mark.parametrize("shape", SHAPES)
def test_every_shape_of_an_indicator_gives_the_same_values(project, shape):
    found = indicator(project, SHAPES[shape], 'code = "ny.gdp"')
    assert found.values == {("COD", 2010): 5, ("WLD", 2010): 7}
    assert found.aggregates == {"WLD"}
    assert found.layouts == {shape.partition(",")[0]}


def test_metadata_beside_a_bulk_file_gives_regions(project):
    metadata = "Country Code,Region,IncomeGroup,TableName\nCOD,Sub-Saharan Africa,Low income,DRC"
    project.write("Metadata_Country_values.csv", metadata)
    assert indicator(project, BULK, 'code = "NY.GDP"').places["income_group"]["COD"] == "Low income"


def test_undps_file_gives_the_hdi_unless_code_picks_another_series(project):
    text = (
        "iso3,country,hdi_rank_2022,hdi_2022,mys_2022\nPER,Peru,87,0.76,10\nZZK.WORLD,World,,0.7,8"
    )
    found = indicator(project, text)
    assert found.values == {("PER", 2022): 0.76, ("UNDP_WORLD", 2022): 0.7}
    assert found.aggregates == {"UNDP_WORLD"}
    assert indicator(project, text, 'code = "mys"').values["PER", 2022] == 10


def test_a_sheet_by_country_name_holds_for_every_year_and_lists_what_it_cannot_match(project):
    text = "Country,Ethnic,Religion\nNiger,0.6,0.2\nYugoslavia,0.8,0.5"
    found = indicator(project, text, 'code = "religion"')
    assert found.values == {("NER", None): 0.2, ("Yugoslavia", None): 0.5}
    assert "Niger as NER) with places kept as written (Yugoslavia)" in found.notes


def test_a_year_with_no_value_is_no_row(project):
    text = "iso3,country,hdi_2021,hdi_2022\nPER,Peru,,0.76"
    assert indicator(project, text).values == {("PER", 2022): 0.76}


def test_parquet_keeps_survivors_and_person_years_apart(project):
    rows = pd.DataFrame({"age": [0, 40, 80], "lx": [100, 80, 40], "Lx": [3600, 2400, 400]})
    found = life_tables(project, rows.to_parquet(), 'location = "PER"\nyear = 2001\nsex = "male"')
    assert found.rows["life_expectancy"].tolist() == approx([64, 35, 10])


def test_one_page_of_several_is_a_warning(project):
    reply = [{"page": 1, "pages": 2}, world_bank_records("NY.GDP", {"COD": 5}, [2010])]
    assert "only page 1 of the World Bank's 2" in indicator(project, json.dumps(reply)).notes


@pytest.mark.parametrize(
    ("content", "keys", "message"),
    [
        (BULK, "", "several series: NY.GDP and SP.POP. Pick one with `code`"),
        (BULK, 'code = "NY.GPD"', 'Did you mean "NY.GDP"'),
        ("location,a,b\nPER,1,2", "", "Name the one to use with `code`"),
        ("location,a\nPER,1\nPeru,2", "", "PER has two values, 1.0 and 2.0.*duplicates ="),
        ("location,year,a\nPER,2010,1", "year = 2011", "the files name their own"),
        ("location,a\nPER,1", 'provider = "wdi"', "either `path`"),
        ("location,a\nPER,1", 'url = "http://127.0.0.1"', "needs `provider`"),
        ('[{"message": [{"value": "Invalid value"}]}]', "", "an error in place of data"),
    ],
)
def test_an_unclear_indicator_is_refused_with_the_way_out(project, content, keys, message):
    with pytest.raises(InputError, match=message):
        indicator(project, content, keys)


def test_keys_supply_the_place_year_and_sex(project):
    rows = RATES.query("sex == 'male'")[["age", "death_rate"]]
    with pytest.raises(InputError, match="names no place, year and sex"):
        life_tables(project, rows)
    found = life_tables(
        project, rows, 'location = "NE"\nyear = 2001\nsex = "male"\ncountries = false'
    )
    assert found.at_birth.to_dict() == approx({("NE", 2001, "male"): 50})


@pytest.mark.parametrize("people", [1000, 100_000])
def test_scaled_rates_are_refused_until_their_scale_is_given(project, people):
    rows = own_life_tables({"BOL": 1})
    scaled = rows.assign(death_rate=people * rows["death_rate"])
    with pytest.raises(InputError, match=f"rates_per = {people},"):
        life_tables(project, scaled)
    found = life_tables(project, scaled, f"rates_per = {people}").rows.query("sex != 'both'")
    assert found["death_rate"].tolist() == approx(rows["death_rate"].tolist())


def test_a_population_in_thousands_is_refused_until_its_scale_is_given(project):
    rows = RATES.drop(columns="death_rate").assign(deaths=100, population=5)
    with pytest.raises(InputError, match=r"looks like thousands.*rates_per = 1000"):
        life_tables(project, rows)
    found = life_tables(project, rows, "rates_per = 1000")
    assert found.at_birth.to_numpy() == approx(50)
    assert found.rows["population"].max() == 5000


@pytest.mark.parametrize(
    ("text", "expectancy"),
    [
        ("x,Lx,lx\n0,880,100\n10,600,80\n20,320,40", 18),
        ("Age,l(x),e(x)\n0,100,18\n10,80,11.5\n20,40,8", 18),
        ("age,deaths,person_years\n0,2,100\n10,4,200\n20,6,300", 50),
    ],
)
def test_a_demographers_symbols_need_no_mapping(project, text, expectancy):
    found = life_tables(project, text, 'location = "PER"\nyear = 2001\nsex = "male"')
    assert found.at_birth.tolist() == approx([expectancy])


@pytest.mark.parametrize("line", ["District {0},2000,{0}5", "District {0},2000,{0}5.0"])
def test_a_label_that_ends_in_a_digit_does_not_hide_the_commas(project, line):
    text = "\n".join(["location,year,gdp", *map(line.format, range(1, 9))])
    assert indicator(project, text).values["District 3", 2000] == 35


def test_an_indicators_values_may_be_called_age(project):
    assert indicator(project, "location,age\nPER,31\nCHL,36").values["CHL", None] == 36


def test_countries_false_holds_under_the_world_banks_headers_too(project):
    text = "Country Name,Country Code,Year,Value\nNorth-east,NE,2010,5"
    assert indicator(project, text, "countries = false").values == {("NE", 2010): 5}


def test_a_scale_that_gives_an_endless_life_is_refused(project):
    with pytest.raises(InputError, match="life expectancy of 50,000 years"):
        life_tables(project, RATES, "rates_per = 1000")


@pytest.mark.parametrize(("keep", "expectancy"), [("first", 50), ("last", 25)])
def test_duplicates_says_which_of_two_releases_to_keep(project, keep, expectancy):
    rows = pd.concat([RATES, RATES.assign(death_rate=0.04)])
    found = life_tables(project, rows, f'duplicates = "{keep}"')
    assert found.at_birth.to_numpy() == approx(expectancy)
    assert f"the {keep} was kept" in found.notes


def test_batches_change_nothing_and_still_see_each_others_bands(project, monkeypatch):
    rows = own_life_tables({"BOL": 1, "CHL": 0.5, "PER": 2})
    whole = life_tables(project, rows).rows
    monkeypatch.setattr("lifeyears.models.life_tables.source_stacks._BATCH_ROWS", 10)
    pd.testing.assert_frame_equal(life_tables(project, rows).rows, whole)
    with pytest.raises(InputError, match="lacks the band from age 0, which other tables have"):
        life_tables(project, rows.query("location != 'PER' or age > 0"))
