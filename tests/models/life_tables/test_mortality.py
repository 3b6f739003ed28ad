import numpy as np
import pandas as pd
from pytest import approx
from samples import ABRIDGED, LIFE_TABLES, SURVEY, gompertz_rates, own_life_tables, people

from lifeyears.methods.life_table import LifeTable
from lifeyears.models.drawn import Drawn
from lifeyears.models.life_tables.mortality import SEXES, Mortality

PFLE = SURVEY + '[pfle.main]\nlife_tables = "own"\n'


def by_hand(risks):
    return Mortality(LifeTable(np.array([0.0, 10, 20]), np.array([risks]), np.array([[4.0, 5, 8]])))


def test_women_are_100_of_every_205_born_and_more_as_men_die():
    tables = Mortality.stacked({"sex": SEXES}, [by_hand([0.2, 0.5, 1]), by_hand([0.4, 0.5, 1])])
    womens_years = tables.years(Drawn.of(np.array([1.0, 0]), {"sex": SEXES}))
    share = womens_years.at(sex="both").estimate / womens_years.at(sex="female").estimate
    assert share == approx([100 / 205, 80 / 143, 40 / 71.5])
    # Women live 18 years and men 14.5.
    assert tables.both_sexes().table.life_expectancy[0, 0, 0] == approx((18 + 1.05 * 14.5) / 2.05)


def test_abridging_keeps_the_survivors_and_life_expectancy_of_the_ages_that_remain():
    full = Mortality.from_rates(Drawn.of(gompertz_rates(), {"age_start": ABRIDGED}), sex="male")
    wide, kept = full.abridged(np.array([0.0, 10, 15, 60])), [0, 3, 4, 13]
    assert wide.table.survivors == approx(full.table.survivors[:, kept])
    assert wide.table.life_expectancy == approx(full.table.life_expectancy[:, kept])


def test_sexes_on_different_bands_have_a_pfle_at_the_ages_that_they_share(project):
    fine, wide = (
        own_life_tables({"BOL": 1}, ages=ages) for ages in (ABRIDGED, np.arange(0.0, 90, 10))
    )
    wide = wide.assign(age=[f"{age}-{age + 9}" if age < 80 else "80+" for age in wide["age"]])
    project.write(
        "rates.csv", pd.concat([fine.query("sex == 'female'"), wide.query("sex == 'male'")])
    )
    project.write(
        "people.csv",
        people().assign(income=lambda rows: 1 + 1e4 * (rows["age"] >= 20), household=range(720)),
    )
    project.build("draws = 2\n" + LIFE_TABLES + PFLE, checks=False)
    for sex in SEXES:
        rows = f"sex = '{sex}' AND age_start"
        adult_years = project.value(
            f"SELECT sum(person_years) FROM marts.life_tables WHERE {rows} >= 20"
        )
        assert project.value(f"SELECT estimate FROM marts.pfle WHERE {rows} = 0") == approx(
            adult_years / 1e5
        )
    assert "different age bands" in project.notes()


def test_a_country_year_shows_the_life_expectancy_that_its_pfle_rests_on(project):
    own = own_life_tables({"BOL": 1})
    worse = own_life_tables({"BOL": 3})
    project.write("rates.csv", pd.concat([own, worse.query("sex == 'male'").assign(sex="both")]))
    project.write("census.csv", worse)
    project.write("people.csv", people().assign(income=1e5))
    census = '[life_tables.census]\npath = "census.csv"\n'
    project.build("draws = 2\n" + LIFE_TABLES + census + PFLE, checks=False)
    [row] = project.query("FROM marts.country_years").itertuples()
    female, male = project.query(
        "FROM marts.life_tables WHERE source = 'own' AND age_start = 0 AND sex <> 'both' ORDER BY 4"
    )["life_expectancy"]
    assert (row.source, row.life_table_year) == ("own", 2010)
    assert [row.life_expectancy, row.pfle] == approx([(female + 1.05 * male) / 2.05] * 2)
