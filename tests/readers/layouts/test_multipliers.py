"""Values in thousands or millions, with a column that says so."""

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


AGES = ["Y0", "Y1T39", "Y40T79", "Y_GE80"]
DEATHS, POPULATION = [400, 2_000, 40_000, 60_000], [100_000, 4_000_000, 4_000_000, 500_000]
RATES = [0.004, 0.0005, 0.01, 0.12]


def sdmx(*measures):
    """Each measure is its name, its values in single units, and the power they are printed in."""
    return "DATAFLOW,REF_AREA,TIME_PERIOD,SEX,AGE,MEASURE,OBS_VALUE,UNIT_MULT\n" + "".join(
        f"X:D(1.0),FRA,2020,F,{age},{name},{value / 10**power:g},{power}\n"
        for name, values, power in measures
        for age, value in zip(AGES, values, strict=True)
    )


@pytest.mark.parametrize(
    ("text", "keys"),
    [
        (sdmx(("Deaths", DEATHS, 0), ("Population", POPULATION, 3)), {}),
        (sdmx(("Deaths", DEATHS, 0), ("Population", POPULATION, 3)), {"rates_per": 1000}),
        (sdmx(("Deaths", DEATHS, 2), ("Population", POPULATION, 3)), {}),
        (sdmx(("Death rate", RATES, -1)), {}),
        (sdmx(("Death rate", RATES, -3)), {"rates_per": 1000}),
        (sdmx(("Death rate per 1000", RATES, -3)), {}),
        (sdmx(("Death rate per 1000", RATES, -3)).replace(",-3", ",3"), {}),
        (sdmx(("Death rate", RATES, -3)), {"columns": {"death_rate": "OBS_VALUE / 1000"}}),
    ],
    ids=range(8),
)
def test_a_life_tables_values_are_rescaled_once(project, text, keys):
    rows = lifeyears.read_life_tables(project.write("table.csv", text), **keys)
    assert rows["death_rate"].tolist() == pytest.approx(RATES)


def test_counts_in_thousands_give_the_interval_of_the_same_counts_in_persons(project):
    texts = (sdmx(("Deaths", DEATHS, each), ("Population", POPULATION, each)) for each in (0, 3))
    persons, thousands = (
        lifeyears.read_life_tables(project.write("table.csv", text), intervals=True)
        for text in texts
    )
    assert thousands["life_expectancy_lower"][0] == pytest.approx(
        persons["life_expectancy_lower"][0], abs=0.01
    )


def test_one_multiplier_beside_two_columns_of_counts_is_warned_of(project):
    rows = (f"{a},{d / 1e3},{p / 1e3},3" for a, d, p in zip(AGES, DEATHS, POPULATION, strict=True))
    file = project.write("wide.csv", "\n".join(["age,deaths,population,UNIT_MULT", *rows]))
    with pytest.raises(lifeyears.DataWarning, match="has 3, a power of ten that was not applied"):
        lifeyears.read_life_tables(file, location="FRA", year=2020, sex="female")
    columns = {"age": "age", "deaths": "deaths", "population": "population"}
    with pytest.raises(lifeyears.DataWarning, match="has 3, a power of ten that was not applied"):
        lifeyears.hale(file, columns=columns, draws=2)


def test_joined_files_of_groups_are_refused_until_the_block_multiplies(project):
    files = {
        "d": project.write("deaths.csv", sdmx(("Deaths", DEATHS, 0))),
        "p": project.write("people.csv", sdmx(("Population", POPULATION, 3))),
    }
    keys = {"files": files, "from_": "d JOIN p USING (AGE)", "draws": 2}
    columns = {"age": "AGE", "deaths": "d.OBS_VALUE", "population": "p.OBS_VALUE"}
    with pytest.raises(lifeyears.InputError, match=r'"UNIT_MULT" in people\.csv has 3'):
        lifeyears.hale(**keys, columns=columns)
    columns["population"] += " * 10 ** p.UNIT_MULT"
    found = lifeyears.hale(**keys, columns=columns)["hale_distribution"]
    assert found["population"].tolist() == [sum(POPULATION)]
