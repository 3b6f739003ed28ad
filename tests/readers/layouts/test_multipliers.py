"""Indicators in thousands or millions, with a column that says so."""

import pytest

import lifeyears

SDMX = """\
DATAFLOW,REF_AREA,TIME_PERIOD,OBS_VALUE,UNIT_MULT
X:POP(1.0),FRA,2020,67.5,6
X:POP(1.0),ISL,2020,366.5,3
X:POP(1.0),NRU,2020,10834,0
X:POP(1.0),TUV,2020,11069,
"""
LABELLED = """\
DATAFLOW,REF_AREA: Area,TIME_PERIOD: Time,OBS_VALUE,UNIT_MULT: Unit multiplier
X:POP(1.0),FRA: France,2020,67.5,6: Millions
X:POP(1.0),ISL: Iceland,2020,366.5,3: Thousands
"""
CANADIAN = """\
REF_DATE,GEO,UOM,SCALAR_FACTOR,SCALAR_ID,VALUE
2020,France,Persons,millions,6,67.5
2020,Iceland,Persons,thousands,3,366.5
"""
PEOPLE = [67_500_000, 366_500, 10_834, 11_069]

pytestmark = pytest.mark.filterwarnings("error::lifeyears.DataWarning")


@pytest.mark.parametrize("text", [SDMX, LABELLED, CANADIAN], ids=["sdmx", "labelled", "canadian"])
def test_values_are_multiplied_out_with_a_note(project, text):
    rows = lifeyears.read_indicator(project.write("people.csv", text))
    assert rows["value"].tolist() == PEOPLE[: text.count("\n") - 1]
    assert "is 3 for 1 value, so each was multiplied by 1,000." in " ".join(rows.attrs["notes"])


@pytest.mark.parametrize("value", ["OBS_VALUE", "obs_value", "OBS_VALUE * 1000"])
def test_a_value_that_the_block_multiplies_is_not_multiplied_again(project, value):
    file = project.write("people.csv", SDMX)
    rows = lifeyears.read_indicator(file, where="REF_AREA = 'ISL'", columns={"value": value})
    assert rows["value"].tolist() == [366_500]


def test_a_header_that_holds_the_name_of_another_is_no_expression(project):
    file = project.write("gdp.csv", "country,year,Value per year,UNIT_MULT\nFRA,2020,67.5,3\n")
    rows = lifeyears.read_indicator(file, columns={"value": "Value per year"})
    assert rows["value"].tolist() == [67_500]


@pytest.mark.parametrize("sign", ["NA", "..", ":", "_Z", "_Z: Not applicable", "Units"])
def test_a_sign_for_no_multiplier_is_read_as_an_empty_cell_is(project, sign):
    file = project.write("people.csv", SDMX.replace("11069,", f"11069,{sign}"))
    assert lifeyears.read_indicator(file)["value"].tolist() == PEOPLE


def test_a_multiplier_that_is_no_power_of_ten_is_refused(project):
    file = project.write("people.csv", SDMX.replace("366.5,3", "366.5,1000"))
    with pytest.raises(lifeyears.InputError, match="has '1000', where a power of ten"):
        lifeyears.read_indicator(file)


def test_a_multiplier_may_be_a_word_and_another_series_may_have_any(project):
    text = """\
    country,year,indicator,value,UNIT_MULT
    FRA,2020,POP,67.5,Millions
    ISL,2020,POP,366.5,Thousands
    FRA,2020,GDP,2.3,Lakh crore
    """
    rows = lifeyears.read_indicator(project.write("both.csv", text), code="POP")
    assert rows["value"].tolist() == PEOPLE[:2]
