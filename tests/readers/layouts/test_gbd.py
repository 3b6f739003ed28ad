import io
import zipfile

import numpy as np
import pandas as pd
import pytest
from published import Staged
from pytest import approx

from lifeyears.problems import InputError
from lifeyears.readers.layouts.gbd_ages import life_table_bands

AGES = {28: "<1 year", 5: "1 to 4", **{6 + n: f"{5 + 5 * n} to {9 + 5 * n}" for n in range(15)}}
AGES |= {30: "80 to 84", 31: "85 to 89", 32: "90 to 94", 235: "95 plus"}
OVERLAPPING = {22: "All Ages", 2: "Early Neonatal", 27: "Age-standardized", 1: "Under 5"}
OVERLAPPING |= {21: "80 plus", 24: "15-49 years", 238: "12 to 23 months"}
WIDTHS = np.array([1, 4, *[5] * 18])


def results(places, rate=2000):
    ages = AGES | OVERLAPPING
    rates = [*[rate] * len(AGES), *[777] * len(OVERLAPPING)]
    rows = pd.concat(
        pd.DataFrame({"age_id": list(ages), "age_name": list(ages.values()), "val": rates}).assign(
            location_id=key, location_name=name, sex_id=2, sex_name="Female", year=2019
        )
        for key, name in places.items()
    ).assign(measure_id=1, measure_name="Deaths", cause_id=294, cause_name="All causes")
    rows = rows.assign(lower=0.9 * rows["val"], upper=1.1 * rows["val"])
    counts = rows.assign(metric_id=1, metric_name="Number", val=5, lower=4, upper=6)
    return pd.concat([rows.assign(metric_id=3, metric_name="Rate"), counts])


def release(measure, values):
    keys = {"location_id": 67, "location_name": "Japan", "sex_id": 1, "year_id": 2019}
    return pd.DataFrame({**keys, "age_group_id": list(AGES), "measure_id": measure, "val": values})


def test_the_results_tools_rates_are_per_100000_and_there_are_two_georgias(project):
    places = {35: "Georgia", 533: "Georgia", 1: "Global", 196: "South Africa", 566: "Texas"}
    project.write("gbd.csv", results(places))
    found = Staged(project, 'path = "gbd.csv"')
    assert set(found.places.index) == {"GEO", "Georgia (GBD 533)", "GBD_1", "ZAF", "Texas"}
    assert found.aggregates == {"GBD_1"}
    assert found.rows["life_expectancy"].to_numpy() == approx(50)
    assert found.rows["upper"].to_numpy() == approx(0.022)
    assert found.rows["age_start"].nunique() == len(AGES)


def test_a_part_of_a_download_whose_rates_are_all_low_is_per_100000_too(project):
    rows = results({67: "Japan"})
    project.write("gbd/1.csv", rows.query("age_id != 6"))
    project.write("gbd/2.csv", rows.query("age_id == 6").assign(val=8, lower=7, upper=9))
    assert Staged(project, 'path = "gbd"').rows["death_rate"][2] == approx(8e-5)


@pytest.mark.parametrize("dropped", ["_id", "_name"])
def test_names_alone_or_ids_alone_give_the_same_table(project, dropped):
    rows = results({213: "Niger", 214: "Nigeria", 166: "Sub-Saharan Africa"})
    rows = rows.drop(columns=rows.filter(like=dropped).columns)
    project.write("gbd.csv", rows.rename(columns=lambda name: name.removesuffix("_name")))
    found = Staged(project, 'path = "gbd.csv"')
    assert set(found.places.index) - found.aggregates == {"NER", "NGA"}
    assert found.at_birth.to_numpy() == approx([50] * 3)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda rows: rows.query("metric_id == 1"), "holds Deaths as Number"),
        (lambda rows: rows.assign(cause_id=410), "needs All causes"),
        (lambda rows: rows.query("age_id != 15 and age_id != 24"), "lacks the band from age 50"),
        (
            lambda rows: pd.concat([rows, results({533: "Georgia"}, 900)]).drop(
                columns="location_id"
            ),
            "two places named Georgia",
        ),
    ],
)
def test_a_download_that_makes_no_life_table_says_why(project, change, message):
    project.write("gbd.csv", change(results({35: "Georgia"})))
    with pytest.raises(InputError, match=message):
        Staged(project, 'path = "gbd.csv"')


def test_the_releases_two_files_in_a_zip_give_its_own_life_expectancies(project):
    risks, expectancies = [*[0.05] * len(WIDTHS), 1], [3.0]
    for width in WIDTHS[::-1]:
        expectancies.insert(0, 0.05 * 0.3 * width + 0.95 * (width + expectancies[0]))
    with zipfile.ZipFile(saved := io.BytesIO(), "w") as archive:
        archive.writestr("q.csv", release(27, risks).to_csv(index=False))
        archive.writestr("e.csv", release(26, expectancies).to_csv(index=False))
        archive.writestr("citation.txt", "Global Burden of Disease Collaborative Network.")
    project.write("gbd.zip", saved.getvalue())
    found = Staged(project, 'path = "gbd.zip"')
    assert found.rows["life_expectancy"].tolist() == approx(expectancies)
    assert found.rows["years_lived"].tolist() == approx([*0.3 * WIDTHS, 3])


def test_draws_in_text_order_are_paired_by_number_and_their_mean_is_central(project, monkeypatch):
    monkeypatch.setattr("lifeyears.readers.tables.wide._AT_ONCE", 5)
    draws = {
        f"draw_{number}": [*[0.04 + number / 1000] * len(WIDTHS), 1]
        for number in sorted(range(12), key=str)
    }
    project.write("gbd/q.csv", release(27, 0).drop(columns=["val", "measure_id"]).assign(**draws))
    project.write("gbd/e.csv", release(26, 3))
    rows = Staged(project, 'path = "gbd"').rows
    assert rows["probability_draws"][0] == approx(0.04 + np.arange(12) / 1000)
    assert rows["death_probability"][0] == approx(0.0455)
    assert rows["years_lived_draws"].iloc[-1] == approx([3] * 12)


def test_the_finest_whole_run_of_ages_is_chosen():
    bands = [(0, 1), (1, 2), (2, 5), (0, 5), (5, 10), (10, 15), (5, np.inf), (10, np.inf)]
    assert life_table_bands(bands) == {(0, 1), (1, 2), (2, 5), (5, 10), (10, np.inf)}


def test_the_groups_within_the_first_year_are_chained_into_one_band(project):
    groups = {"0-6 days": 1, "7-27 days": 0.1, "Post Neonatal": 0.02, "1-4 years": 0.01, "5+": 0.02}

    def staged(names):
        lines = [f"Deaths,Kenya,Female,{name},Rate,2019,{1e5 * groups[name]}" for name in names]
        project.write("gbd.csv", "\n".join(["measure,location,sex,age,metric,year,val", *lines]))
        return Staged(project, 'path = "gbd.csv"')

    # The deaths and the years lived from one birth, at these hazards for 7, 21 and 337 days.
    assert staged(groups).rows["death_rate"][0] == approx(0.042469 / 0.967564, rel=1e-4)
    assert "only some of the groups within the first year" in staged(list(groups)[1:]).notes
