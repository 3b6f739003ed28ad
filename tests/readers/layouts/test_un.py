import io
from datetime import date

import pytest
import xlsxwriter
from published import Staged, packed, un_life_tables, un_population
from pytest import approx

from lifeyears.problems import InputError

NOW = date.today().year


def rate_file(rate, periods=("2010-2015", f"{NOW - 1}-{NOW + 4}")):
    lines = ["\t".join(["country_code", "name", "age", *periods])]
    for place in ("954\tMicronesia", "583\tMicronesia (Fed. States of)", "412\tKosovo"):
        lines += [f"{place}\t{age}" + f"\t{rate}" * len(periods) for age in (0, 1, 5, 10)]
    return "\n".join(lines)


def workbook(title, header, **sheets):
    with xlsxwriter.Workbook(saved := io.BytesIO()) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            place = ["Variant", "Region, subregion, country or area *", "Location code", "Type"]
            block = [["United Nations"], ["Population Division"], [title], [], [*place, *header]]
            for number, row in enumerate([*block, *([name, *row] for row in rows)]):
                sheet.write_row(number, 0, row)
    return saved.getvalue()


def test_a_bulk_table_keeps_its_own_a_and_loses_its_projections(project):
    rows = un_life_tables([2023, 2024])
    project.write("WPP2024_Life_Table.csv.gz", packed(rows))
    found = Staged(project, 'path = "*.gz"')
    infants = found.rows.query("location == 'JPN' and sex == 'male' and age_start == 0")
    rate = rows["mx"].iloc[0]
    assert infants["death_probability"].tolist() == approx([rate / (1 + 0.9 * rate)])
    assert found.aggregates == {"UN_954"}
    assert set(found.places.index) == {"JPN", "NGA", "NAM", "NRU", "UN_954"}
    assert set(Staged(project, 'path = "*.gz"\nyears = 2024').rows["year"]) == {2024}


def test_bulk_population_is_a_total_in_persons_and_needs_every_age(project):
    project.write("pop.csv", un_population())
    found = Staged(project, 'path = "pop.csv"', "indicators")
    assert found.rows.query("location == 'NRU'")["value"].tolist() == [47_500, 28_500, 19_000]
    project.write("pop.csv", un_population().query("AgeGrpStart != 40"))
    with pytest.raises(InputError, match="does not hold each age once"):
        Staged(project, 'path = "pop.csv"', "indicators")


def test_a_folder_of_rate_files_works_among_other_files(project):
    project.write("wpp/mxF5.txt", rate_file(0.0125))
    project.write("wpp/mxM5.txt", rate_file(0.02))
    project.write("wpp/e0F5.txt", "country_code\tname\t2010-2015\n583\tMicronesia\t80\n")
    project.write("wpp/UNlocations.txt", "name\tcountry_code\tlocation_type\nMicronesia\t954\t3\n")
    project.write("wpp/README.md", "# Notes\n\nDownloaded, then unpacked.\n")
    found = Staged(project, 'path = "wpp"')
    assert found.at_birth["FSM", 2012, "female"] == approx(80)
    assert found.at_birth["XKX", 2012, "male"] == approx(50)
    assert set(found.rows["year"]) == {2012}
    assert found.aggregates == {"UN_954"}


def test_a_rate_file_that_went_through_r_keeps_its_codes_and_periods(project):
    text = rate_file(0.02, ["X2010.2015", "X2095.2100"]).replace("583\t", "583.0\t")
    project.write("mxF.txt", text)
    assert Staged(project, 'path = "mxF.txt"').at_birth.to_dict() == approx(
        {(place, 2012, "female"): 50 for place in ("FSM", "XKX", "UN_954")}
    )


def test_a_bulk_files_years_may_have_a_thousands_separator(project):
    project.write("WPP2024.csv", un_life_tables(["2,023", "2,024"]))
    assert set(Staged(project, 'path = "WPP2024.csv"').rows["year"]) == {2023}


def test_a_renamed_rate_file_needs_its_sex(project):
    project.write("rates.txt", rate_file(0.02))
    with pytest.raises(InputError, match="names no sex"):
        Staged(project, 'path = "rates.txt"')
    assert set(Staged(project, 'path = "rates.txt"\nsex = "male"').rows["sex"]) == {"male"}


def test_the_two_sexes_population_files_add_up(project):
    for sex, thousands in (("F", 1.5), ("M", 2)):
        lines = [f"4\tAfghanistan\t{age}\t{thousands}" for age in ("0-4", "5+")]
        project.write(f"pop{sex}.txt", "\n".join(["country_code\tname\tage\t2020", *lines]))
    assert Staged(project, 'path = "pop*"', "indicators").values == {("AFG", 2020): 7000}


def test_a_workbooks_title_gives_the_sex_and_its_sheets_mark_projections(project):
    def rows(year):
        return [
            ["Geographic regions", 1802, "Label/Separator", year, "...", "...", "...", "..."],
            ["Peru", 604, "Country/Area", year, 0, 1, 0.02, 0.1],
            ["Peru", 604, "Country/Area", year, 1, -1, 0.02, 50],
        ]

    header = ["Year", "Age (x)", "Age interval (n)", "Central death rate m(x,n)"]
    header.append("Average number of years lived a(x,n)")
    title = "File MORT/07-3: Female abridged life table"
    project.write("book.xlsx", workbook(title, header, Estimates=rows(2010), Medium=rows(2011)))
    found = Staged(project, 'path = "book.xlsx"')
    assert found.at_birth.to_dict() == approx({("PER", 2010, "female"): 50})


def test_hmds_title_names_the_place_and_the_sex(project):
    project.write(
        "table.txt",
        """\
        France, Total Population, Life tables (period 1x1), Males\tLast modified: 05 Nov 2024

          Year          Age         mx       qx    ax      lx
          1914           0            .        .     .       .
          1914           1+           .        .     .       .
          1958           0      0.02000  0.01972  0.30  100000
          1958           1+     0.02000  1.00000 50.00   98028
        """,
    )
    found = Staged(project, 'path = "table.txt"')
    assert found.at_birth.to_dict() == approx({("FRA", 1958, "male"): 50})
    assert found.rows["death_probability"][0] == approx(0.01972, abs=5e-6)
    assert "no values for 1914" in found.notes
