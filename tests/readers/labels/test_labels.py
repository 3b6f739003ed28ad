from math import inf

import pandas as pd
import pytest

from lifeyears.notes import Notes
from lifeyears.problems import InputError
from lifeyears.readers import labels
from lifeyears.readers.labels.ages import age_band_of
from lifeyears.spelling import sex_of

BANDS = {
    (0, 1): "<1|&lt;1 year|< 1 yr|Under 1|under one year|Less than 1|AGELT1|Y_LT1|YEARS00-01"
    "|AGEGROUP_YEARS00-01|Menores de 1 año",
    (1, 2): "1-1",
    (1, 5): "1-4 years|1 to 4|01–04|AGE1-4|Y1-4|1_4|de 1 a 4 años|[1,5)|'1-4|01-Apr|4-Jan|01-abr"
    "|2024-04-01|2024-01-04 00:00:00|1/4/2024|01.04.2024|45383|1 to under 5",
    (5, 10): "AGEGROUP_YEARS05-09|5-Sep|9-May|05. Sep|5-sept.|Y5T9|5 - 9 years old",
    (10, 15): "Oct-14|14-Oct|Okt 14|2014-10-01|10/14/2024|10/1/2014|10 TO 14 YEARS",
    (85, inf): "85+|85+ years|85 plus|YEARS85PLUS|85 and over|85 years and older|≥85|>=85|85-"
    "|over 84|Y_GE85|85 y más|85 ans et plus|85 or more",
    None: "|Total|4-1|0.5|-1|<1 month|0-6 days|28-364 days|Age-standardized|2019|Post Neonatal",
}
SEXES = {
    "female": "F|f.|Females|WOMEN|FMLE|SEX_FMLE|2.Mujer|Féminin",
    "male": "M|Male| men |MLE|1.Hombre|männlich",
    "both": "Both sexes|BTSX|Total|Persons|both_sexes",
    None: "1|2|H|unknown|",
}


@pytest.mark.parametrize(("read", "meanings"), [(age_band_of, BANDS), (sex_of, SEXES)])
def test_every_spelling_of_a_label_has_its_meaning(read, meanings):
    expected = {label: meaning for meaning, text in meanings.items() for label in text.split("|")}
    assert {label: read(label) for label in expected} == expected


@pytest.mark.parametrize(
    ("written", "ends"),
    [
        ("0-1 1-5 5-10 10+", [1, 5, 10, inf]),
        ("0-1 1-4 5-9 10+", [1, 5, 10, inf]),
        ("0-5 5-10 10-15", [5, 10, 15]),
        ("0-1 1-2 2-3 3+", [1, 2, 3, inf]),
        ("0-0 1-1 2-2 3+", [1, 2, 3, inf]),
        ("0-1 2-4 5-9", [2, 5, 10]),
        ("<1 1-4 5-9", [1, 5, 10]),
    ],
)
def test_the_next_band_shows_whether_an_upper_age_is_included(written, ends):
    assert list(labels.age_bands(pd.Series(written.split()), "a.csv")["age_end"]) == ends


def test_years_and_periods():
    written = pd.Series(
        ["2019", "2019.0", "2,019", "2010-2015", "2010 – 2015", "2017-19", "1999/00"]
    )
    assert list(labels.years(written, "a.csv")) == [2019, 2019, 2019, 2012, 2012, 2018, 1999]
    with pytest.raises(InputError, match="1 row whose year is '19'"):
        labels.years(pd.Series(["19"]), "a.csv")


def test_rows_for_all_ages_are_left_out_with_a_note():
    notes, rows = Notes(), pd.DataFrame({"age": ["0", "Total", "All ages", "85+"]})
    assert list(labels.without_all_ages(rows, "age", "a.csv", notes)["age"]) == ["0", "85+"]
    assert "2 total rows" in next(iter(notes.taken)).note
