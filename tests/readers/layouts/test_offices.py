"""Life tables in the shapes of particular offices, with made-up numbers."""

import pytest
from printing import AGES, as_text, life_table, read
from pytest import approx
from saved_files import workbook

from lifeyears.problems import InputError

MEN, WOMEN = life_table(1.5), life_table()
BANDS = ["0", "1-4", *(f"{age}-{age + 4}" for age in AGES[2:-1]), "85+"]
Q, L, LIVED, E, M = (
    "death_probability",
    "survivors",
    "person_years",
    "life_expectancy",
    "death_rate",
)
ALL_KEYS = {"location": "PER", "year": 2019, "sex": "female"}


def body(*columns):
    return [list(row) for row in zip(*columns, strict=True)]


def saved(folder, content, name="table.csv"):
    if isinstance(content, dict):
        content, name = workbook(content), "table.xlsx"
    (folder / name).write_bytes(
        content if isinstance(content, bytes) else as_text(content).encode()
    )
    return folder / name


def column(rows, name, sex):
    return rows[rows["sex"] == sex].sort_values("age_start")[name].tolist()


def said(notes, *, warnings=False):
    return " ".join(note.note for note in notes if note.is_warning or not warnings)


PAIRS = body(BANDS, MEN[Q], MEN[L], WOMEN[Q], WOMEN[L])
BOTH_SEXES = {
    "centred labels": [
        ["Life tables, Peru, 2018–2020"],
        ["", "", "Males", "", "Females"],
        ["Age", "qx", "lx", "qx", "lx"],
        ["", "rate", "no.", "rate", "no."],
        *PAIRS,
    ],
    "sexes in the names": [["Peru 2019"], ["age", "qx_m", "lx_m", "qx_f", "lx_f"], *PAIRS],
    "sexes in words": [
        ["Peru 2019"],
        ["age", "Male qx", "Male lx", "Female qx", "Female lx"],
        *PAIRS,
    ],
    "Spanish letters": [
        ["Tabla de vida, Perú, 2019"],
        ["Edad", "H", "", "M", ""],
        ["", "qx", "lx", "qx", "lx"],
        ["1", "2", "3", "4", "5"],
        *PAIRS,
    ],
    "per 1,000, shown by the survivors": [
        ["Tablas de mortalidad de Perú. Año 2019"],
        ["", "Hombres", "", "Mujeres", ""],
        ["", *["Riesgo de muerte", "Supervivientes"] * 2],
        *body(BANDS, 1000 * MEN[Q], MEN[L], 1000 * WOMEN[Q], WOMEN[L]),
    ],
    "per 100,000 in the header": [
        ["Pérou, 2019, données arrêtées en décembre 2020"],
        ["Âge", "Quotient pour 100 000", ""],
        ["", "Hommes", "Femmes"],
        *body(BANDS, 1e5 * MEN[Q], 1e5 * WOMEN[Q]),
    ],
    "the function in the title": [
        ["Probability of dying by age and sex, Peru, 2019"],
        ["Age", "Men", "Women"],
        *body(BANDS, MEN[Q], WOMEN[Q]),
    ],
    "a period in the body, and flags in columns": [
        ["Peru"],
        ["", "männlich", "", "weiblich", ""],
        ["", "Sterbewahrscheinlichkeit [q(x)]", "", "Sterbewahrscheinlichkeit [q(x)]", ""],
        ["2018/20"],
        *body(BANDS, MEN[Q], "e" * len(AGES), WOMEN[Q], "e" * len(AGES)),
        ["____"],
        ["© Amt, 2025"],
    ],
    "titles with commas over stacked blocks": [
        ["Life table", " Peru", " males", " 2019"],
        ["age", "mx", "qx", "lx", "Lx", "ex"],
        *body(BANDS, *(MEN[name] for name in (M, Q, L, LIVED, E))),
        [],
        ["Life table", " Peru", " females", " 2019"],
        ["age", "mx", "qx", "lx", "Lx", "ex"],
        *body(BANDS, *(WOMEN[name] for name in (M, Q, L, LIVED, E))),
    ],
    "a row for each element": [
        ["REF_DATE", "GEO", "Age group", "Sex", "Element", "UOM", "VALUE"],
        *(
            ["2018/2020", "Peru", f"{band} years", sex, element, unit, value]
            for sex, table in (("Males", MEN), ("Females", WOMEN))
            for element, unit, values in (
                ("Number of survivors at age x (lx)", "Number", table[L]),
                ("Death probability between age x and x+1 (qx)", "Rate", table[Q]),
                ("Margin of error of the death probability (m.e.(qx))", "Rate", table[Q] / 9),
            )
            for band, value in zip(BANDS, values, strict=True)
        ),
    ],
    "SDMX with codes and labels": [
        ["DATAFLOW", "indic_de", "sex", "age", "geo", "TIME_PERIOD", "OBS_VALUE", "OBS_FLAG"],
        *(
            ["ESTAT:X(1.0)", "PROBDEATH:Dying", sex, f"Y{age}:{age} years", "PE:Peru", 2019, q, "p"]
            for sex, table in (("M:Males", MEN), ("F:Females", WOMEN))
            for age, q in zip([*AGES[:-1], "_GE85"], table[Q], strict=True)
        ),
    ],
    "ages across, and a sheet for the function": {
        "Contents": [["Life tables, Peru"], ["Sheet", "Holds"], ["qx", "Probabilities"]],
        "qx": [["Peru"], ["Sex", "Year", *AGES], ["M", 2019, *MEN[Q]], ["F", 2019, *WOMEN[Q]]],
    },
    "a title that all the sheets share": {
        name: [["Life tables, Peru, males and females, 2019"], ["x", "qx"], *body(AGES, table[Q])]
        for name, table in (("Men", MEN), ("Women", WOMEN))
    },
}


@pytest.mark.parametrize("shape", BOTH_SEXES)
def test_an_offices_table_needs_no_keys(tmp_path, shape):
    rows, notes = read(saved(tmp_path, BOTH_SEXES[shape]))
    assert column(rows, Q, "male") == approx(MEN[Q].tolist())
    assert column(rows, Q, "female") == approx(WOMEN[Q].tolist())
    assert column(rows, "age_start", "male") == AGES
    assert {*rows["location"], *rows["year"]} == {"PER", 2019}
    assert not said(notes, warnings=True)


def test_aligned_text_has_its_sexes_over_their_columns(tmp_path):
    lines = ["Life table for Peru in 2019", "", f"{'Males':>24}{'Females':>30}"]
    lines += [
        "".join(f"{cell:>15}" for cell in row) for row in [["Age", *["qx", "lx"] * 2], *PAIRS]
    ]
    rows, _ = read(saved(tmp_path, "\n".join(lines).encode()))
    assert column(rows, L, "female") == approx(WOMEN[L].tolist())


def test_a_blocks_sex_picks_among_columns_and_overrides_a_title(tmp_path):
    rows, _ = read(saved(tmp_path, BOTH_SEXES["centred labels"]), sex="female", year=2001)
    assert rows[Q].tolist() == approx(WOMEN[Q].tolist())
    assert set(rows["year"]) == {2001}
    with pytest.raises(InputError, match=r"Men and .*Women give different tables.*leave out `sex`"):
        read(saved(tmp_path, BOTH_SEXES["a title that all the sheets share"]), sex="female")


def test_the_shorter_of_two_tables_side_by_side_ends_where_its_numbers_do(tmp_path):
    content = [["", "Males", "Females"], ["x", "qx", "qx"], *body(AGES, MEN[Q], WOMEN[Q])]
    content[-1][1] = content[-2][1] = ""
    rows, _ = read(saved(tmp_path, content), location="PER", year=2019)
    assert (column(rows, "age_start", "male"), len(rows)) == (AGES[:-2], 2 * len(AGES) - 2)


@pytest.mark.parametrize(
    ("sheets", "title", "years", "warning"),
    [
        (["2019"], "Life table 2017-2019", {2018}, ""),
        (["2018", "2019", "2020"], "Life tables 2018-2020", {2018, 2019, 2020}, ""),
        (["2016-2018"], "Life table 2017-19", {2017}, "the title says 2017-2019"),
    ],
)
def test_a_title_and_a_sheets_name_together_give_the_year(tmp_path, sheets, title, years, warning):
    book = {name: [[title], ["x", "qx"], *body(AGES, MEN[Q])] for name in sheets}
    rows, notes = read(saved(tmp_path, book), location="PER", sex="male")
    assert set(rows["year"]) == years
    assert warning in (warned := said(notes, warnings=True)) and bool(warning) == bool(warned)


@pytest.mark.parametrize("case", [str, str.lower, str.upper])
def test_actuarial_columns_are_left_alone_in_any_letter_case(tmp_path, case):
    ages = range(60)
    alive = [round(100_000 * 0.99**age) for age in ages]
    columns = {"x": ages, "q(x)": [0.01] * 60, "l(x)": alive, "L(x)": [0.995 * n for n in alive]}
    columns |= {"M(x)": [n / 3 for n in alive], "A(x)": [0.4] * 60, "a(x)": [26.0] * 60}
    rows, _ = read(
        saved(tmp_path, [list(map(case, columns)), *body(*columns.values())]), **ALL_KEYS
    )
    assert rows.filter([M, "years_lived", Q, L, LIVED]).iloc[0].to_dict() == {
        Q: 0.01,
        L: 100_000,
        LIVED: 99_500,
    }


def test_eurostats_packed_column_flags_and_two_open_bands(tmp_path):
    lines = ["unit,indic_de,sex,age,geo\\time\t2021 \t2020 \t2019 "]
    ages = {"Y_LT1": "0.1 p\t0.2", "Y1": "0.3\t0.4", "Y_GE2": "0.5\t0.6 e", "Y2": "0.7\t:"}
    ages["Y_GE3"] = "0.8\t: z"
    lines += [f"NR,DEATHRATE,F,{age},EL\t: \t{values}" for age, values in ages.items()]
    rows, notes = read(saved(tmp_path, "\n".join(lines).encode()), where="unit = 'NR'")
    assert rows.groupby(["location", "year"])[M].agg(list).to_dict() == {
        ("GRC", 2019): [0.2, 0.4, 0.6],
        ("GRC", 2020): [0.1, 0.3, 0.7, 0.8],
    }
    assert "1 table with no values" in said(notes)


FINNISH = [
    ["Kuolleisuustaulu"],
    ["", "Miehet", "", "", "Naiset", "", ""],
    ["Ikä", *["Kuolemanvaara", "Elossa olevat", "Odote"] * 2],
    *body(AGES, 1000 * MEN[Q], MEN[L], MEN[E], 1000 * WOMEN[Q], WOMEN[L], WOMEN[E]),
]


def test_unknown_headers_get_the_mapping_that_their_arithmetic_gives(tmp_path):
    with pytest.raises(InputError, match='"Naiset Elossa olevat"') as refusal:
        read(saved(tmp_path, FINNISH), **ALL_KEYS)
    assert (
        'columns = { age = "Ikä", survivors = "Miehet Elossa olevat", '
        'life_expectancy = "Miehet Odote", death_probability = "Miehet Kuolemanvaara" }'
    ) in str(refusal.value)


def test_columns_and_where_use_the_names_that_a_header_of_several_rows_gives(tmp_path):
    columns = {"age": "Ikä", Q: '"Naiset Kuolemanvaara" / 1000'}
    rows, _ = read(saved(tmp_path, FINNISH), columns=columns, where='"Ikä" >= 5', **ALL_KEYS)
    assert rows[Q].tolist() == approx(WOMEN[Q][2:].tolist())
    with pytest.raises(InputError, match=r"more than one column.*Miehet Kuolemanvaara"):
        read(saved(tmp_path, FINNISH), columns={Q: "Kuolemanvaara"}, **ALL_KEYS)


def test_one_name_serves_every_sex_and_value_names_the_cells_under_the_sexes(tmp_path):
    content = [["", "Males", "Females"], ["Age", "Risk", "Risk"], *body(AGES, MEN[Q], WOMEN[Q])]
    for lines, name in ((content, "Risk"), ([["Age", "Male", "Female"], *content[2:]], "value")):
        rows, _ = read(saved(tmp_path, lines), columns={Q: name}, location="PER", year=2019)
        assert column(rows, Q, "female") == approx(WOMEN[Q].tolist())


@pytest.mark.parametrize(
    ("content", "where"),
    [
        (
            [
                ["education", "age", "qx"],
                *body(["Low"] * 19, AGES, MEN[Q]),
                *body(["High"] * 19, AGES, WOMEN[Q]),
            ],
            "education = 'High'",
        ),
        (
            [["age", "qx"], ["Low"], *body(AGES, MEN[Q]), ["High"], *body(AGES, WOMEN[Q])],
            "heading = 'High'",
        ),
    ],
)
def test_an_unknown_dimension_is_refused_with_its_labels_and_a_where(tmp_path, content, where):
    file = saved(tmp_path, content)
    with pytest.raises(InputError, match=r'\("Low" and "High"\).* where = "\w+ = .Low."'):
        read(file, **ALL_KEYS)
    assert read(file, where=where, **ALL_KEYS)[0][Q].tolist() == approx(WOMEN[Q].tolist())
    assert "`duplicates` kept the last" in said(read(file, duplicates="last", **ALL_KEYS)[1])
    with pytest.raises(InputError, match=r'keeps no row.*"Low" and "High"'):
        read(file, where=where.replace("High", "Hi"), **ALL_KEYS)


@pytest.mark.parametrize(("deaths", "is_warning"), [(1, False), (50, True)])
@pytest.mark.parametrize("label", ["999", "Not stated"])
def test_an_unknown_age_is_left_out(tmp_path, label, deaths, is_warning):
    content = [["age", "deaths", "population"], [0, 50, 9000], [85, 50, 300], [label, deaths, ""]]
    rows, notes = read(saved(tmp_path, content), **ALL_KEYS)
    assert rows["age_start"].tolist() == [0, 85]
    assert [note.is_warning for note in notes if "unknown age" in note.note] == [is_warning]


def test_a_province_in_a_file_of_its_own_is_not_taken_for_a_country_in_silence(tmp_path):
    files = [
        saved(tmp_path, [["location", "age", "mx"], [name, 0, 0.01], [name, 1, 0.1]], f"{name}.csv")
        for name in ("Alabama", "Georgia")
    ]
    assert "Georgia as GEO" in said(read(files, year=2019, sex="male")[1], warnings=True)


def test_two_different_columns_of_years_are_refused(tmp_path):
    content = [["year", "age", "year", "qx"], *body([2001] * 19, AGES, [2019] * 19, MEN[Q])]
    file, keys = saved(tmp_path, content), {"location": "PER", "sex": "male"}
    with pytest.raises(InputError, match='more than one column "year"'):
        read(file, **keys)
    assert set(read(file, columns={"year": "year (2)"}, **keys)[0]["year"]) == {2019}


def test_a_row_with_a_cell_too_many_is_refused_under_any_header(tmp_path):
    content = [list(row) for row in BOTH_SEXES["centred labels"]]
    content[9].insert(2, "99")
    with pytest.raises(InputError, match="6 cells on line 10"):
        read(saved(tmp_path, content))
