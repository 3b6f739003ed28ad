import pandas as pd
import pycountry
import pytest

from lifeyears.notes import Notes
from lifeyears.readers.labels.places import country_code, is_aggregate, locate

SPELLINGS = {
    "COD": ["Congo, Dem. Rep.", "Democratic Republic of the Congo", "DR Congo", "180", "ZAR"],
    "COG": ["Congo", "Congo, Rep.", "Republic of the Congo"],
    "CIV": ["Côte d'Ivoire", "Cote d’Ivoire", "Ivory Coast"],
    "TUR": ["Türkiye", "Turkiye", "Turkey"],
    "NAM": ["NA", "nam", "516"],
    "AFG": ["4", "004"],
    "KOR": ["Korea, Rep.", "Korea, South", "Republic of Korea"],
    "PRK": ["Korea, Dem. People's Rep.", "Dem. People's Republic of Korea", "North Korea"],
    "KNA": ["St Kitts & Nevis", "St. Kitts and Nevis"],
    "NER": ["NIGER"],
    "GMB": ["Gambia, The", "The Gambia"],
    None: [
        "Nigeri",
        "Korea",
        "Southern Africa",
        "Virgin Islands",
        "Sur",
        "954",
        "New Guinea",
        "of",
    ],
}


@pytest.mark.parametrize("code", SPELLINGS)
def test_a_spelling_matches_exactly_or_not_at_all(code):
    assert {country_code(label) for label in SPELLINGS[code]} == {code}


def test_no_spelling_takes_another_countrys_name_or_code():
    for country in pycountry.countries:
        labels = [country.name, getattr(country, "official_name", country.name), country.alpha_2]
        assert {country_code(label) for label in labels} == {country.alpha_3}
        assert not is_aggregate(country.name) and not is_aggregate(country.alpha_3)
    assert all(map(is_aggregate, ["World", "WLD", "Southern Africa", "High income", "900"]))


def test_micronesia_is_the_region_only_beside_the_country():
    def located(*labels):
        return locate(pd.Series(labels), "file", Notes(), countries=True).tolist()

    assert located("Micronesia", "Fiji") == ["FSM", "FJI"]
    assert located("Micronesia", "Micronesia, Fed. Sts.") == ["Micronesia", "FSM"]


@pytest.mark.parametrize(("count", "is_warning"), [(10, True), (100, False)])
def test_one_odd_place_among_the_worlds_countries_is_only_a_note(count, is_warning):
    names, notes = [each.alpha_3 for each in list(pycountry.countries)[:count]], Notes()
    locate(pd.Series([*names, "Yugoslavia (pre 1991)"]), "world.csv", notes, countries=True)
    assert [(each.kind, each.is_warning) for each in notes.taken] == [("mixed_places", is_warning)]
