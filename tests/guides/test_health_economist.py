"""The health economist's guide, followed to the letter on a sheet with known answers."""

import re
from itertools import product

import pandas as pd
from manual import Page
from pytest import approx

GUIDE = Page("docs/guides/health-economist.md")
GROUPS = list(product(["North", "South"], range(1, 6)))


def write_workbook(project):
    """Nobody dies before 80, and then each quintile lives twice its number of years."""
    header = re.search(r"^\| (Region .*) \|$", GUIDE.text, re.M)[1].split(" | ")
    bands = [("0-19", 0, 0.9), ("20-79", 0, 0.8), ("80+", 600, 0.5)]
    rows = [
        (region, quintile, age, 1200, deaths / quintile, weight)
        for (region, quintile), (age, deaths, weight) in product(GROUPS, bands)
    ]
    with pd.ExcelWriter(project.folder / "groups.xlsx") as book:
        pd.DataFrame({"Source": ["Made up"]}).to_excel(book, sheet_name="Notes", index=False)
        pd.DataFrame(rows, columns=header).to_excel(
            book, sheet_name="Data", index=False, startrow=2
        )
        book.sheets["Data"].write(0, 0, "Deaths by region and deprivation")


def at_birth(project):
    rows = project.query("FROM marts.hale_distribution WHERE distribution = 'Region / Quintile'")
    return rows.set_index("subgroup")["estimate"].to_dict()


def test_the_commands_turn_the_workbook_into_results(project):
    write_workbook(project)
    project.write("lifeyears.toml", GUIDE.blocks("toml")[0])
    GUIDE.follow(project.folder)
    assert at_birth(project) == approx({f"{region} / {n}": 66 + n for region, n in GROUPS})
    workbook = project.folder / "results/lifeyears.xlsx"
    exported = pd.read_excel(workbook, "hale_inequality", engine="calamine")
    assert exported.query("measure == 'sii'")["estimate"].tolist() == approx([5])
    assert (project.folder / "output/report.html").exists()


def test_a_survey_and_published_coefficients_give_the_same_weights(project):
    """The survey's scores lie exactly on the guide's coefficients."""
    write_workbook(project)
    project.write("terms.csv", GUIDE.blocks("csv")[0])
    terms = pd.read_csv(project.folder / "terms.csv", index_col="term")["coefficient"]

    def weight(age, region, quintile):
        names = ["constant", f"Region={region}", f"Quintile={quintile}"]
        oldest = [f"age={start}" for start in (45, 65) if age >= start][-1:]
        return terms.reindex(names + oldest).sum()

    people = pd.DataFrame(
        [
            (age, 1 if region == "North" else 4, quintile, weight(age, region, quintile))
            for age, (region, quintile) in product(range(15, 85, 5), GROUPS)
        ],
        columns=["age", "region", "imd", "eq5d"],
    )
    people = people.assign(weight=1, psu=people.index, stratum=people["region"])
    people.to_stata(project.folder / "health_survey.dta")
    expected = {
        f"{region} / {n}": sum(weight(age, region, n) for age in range(80 + 2 * n))
        for region, n in GROUPS
    }
    fitted = GUIDE.blocks("toml")[1]
    published = re.sub(r"(?<=\[hrql.survey\]\n)(.+\n)+", 'coefficients = "terms.csv"\n', fitted)
    for text in (fitted, published):
        assert at_birth(project.build(text, checks=False)) == approx(expected)
