"""The six surveys of examples/reference, against figures from their own files and the paper."""

import re

import numpy as np
import pandas as pd
from pytest import approx
from sandbox import EXPECTED, REFERENCE_DATA

AT_BIRTH = "analysis = 'main' AND source = 'who' AND age_start = 0"


def test_bolivias_adjusted_and_rural_pfle_follow_from_its_offices_own_columns(reference):
    """`p0`, `p1` and `p2` are the statistical office's poverty flag, gap and severity."""
    file = REFERENCE_DATA / "surveys/bol_eh_2019/EH2019_Pers_subset.csv"
    women = pd.read_csv(file, sep=";", decimal=",", encoding="latin-1").dropna(subset="yhogpc")
    women = women[women["s02a_02"] == "2.Mujer"].assign(poor=lambda each: each["p0"] == "Pobre")
    table = reference.query(
        """FROM marts.life_tables
           WHERE source = 'who' AND location = 'BOL' AND year = 2013 AND sex = 'female'"""
    )

    def years_without(people, column):
        band = np.minimum(people["s02a_03"] // 5, 16)
        weight = people["factor"]
        lost = (people[column] * weight).groupby(band).sum() / weight.groupby(band).sum()
        lost = lost[np.minimum(table["age_start"] // 5, 16)].to_numpy()
        return table["person_years"] @ (1 - lost) / 1e5

    own = f"{AT_BIRTH} AND location = 'BOL' AND poverty_line = 'national' AND sex = 'female'"
    found = [
        reference.value(f"SELECT estimate FROM marts.{rows} AND {own}")
        for rows in (
            "pfle_adjusted WHERE weighting = 'gap'",
            "pfle_adjusted WHERE weighting = 'severity'",
            "pfle_subgroups WHERE subgroup = 'Rural'",
        )
    ]
    rural = women[women["area"] == "Rural"]
    expected = [
        years_without(women, "p1"),
        years_without(women, "p2"),
        years_without(rural, "poor"),
    ]
    assert found == approx(expected, abs=1e-4)


def test_sixty_percent_of_spains_median_is_its_official_line(reference):
    note = "SELECT note FROM marts.data_notes WHERE subject LIKE '%esp%' AND note LIKE '%median%'"
    assert float(re.search(r"is (\S+)", reference.value(note))[1].replace(",", "")) == approx(
        8114.16, abs=0.05
    )
    rows = "FROM marts.poverty_headcount WHERE survey LIKE 'esp%' AND poverty_line = '60%median'"
    assert reference.value(f"SELECT estimate {rows}") == approx(0.2038, abs=5e-5)


def test_every_survey_gives_each_result_that_its_columns_allow(reference):
    for mart, count in {"subgroups": 6, "counterfactuals": 6, "sex_gaps": 6, "adjusted": 5}.items():
        surveys = f"SELECT count(DISTINCT survey) FROM marts.pfle_{mart} WHERE {AT_BIRTH}"
        assert reference.value(surveys) == count
    assert "published_headcount" not in reference.notes()


def test_the_headcount_approximation_is_as_close_to_the_paper_as_the_docs_say(reference):
    found = reference.query(
        "FROM marts.pfle WHERE analysis = 'headcounts' AND source = 'who' AND age_start = 0"
    )
    paper = pd.read_csv(EXPECTED / "pfle_paper.csv").rename(columns={"iso3": "location"})
    both = paper.merge(found, on=["location", "sex"], validate="1:1").query("sex == 'both'")
    error = (both["estimate"] - both["pfle"]).abs()
    print(
        len(both),
        both["estimate"].corr(both["pfle"]),
        error.describe(),
        error.quantile(0.9),
        (error > 5).sum(),
        (both["estimate"] - both["pfle"]).mean(),
        both.assign(e=error).nlargest(4, "e")[["location", "year", "pfle", "estimate"]],
        found.location.nunique(),
    )
    assert both["estimate"].corr(both["pfle"]) == approx(0.94, abs=0.01)
    assert error.median() == approx(1.3, abs=0.1)
