import pandas as pd
import pytest

from lifeyears.readers import labels
from lifeyears.readers.labels.captions import period_in, place_in, sex_in
from lifeyears.readers.labels.functions import UNUSED, function_of, people_per
from lifeyears.readers.labels.places import aggregates_among


@pytest.mark.parametrize(
    ("title", "place", "sex", "period"),
    [
        ("Table 2. Life table for males: United States, 2019", "USA", "male", (2019, 2019)),
        ("National Life Tables, England, based on 2018-2020", "England", None, (2018, 2020)),
        ("Life table for females: New Mexico, 2020", "New Mexico", "female", (2020, 2020)),
        ("Life table, Ontario, Canada", None, None, None),
        ("Life tables, Isle of Man, 1980-1982 to 2018-2020", "IMN", None, None),
        ("Sterbetafel 1868/71 männlich und weiblich zusammen", None, "both", (1868, 1871)),
        (
            "BRASIL: Tábua Completa de Mortalidade - Ambos os sexos - 2019",
            "BRA",
            "both",
            (2019,) * 2,
        ),
        ("Tabelle: 12621-0001, Stand 09.12.2025", None, None, None),
        ("GDP in Trinidad and Tobago (constant 2015 US$)", "TTO", None, None),
        ("Life table by gender 2019, Mauritius", "MUS", None, (2019, 2019)),
        ("2020_2022_weiblich", None, "female", (2020, 2022)),
        ("PerLifeTables_F_Hist_TR2020", None, None, None),
        ("Total deaths, released 23 September 2021", None, None, None),
    ],
)
def test_a_title_gives_only_what_it_is_about(title, place, sex, period):
    assert (place_in(title), sex_in(title), period_in(title)) == (place, sex, period)


@pytest.mark.parametrize(
    ("name", "headers"),
    {
        "death_probability": ["nqx", "Q (X, N)", "1000qx", "Quotient pour 100 000 survivants"],
        "death_rate": ["m(x,n)", "Tasa de mortalidad", "DEATHRATE"],
        "survivors": ["l ( X )", "S(x)", "Number surviving to age x"],
        "person_years": ["nLx", "Anni vissuti", "Población estacionaria"],
        "life_expectancy": ["E(X)", "exo", "Expectation of life at age x", "ex¹"],
        UNUSED: ["Tx", "d(x)", "Probability of surviving", "Total number of person-years lived"],
        None: ["Sex", "max", "Infant mortality rate", "ex upper", "Healthy life expectancy"],
    }.items(),
)
def test_a_function_is_known_by_its_symbol_or_its_name(name, headers):
    assert {header: function_of(header) for header in headers} == dict.fromkeys(headers, name)


def test_a_header_may_give_the_scale():
    headers = ["Q(x, x+1) pour 100 000", "(per 1.000)", "Por Mil", "1000qx", "‰", "age x to x+1"]
    assert list(map(people_per, headers)) == [100_000, 1000, 1000, 1000, 1000, None]


def test_eurostats_open_band_starts_where_each_tables_ages_end():
    ages = pd.Series(["Y_LT1", "Y1", "Y_OPEN", "Y_LT5", "Y5-9", "Y_OPEN"])
    bands = labels.age_bands(ages, "a.csv", [pd.Series(list("aaabbb"))])
    assert bands["age_start"].tolist() == [0, 1, 2, 0, 5, 10]


def test_eurostats_totals_are_no_countries():
    totals = ["EU27_2020", "EA20", "EEA31", "EFTA", "Euro area - 19 countries (2015-2022)"]
    assert aggregates_among(["GRC", "EE", "Eastland", *totals])["location"].tolist() == totals


def test_a_closing_bracket_is_a_footnote_mark_only_if_nothing_opened_it():
    bands = labels.age_bands(pd.Series(["[0, 1)", "[1, 5)", "5+ 1)"]), "a.csv")
    assert bands["age_end"].tolist() == [1, 5, float("inf")]
