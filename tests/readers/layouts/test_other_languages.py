"""The words of offices that do not write in English, and what is proposed for unknown ones."""

import math
import tomllib

import pytest
from printing import AGES, as_text, life_table, read
from pytest import approx

from lifeyears.problems import InputError
from lifeyears.readers.labels.ages import age_band_of
from lifeyears.readers.labels.captions import place_in, sex_in
from lifeyears.readers.labels.functions import function_of

MEN, WOMEN = life_table(1.5), life_table()
Q, L = "death_probability", "survivors"


def saved(folder, rows):
    (folder / "table.csv").write_bytes(as_text(rows).encode())
    return folder / "table.csv"


def indicator(folder, rows, **keys):
    found, _ = read(saved(folder, rows), "indicators", **keys)
    return found[["location", "year", "sex", "value"]].fillna({"year": 0}).to_numpy().tolist()


@pytest.mark.parametrize(
    ("label", "band"),
    [
        ("Moins d'un an", (0, 1)),
        ("Menores de un año", (0, 1)),
        ("Menos de um ano", (0, 1)),
        ("unter einem Jahr", (0, 1)),
        ("meno di un anno", (0, 1)),
        ("fino a 4 anni", (0, 5)),
        ("fino a 1 anno", None),
        ("85 anni ed oltre", (85, math.inf)),
        ("Más de 84 años", (85, math.inf)),
        ("plus de 85 ans", (85, math.inf)),
    ],
)
def test_ages_in_words(label, band):
    assert age_band_of(label) == band


def test_the_word_for_sex_in_a_title_is_no_second_place():
    assert place_in("BRASIL: Tábua Abreviada de Mortalidade - Sexo Feminino - 2018") == "BRA"


def test_the_years_that_survivors_will_live_are_not_survivors():
    header = "Von den Überlebenden im Alter x bis x+1 noch zu durchlebende Jahre"
    assert function_of(header) == "person_years"


def test_portuguese_hm_is_both_sexes(tmp_path):
    rows = [["Ano", "HM", "H", "M"], [2017, 80, 77, 83], [2018, 81, 78, 84]]
    found = indicator(tmp_path, rows, location="PRT")
    assert {sex: value for _, year, sex, value in found if year == 2018} == {
        "both": 81,
        "male": 78,
        "female": 84,
    }


def test_footnote_marks_with_a_slash(tmp_path):
    rows = [["PIB, Perú"], ["Año", "Valor"], [2017, 6710], ["2018 P/", 6941], ["2019", "7027 a/"]]
    assert indicator(tmp_path, [*rows, ["P/ Preliminar"]]) == [
        ["PER", 2017, "both", 6710],
        ["PER", 2018, "both", 6941],
        ["PER", 2019, "both", 7027],
    ]


@pytest.mark.parametrize(
    ("header", "name", "location"),
    [
        ("Territorio", "Italia", "ITA"),
        ("Provincia", "Granada", "Granada"),
        ("location", "Italia", "Italia"),
    ],
)
def test_one_country_in_the_language_of_its_header(tmp_path, header, name, location):
    rows = [[header, "year", "value"], [name, 2018, 1], [name, 2019, 2]]
    assert indicator(tmp_path, rows)[0] == [location, 2018, "both", 1]


@pytest.mark.parametrize(
    ("title", "year", "sex"),
    [
        ("Poverty rate, females, 2019", 2019, "female"),
        ("Poverty rate of men in 2019 (%)", 2019, "male"),
        ("Female employment, 2019", 2019, "both"),
        ("Development Report 2020", 0, "both"),
    ],
)
def test_a_plain_indicator_takes_what_its_title_says_outright(tmp_path, title, year, sex):
    rows = [[title], [], ["Country", "Rate"], ["Germany", 15.7], ["Spain", 21.3]]
    assert indicator(tmp_path, rows) == [["DEU", year, sex, 15.7], ["ESP", year, sex, 21.3]]


def test_keys_are_proposed_for_ages_in_unknown_words(tmp_path):
    ages = [f"od {age} lat" for age in AGES]
    rows = [["Wiek", "Zgon", "Dożywający"], *zip(ages, MEN[Q], MEN[L], strict=True)]
    keys = {"location": "POL", "year": 2019, "sex": "male"}
    with pytest.raises(InputError) as refusal:
        read(saved(tmp_path, rows), **keys)
    assert "hold another" not in str(refusal.value)
    proposed = tomllib.loads(str(refusal.value).partition("would read it: ")[2].rstrip("."))
    found, _ = read(tmp_path / "table.csv", **keys, **proposed)
    assert found["age_start"].tolist() == list(AGES)
    assert found[Q].tolist() == approx(list(MEN[Q]))


def test_a_proposal_says_when_it_takes_one_of_two_tables(tmp_path):
    rows = [
        ["Korév", "Férfi", "", "Nő", ""],
        ["", *["Valószínűség", "Továbbélők"] * 2],
        *zip(AGES, MEN[Q], MEN[L], WOMEN[Q], WOMEN[L], strict=True),
    ]
    with pytest.raises(InputError, match="further right hold another"):
        read(saved(tmp_path, rows), location="HUN", year=2019)


def test_german_adjectives_name_a_sex():
    assert sex_in("Sterbetafel, männliches Geschlecht") == "male"


def test_sdmx_with_an_offices_own_codes_is_read_by_their_names(tmp_path):
    header = ["DATAFLOW", "REF_AREA: Area", "SEX: Sex", "AGE: Age", "MEASURE: Measure"]
    rows = [
        ["LT", "AUS: Australia", sex, f"{code}: {age}", "2: Proportion dying (qx)", 2019, risk]
        for sex, table in (("1: Males", MEN), ("2: Females", WOMEN))
        for code, (age, risk) in enumerate(zip(AGES, table[Q], strict=True), start=1)
    ]
    found, _ = read(saved(tmp_path, [[*header, "TIME_PERIOD: Time", "OBS_VALUE"], *rows]))
    women = found[(found["sex"] == "female") & (found["location"] == "AUS")]
    assert women["age_start"].tolist() == list(AGES)
    assert women[Q].tolist() == approx(list(WOMEN[Q]))
