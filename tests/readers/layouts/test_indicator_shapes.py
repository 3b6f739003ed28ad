"""Indicators in the shapes of particular publishers, with made-up numbers."""

import pandas as pd
import pytest
from printing import read
from saved_files import workbook

from lifeyears.problems import InputError

BY_YEAR = {("DEU", 2010, "both"): 1.5, ("DEU", 2011, "both"): 2, ("GRC", 2010, "both"): 3}
BY_YEAR |= {("POL", 2010, "both"): 4}
SHAPES = {
    "Eurostat's TSV": "unit,geo\\time\t2011 \t2010 \nE,DE\t2 ep\t1.5 \nE,EL\t: c\t3 b\nE,PL\t:\t4",
    "SDMX": "STRUCTURE,REF_AREA,Area,TIME_PERIOD,Time period,OBS_VALUE,DECIMALS\n"
    "F,DEU,A,2010,,1.5,1\nF,DEU,A,2011,,2,1\nF,GRC,B,2010,,3,1\nF,POL,C,2010,,4,1",
    "Eurostat's spreadsheet": "Data extracted on 01/02/2024\nUnit,Percent,,,\n\nTIME,2010,,2011,\n"
    "GEO (Labels),,,,\nGermany (until 1990 former territory of the FRG),1.5,,2,p\nGreece,3,b,:,\n"
    "Poland,4,,:,\n\nSpecial value\n:,not available,,,",
    "WHO's data portal": "DIM_TIME,DIM_GEO_CODE_M49,GEO_NAME_SHORT,RATE_N,RATE_NL,RATE_NU\n"
    "2010,276,Germany,1.5,1,2\n2011,276,Germany,2,1,3\n2010,300,Greece,3,1,4\n2010,616,Poland,4,1,5",
    "French, with marks": "PIB par habitant\nPays;2010;2011 (p)\nAllemagne¹;1,5*;2\n"
    "Grèce;3 (1);n.d.\nPologne;4 %;..\n\n1. Y compris l'ex-RDA.",
    "places across": "Year,Germany,Greece,Poland\n2010,1.5,3,4\n2011,2,,",
    "years in the names": "iso3,gdp_2010,gdp_2011\nDEU,1.5,2\nGRC,3,\nPOL,4,",
    "years under an unknown header": "location,vuosi,gdp\nDEU,2010,1.5\nDEU,2011,2\nGRC,2010,3\n"
    "POL,2010,4",
    "a block for each year": "2010\ncountry,gdp\nDEU,1.5\nGRC,3\nPOL,4\n\n2011\ncountry,gdp\nDEU,2",
    "a sheet for each year": {
        "Notes": [["Country", "Remark"], ["DEU", "Revised"]],
        "2010": [["country", "gdp"], ["DEU", 1.5], ["GRC", 3], ["POL", 4]],
        "2011": [["country", "gdp"], ["DEU", 2]],
    },
}


def values(folder, content, **keys):
    file = folder / "values.csv"
    file.write_bytes(workbook(content) if isinstance(content, dict) else content.encode())
    rows, notes = read(file, "indicators", **keys)
    found = {
        (place, None if pd.isna(year) else year, sex): value
        for place, year, sex, value in rows[["location", "year", "sex", "value"]].to_numpy()
    }
    return found, " ".join(note.note for note in notes if note.is_warning)


@pytest.mark.parametrize("shape", SHAPES)
def test_a_publishers_indicator_needs_no_keys(tmp_path, shape):
    assert values(tmp_path, SHAPES[shape]) == (BY_YEAR, "")


def test_sexes_over_years_with_the_place_in_the_title(tmp_path):
    text = (
        "Life expectancy in Peru\n,2010,,2011,\nAge,Men,Women,Men,Women\n0,70,75,71,76\n65,9,9,9,9"
    )
    with pytest.raises(InputError, match=r'"Age" \("0" and "65"\)'):
        values(tmp_path, text)
    found, _ = values(tmp_path, text, where="Age = 0")
    assert (len(found), found["PER", 2011, "male"]) == (4, 71)


def test_a_title_does_not_narrow_a_plain_table_that_needs_no_year_or_sex(tmp_path):
    text = "Female employment in the 2010 round\nlocation,share\nPER,61\nCHL,48"
    assert values(tmp_path, text)[0] == {("PER", None, "both"): 61, ("CHL", None, "both"): 48}


def test_code_takes_one_sexs_column_as_it_stands(tmp_path):
    text = "location,year,female,male\nPER,2010,1,2"
    assert values(tmp_path, text, code="female")[0] == {("PER", 2010, "both"): 1}
    assert values(tmp_path, text)[0] == {("PER", 2010, "female"): 1, ("PER", 2010, "male"): 2}


def test_a_poverty_line_and_a_coverage_are_picked_with_where(tmp_path):
    text = "country_code,reporting_year,reporting_level,poverty_line,headcount,gini\n" + "".join(
        f"IDN,2013,{level},{line},{line * share},{share}\n"
        for level, share in (("rural", 0.25), ("national", 0.125))
        for line in (2, 4)
    )
    with pytest.raises(InputError, match=r'"poverty_line" \("2" and "4"\)') as refusal:
        values(tmp_path, text, code="headcount")
    where = str(refusal.value).partition('where = "')[2].partition('"')[0]
    found, _ = values(tmp_path, text, code="headcount", where=where)
    assert found == {("IDN", 2013, "both"): 0.25}


def test_values_in_two_units_get_a_warning(tmp_path):
    text = "location,year,gdp,unit\nKEN,2010,9000,LCU\nKEN,2011,90,USD\nPER,2011,500,USD"
    assert "USD in 2 and LCU in 1" in values(tmp_path, text)[1]
    assert not values(tmp_path, text, where="unit = 'USD'")[1]


def test_years_before_1000_are_left_out_only_of_a_series_that_reaches_back(tmp_path):
    assert len(values(tmp_path, "location,year,gdp\nPER,1,6\nPER,1600,9\nPER,2010,20")[0]) == 2
    with pytest.raises(InputError, match="year is '98'"):
        values(tmp_path, "location,year,gdp\nPER,98,6\nPER,2010,20")


@pytest.mark.parametrize("cell", ["5 bn", "5 m", "5k", "(5)", "<5"])
def test_what_changes_a_number_is_no_flag(tmp_path, cell):
    with pytest.raises(InputError, match="cannot be read as a number"):
        values(tmp_path, f"location,year,gdp\nPER,2010,4 p\nCHL,2010,{cell}\nBOL,2010,3")


def test_any_language_can_be_read_with_columns(tmp_path):
    text = "Taulu 1\nmaa,vuosi,sukupuoli,arvo,muu\nUusimaa,2010,1,5,0\nLappi,2011,2,6,0"
    with pytest.raises(InputError, match=r'"sukupuoli".*columns = \{ location = "maa"'):
        values(tmp_path, text)
    columns = {"location": "maa", "year": "vuosi", "sex": "['M', 'F'][sukupuoli]", "value": "arvo"}
    found, _ = values(tmp_path, text, columns=columns)
    assert found == {("Uusimaa", 2010, "male"): 5, ("Lappi", 2011, "female"): 6}
