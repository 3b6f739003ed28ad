"""The health economist's guide, followed to the letter on a sheet with known answers."""

import gzip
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


def block(language, word):
    return next(each for each in GUIDE.blocks(language) if word in each)


def test_ten_lines_give_every_countrys_healthy_years(project):
    """Nobody dies before 80, and then everybody lives five years more."""
    text = GUIDE.blocks("toml")[0]
    assert len(list(filter(None, text.splitlines()))) == 10
    header = "LocID,ISO3_code,LocTypeName,Location,Variant,Time,Sex,AgeGrpStart,AgeGrpSpan"
    lines = [f"{header},mx,qx,lx,Lx,ex,ax"]
    places = ("404,KEN,Country/Area,Kenya", "604,PER,Country/Area,Peru")
    for place, year, sex in product(places, (2018, 2019), ("Female", "Male", "Total")):
        start = f"{place},Medium,{year},{sex}"
        for age, width in [(0, 1), (1, 4), *((age, 5) for age in range(5, 80, 5))]:
            lines.append(f"{start},{age},{width},0,0,100000,{width}00000,{85 - age},{width / 2}")
        lines.append(f"{start},80,-1,0.2,1,100000,500000,5,5")
    project.write(re.search(r"WPP.*gz", text)[0], gzip.compress("\n".join(lines).encode()))
    kenya = block("csv", "Kenya")
    project.write("limited.csv", kenya + kenya.partition("\n")[2].replace("Kenya", "Peru"))
    project.write("lifeyears.toml", text)
    GUIDE.follow(project.folder)
    found = project.query(GUIDE.blocks("sql")[0]).set_index("stratum")
    assert len(found) == 6
    assert found["estimate"]["PER / 2019 / female"] == approx(20 * 0.56)
    assert (found["lower"] < found["estimate"]).all()
    exported = pd.read_excel(project.folder / "results/lifeyears.xlsx", "hale", engine="calamine")
    men = exported.query("stratum == 'KEN / 2019 / male' and age_start == 0")["estimate"]
    assert men.tolist() == approx([45 * 0.948 + 20 * 0.842 + 20 * 0.615])
    assert "HALE by place" in (project.folder / "output/report.html").read_text("utf-8")


def test_the_join_turns_two_files_with_ages_across(project):
    project.write("deaths.csv", "quintile,0-19,20-79,80+\n1,0,0,50\n2,0,0,25\n")
    project.write("people.csv", "quintile,0-19,20-79,80+\n2,900,900,100\n1,900,900,100\n")
    project.build(block("toml", "UNPIVOT"), checks=False)
    found = project.query("FROM marts.hale_distribution ORDER BY position")
    assert found["estimate"].tolist() == approx([82, 84])


def test_the_workbook_gives_the_groups_and_their_slope(project):
    write_workbook(project)
    project.build(block("toml", "groups.xlsx"), checks=False)
    assert at_birth(project) == approx({f"{region} / {n}": 66 + n for region, n in GROUPS})
    measures = project.query(block("sql", "hale_inequality"))
    assert measures.query("measure == 'sii'")["estimate"].tolist() == approx([5])


def test_a_survey_and_published_coefficients_give_the_same_weights(project):
    """The survey's scores lie exactly on the guide's coefficients."""
    write_workbook(project)
    project.write("terms.csv", block("csv", "coefficient"))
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
    fitted = block("toml", "[hrql.survey]")
    published = re.sub(r"(?<=\[hrql.survey\]\n)(.+\n)+", 'coefficients = "terms.csv"\n', fitted)
    for text in (fitted, published):
        assert at_birth(project.build(text, checks=False)) == approx(expected)
