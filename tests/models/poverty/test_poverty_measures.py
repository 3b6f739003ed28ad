"""The Foster-Greer-Thorbecke measures, withheld subgroups, and data that do not go together."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from samples import LIFE_TABLES, SURVEY, own_life_tables, people
from surveying import surveyed

ROWS = people()
PFLE = '[pfle.main]\nlife_tables = "own"\n'
FAITH = np.select([ROWS["household"] <= 2, ROWS["household"].isin([3, 27, 51])], ["a", "b"], "c")


def test_the_three_measures_are_the_weighted_means_of_the_shortfall(project):
    found = surveyed(project, SURVEY + 'groups = ["stratum"]', ROWS).measures
    found = found.set_index(["subgroup", "measure"]).sort_index()
    for subgroup, rows in {"all": ROWS, "2": ROWS[ROWS["stratum"] == 2]}.items():
        gap = (1 - rows["income"] / 450).clip(lower=0)
        expected = [np.average(each, weights=rows["weight"]) for each in (gap, gap > 0, gap**2)]
        assert found.loc[subgroup, "estimate"].tolist() == approx(expected)
        assert set(found.loc[subgroup, "sample_size"]) == {len(rows)}


def test_two_households_are_withheld_in_every_mart_and_three_in_one_village_are_not(project):
    project.write("rates.csv", own_life_tables({"BOL": 1}))
    project.write("people.csv", ROWS.assign(faith=FAITH))
    pfle = PFLE + 'lines = ["national", "60%median"]'
    project.build(f'draws = 20\n{LIFE_TABLES}{SURVEY}groups = ["faith"]\n{pfle}', checks=False)
    for mart in ("poverty_measures", "pfle_subgroups"):
        shown = project.query(
            "SELECT subgroup, count(coalesce(estimate, standard_error, lower, upper)) / count(*) "
            f"FROM marts.{mart} WHERE dimension = 'faith' GROUP BY 1"
        )
        assert dict(shown.to_numpy()) == {"a": 0, "b": 1, "c": 1}
    assert 'of "a" are withheld, as they rest on fewer than three households' in project.notes()


@pytest.mark.parametrize(
    ("block", "hidden"),
    [
        (SURVEY + "min_sample = 9\n", {"a"}),
        (SURVEY + "min_sample = 10\n", {"a", "b"}),
        (SURVEY.replace('household = "household"', "").replace('"household"', '"person"'), {"a"}),
    ],
    ids=["just enough", "one short", "no household ids"],
)
def test_min_sample_withholds_more_and_equal_welfare_stands_in_for_ids(project, block, hidden):
    found = surveyed(project, block + 'groups = ["faith"]', ROWS.assign(faith=FAITH)).measures
    assert set(found["subgroup"][found["estimate"].isna()]) == hidden


def test_a_file_of_households_gives_pfle_on_the_headcount_basis(project):
    project.write("rates.csv", own_life_tables({"BOL": 1}))
    project.write("people.csv", ROWS.drop_duplicates("household"))
    keys = 'rows = "households"\nsize = 3\ngroups = ["stratum"]\n'
    project.build(f"draws = 20\n{LIFE_TABLES}{SURVEY}{keys}{PFLE}", checks=False)
    rows, poor = project.query("FROM marts.pfle"), ROWS["income"] < 450
    kept = 1 - np.average(poor, weights=ROWS["weight"])
    assert rows["estimate"].tolist() == approx(kept * rows["life_expectancy"])
    assert set(rows["basis"] + " " + rows["uncertainty"]) == {"headcount survey"}
    assert project.query("FROM marts.poverty_prevalence").empty
    assert project.value("SELECT count(DISTINCT subgroup) FROM marts.pfle_subgroups") == 4


@pytest.mark.parametrize(
    ("cpi", "ppp", "warning"),
    [
        ([100, 104, 108, 112, 116], [3, 3.3], ""),
        ([100, 300, 1500, 2400, 2500], [0.1, 2], ""),
        ([200, 210, 100, 105, 110], [6, 5], "falls by 52% from 2007 to 2008"),
        ([10, 11, 100, 105, 110], [0.3, 3], "jumps by 809% from 2007 to 2008"),
        ([100, 104, 108, 112, 116], [3, 0.33], "may have been redenominated"),
    ],
    ids=["calm", "high inflation", "a later base", "an earlier base", "a new currency"],
)
def test_a_break_in_prices_gets_a_warning(project, cpi, ppp, warning):
    for name, years, values in (("cpi", range(2006, 2011), cpi), ("ppp", (2006, 2010), ppp)):
        project.write(f"{name}.csv", pd.DataFrame({"location": "BOL", "year": years, name: values}))
    project.write("people.csv", ROWS)
    blocks = "".join(f'[indicators.{name}]\npath = "{name}.csv"\n' for name in ("cpi", "ppp"))
    blocks += '[prices]\ncpi = "cpi"\nppp = "ppp"\n'
    survey = SURVEY.replace("national_line = 150", 'published_headcount = { "2@2006" = 30 }')
    project.build(f"draws = 2\n{blocks}{survey}", checks=False)
    found = project.query("FROM marts.data_notes WHERE kind = 'price_break'")["note"]
    assert [warning in each for each in found] == [True] * bool(warning)


def test_distant_years_are_named_whether_they_meet_a_life_table_or_each_other(project):
    project.write("rates.csv", own_life_tables({"BOL": 1, "PER": 1, "CHL": 1}, 2022))
    project.write("poor.csv", "location,year,value\nBOL,1995,40\nPER,2012,9\nCHL,2022,2\n")
    project.write("people.csv", ROWS)
    keys = 'year = 2022\nheadcounts = { "3@2021" = "poor" }\n[indicators.poor]\npath = "poor.csv"'
    project.build(f"draws = 2\n{LIFE_TABLES}{SURVEY}{PFLE}{keys}", checks=False)
    found = project.query("FROM marts.data_notes WHERE is_warning AND kind = 'distant_year'")
    notes = " ".join(found["note"])
    assert (len(found), notes.count("BOL (1995)."), "PER" in notes) == (3, 2, False)
    assert "surveys.home is of 2010, and `year` joins it to the life table of 2022" in notes
