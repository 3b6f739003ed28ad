"""The six surveys of examples/reference, against figures from their own files and the paper."""

import re

import numpy as np
import pandas as pd
from pytest import approx
from samples import LIFE_TABLES, own_life_tables
from sandbox import EXPECTED, REFERENCE_DATA, needs_reference_data

AT_BIRTH = "analysis = 'main' AND source = 'who' AND age_start = 0"


def test_bolivias_adjusted_and_rural_pfle_follow_from_its_offices_own_columns(reference):
    """`p0`, `p1` and `p2` are the statistical office's poverty flag, gap and severity."""
    file = REFERENCE_DATA / "surveys/bol_eh_2019/EH2019_Pers_subset.csv"
    women = pd.read_csv(file, sep=";", decimal=",", encoding="latin-1", na_values=" ")
    women = women.dropna(subset="yhogpc")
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
    note = (
        "SELECT note FROM marts.data_notes WHERE subject LIKE '%esp%' AND note LIKE '%60_median%'"
    )
    assert float(re.search(r"is (\S+)", reference.value(note))[1].replace(",", "")) == approx(
        8114.16, abs=0.05
    )
    rows = "FROM marts.poverty_headcount WHERE survey LIKE 'esp%' AND poverty_line = '60%median'"
    assert reference.value(f"SELECT estimate {rows}") == approx(0.2038, abs=5e-5)


@needs_reference_data
def test_chiles_income_column_gives_dollar_and_relative_lines_beside_its_flag(project):
    """The example leaves it out: this is income before transfers, not the official measure."""
    file = REFERENCE_DATA / "surveys/chl_casen_2020/casen_2020.parquet"
    project.write("rates.csv", own_life_tables({"CHL": 1}, 2020))
    project.build(
        f"""draws = 20
        {LIFE_TABLES}
        [surveys.chile]
        location = "CHL"
        year = 2020
        files = {{ persons = '{file}' }}
        household = "folio"
        age = "edad"
        sex = {{ column = "sexo", male = 1, female = 2 }}
        weight = "expr"
        psu = "cod_upm"
        welfare = {{ value = "ing_aut_hog", per = "household", period = "month" }}
        equivalence_scale = "sqrt(count(*) OVER (PARTITION BY folio))"
        conversion = {{ 2017 = 500 }}
        [pfle.main]
        life_tables = "own"
        lines = ["6.85@2017", "50% of median"]
        """,
        checks=False,
    )
    rows = pd.read_parquet(file)
    rows = rows.assign(size=rows.groupby("folio")["folio"].transform("size"))
    income, size, weight = rows[["ing_aut_hog", "size", "expr"]].dropna().to_numpy(float).T
    equivalised = income / np.sqrt(size)
    median = np.quantile(equivalised, 0.5, weights=weight, method="inverted_cdf")
    is_poor = [equivalised < median / 2, income / size < 6.85 * 500 * 365 / 12]
    found = project.query("FROM marts.poverty_headcount ORDER BY poverty_line")["estimate"]
    assert found.tolist() == approx(np.average(is_poor, axis=1, weights=weight))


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
    both = paper.merge(found, on=["location", "sex"], validate="1:1", suffixes=("", "_found"))
    both = both[both["sex"] == "both"]
    error = (both["estimate"] - both["pfle"]).abs()
    assert (found["location"].nunique(), len(both), (error > 5).sum()) == (165, 90, 22)
    assert both["estimate"].corr(both["pfle"]) == approx(0.93, abs=0.005)
    assert (error.median(), error.mean(), error.max()) == approx((1.4, 4.2, 29.3), abs=0.05)
    headcount = 1 - both["estimate"] / both["life_expectancy_found"]
    by_level = error.groupby(np.digitize(headcount.round(9), [0.03, 0.2]))
    assert by_level.size().tolist() == [51, 19, 20]
    assert by_level.median().tolist() == approx([0.7, 2.6, 7.5], abs=0.05)


def test_flat_prevalence_alone_errs_as_little_as_the_docs_say(reference):
    error = reference.query(
        f"""SELECT pfle.estimate - life_expectancy * (1 - headcount.estimate) AS years
            FROM marts.pfle JOIN marts.poverty_headcount AS headcount USING (survey, poverty_line)
            WHERE {AT_BIRTH} AND sex = 'both'"""
    )["years"]
    assert (len(error), error.min(), error.max()) == approx((15, 0.02, 2.5), abs=0.005)
