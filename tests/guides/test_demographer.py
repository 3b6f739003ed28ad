"""The demographer's guide, followed to the letter on made-up files in the publishers' layouts."""

import io
import re
import zipfile

import pandas as pd
from manual import Page
from published import packed, un_life_tables, un_population
from pytest import approx

GUIDE = Page("docs/guides/demographer.md")
INCOMES = {"JPN": 40_000, "NGA": 5_000, "NAM": 10_000, "NRU": 9_000, "WLD": 17_000}


def world_bank_zip():
    rows = pd.DataFrame({"Country Name": list(INCOMES), "Country Code": list(INCOMES)})
    rows["Indicator Code"] = "NY.GDP.PCAP.PP.KD"
    rows = rows.assign(**{str(year): list(INCOMES.values()) for year in range(1990, 2020)})
    with zipfile.ZipFile(saved := io.BytesIO(), "w") as archive:
        archive.writestr("API_NY.GDP.PCAP.PP.KD_DS2_en_csv_v2_1.csv", rows.to_csv(index=False))
    return saved.getvalue()


def test_the_guides_commands_and_project_file_give_what_it_says(project):
    tables, population = re.findall(r"^\| `(WPP\S+)`", GUIDE.text, re.M)
    project.write(f"data/{tables}", packed(un_life_tables([2000, 2010, 2019])))
    project.write(f"data/{population}", packed(un_population([2000, 2019, 2050])))
    project.write("data/API_NY.GDP.PCAP.PP.KD_DS2_en_csv_v2_1.zip", world_bank_zip())
    project.write("lifeyears.toml", *GUIDE.blocks("toml"))
    printed = GUIDE.follow(project.folder)
    assert set(pd.read_csv(io.StringIO(printed["inspect"]))["year"]) == {2019}
    assert printed["query"].count("Namibia") == 2
    assert set(pd.read_csv(project.folder / "results/life_tables.csv")["year"]) == {2000, 2019}
    assert "NRU" not in set(project.query("FROM marts.frontier_peers")["peer"])
    poorest = project.query("FROM marts.realization_wide WHERE location = 'NGA'")
    assert poorest["rcply"].to_numpy() == approx(1)
    assert project.value("SELECT count(lower) FROM marts.realization") == 0
    for mart in re.findall(r"^\| `(\w+)` \| .*\?", GUIDE.text, re.M):
        assert len(project.query(f"FROM marts.{mart}"))
    deaths, variation, gap, change, frontiers = map(project.query, GUIDE.blocks("sql"))
    assert len(deaths) == 10
    assert (variation["e_dagger"] < variation["life_expectancy"]).sum() >= 4
    female, male = project.query(
        "FROM marts.life_tables WHERE (location, year, age_start) = ('JPN', 2019, 0) "
        "AND sex <> 'both' ORDER BY sex"
    )["life_expectancy"]
    assert gap["estimate"].sum() == approx(female - male)
    assert change["resources"].tolist() == approx([0] * 4)  # No income moves.
    assert len(frontiers.dropna()) == 4
