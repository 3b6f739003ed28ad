import numpy as np
import pandas as pd
import pytest
from published import BANDS, Staged
from pytest import approx
from samples import LIFE_TABLES, own_life_tables

FLAT = own_life_tables({"BOL": 1}, ages=np.arange(1.0, 91)).assign(death_rate=0.02)


def built(project, rows):
    project.write("rates.csv", rows)
    return Staged(project, 'path = "rates.csv"')


def test_a_constant_rate_gives_its_reciprocal_as_every_life_expectancy(project):
    project.write("rates.csv", FLAT)
    tables = project.build(LIFE_TABLES).query("FROM marts.life_tables")
    assert set(tables["sex"]) == {"female", "male", "both"}
    assert tables["life_expectancy"].to_numpy() == approx(50)
    assert tables["age_end"].isna().sum() == 3


def test_both_sexes_pool_105_boys_with_100_girls(project):
    rows = FLAT.assign(death_rate=np.where(FLAT["sex"] == "male", 0.04, 0.02))
    both = built(project, rows).rows.query("sex == 'both'")
    assert both["life_expectancy"].iloc[0] == approx((100 * 50 + 105 * 25) / 205)


def test_counts_and_probabilities_give_the_table_of_their_rates(project):
    counts = FLAT.drop(columns="death_rate").assign(location="PER", deaths=20, population=1000)
    is_open = FLAT["age"] == 90
    probabilities = FLAT.assign(
        location="CHL",
        death_probability=np.where(is_open, 1, 0.02 / 1.01),
        death_rate=FLAT["death_rate"].where(is_open),
    )
    tables = built(project, pd.concat([counts, probabilities])).rows
    assert tables["life_expectancy"].to_numpy() == approx(50)


def test_an_open_interval_with_no_deaths_is_pooled_with_the_one_before(project):
    rows = FLAT.drop(columns="death_rate").assign(deaths=20 * (FLAT["age"] < 90), population=1000)
    found = built(project, rows)
    last = found.rows.iloc[-1]
    assert (last["age_start"], last["life_expectancy"]) == approx((89, 100))
    assert "An open interval had no deaths, and was pooled from age 89" in found.notes


def test_a_sources_own_table_for_both_sexes_is_kept(project):
    own = FLAT.query("sex == 'male'").assign(sex="both", death_rate=0.025)
    both = built(project, pd.concat([FLAT, own])).rows.query("sex == 'both'")
    assert both["life_expectancy"].tolist() == approx([40] * 90)


def test_the_most_precise_columns_make_the_table(project):
    rounded = pd.DataFrame({"age": [0, 10, 20], "death_rate": [0.02, 0.07, 0.1]})
    rounded = rounded.assign(location="BOL", year=2010, sex="male")
    rows = rounded.assign(survivors=[100, 80, 40], person_years=[880, 600, 320])
    assert built(project, rows).rows["life_expectancy"].tolist() == approx([18, 11.5, 8])


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (
            lambda rows: rows.assign(death_rate=rows["death_rate"].mask(rows["age"] == 40, -0.1)),
            "age 40 (and 1 other row): death_rate is negative",
        ),
        (
            lambda rows: rows.assign(death_rate=rows["death_rate"].mask(rows["age"] == 40)),
            "death_rate is missing",
        ),
        (lambda rows: rows[rows["age"] != 40], "lack the band from age 40"),
        (
            lambda rows: (
                rows.assign(age=BANDS * 2)
                .query("age != '1-4' and age != '5-9'")
                .replace({"age": {"0": "<1"}})
            ),
            "lacks the band from age 1",
        ),
        (
            lambda rows: rows.drop(index=1),
            "female lacks the band from age 1, which other tables have",
        ),
        (lambda rows: rows.drop(index=0), "female lacks the band from age 0"),
        (lambda rows: rows.astype({"age": str}).replace({"age": {"0": "0-4"}}), "overlapping ages"),
        (
            lambda rows: pd.concat([rows, rows[:1].assign(death_rate=0.5)]),
            "different values of death_rate",
        ),
        (lambda rows: rows.replace({"sex": {"male": "9"}}), "whose sex is '9'"),
        (
            lambda rows: rows.rename(columns={"death_rate": "life_expectancy"}),
            "has only life_expectancy",
        ),
    ],
)
def test_rows_that_make_no_life_table_are_refused_with_the_cause(project, damage, message):
    project.write("rates.csv", damage(own_life_tables({"BOL": 1})))
    assert message in project.refusal(LIFE_TABLES)
