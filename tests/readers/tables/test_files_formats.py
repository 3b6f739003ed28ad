import bz2
import datetime
import gzip
import lzma
import struct

import pandas as pd
import pyreadstat
import pytest
from saved_files import read_back, workbook, zipped

from lifeyears.problems import InputError
from lifeyears.project.block import FileBlock
from lifeyears.readers import labels
from lifeyears.readers.tables import archives, cells
from lifeyears.readers.tables.files import opening

TEXT = b"location,gdp\nPeru,1.234\nChad,987\n"
ROWS = [["Peru", 1.234], ["Chad", 987]]
SHEET = [["Income"], [], [None, "location", "gdp"], *([None, *row] for row in ROWS)]
BOOK = workbook({"About": [["Made up"]], "Data": SHEET, "Empty": []})
LITTER = {
    "__MACOSX/._a.csv": b"\0\5",
    "README.txt": "a, b",
    "guide.pdf": "%PDF",
    "x.bin": bytes(99),
}
PACKED = {
    "gz": gzip.compress(TEXT),
    "bz2": bz2.compress(TEXT),
    "xz": lzma.compress(TEXT),
    "zip": zipped({"../../a.csv": TEXT, "codes.csv": "a,b\n1,2\n1,2,3\n4,5\n", **LITTER}),
    "xlsx": BOOK,
    "nested": zipped({"inner.zip": zipped({"a.xlsx": BOOK})}),
}


@pytest.mark.parametrize("kind", PACKED)
def test_the_format_is_told_from_the_contents(tmp_path, kind):
    assert read_back(tmp_path, PACKED[kind])[0] == ROWS
    assert [file.name for file in tmp_path.iterdir()] == ["saved"]


@pytest.mark.parametrize("kind", PACKED)
def test_a_file_cut_short_is_refused(tmp_path, kind):
    with pytest.raises(InputError, match="saved cannot be read"):
        read_back(tmp_path, PACKED[kind][:-25])


def test_a_key_picks_one_sheet_or_member(tmp_path):
    other = [["location", "gdp"], ["Mali", 5]]
    book = workbook({"2019": other, "2020": SHEET})
    archive = zipped({"old/a.csv": "location,gdp\nMali,5\n", "new/b.csv": TEXT})
    assert read_back(tmp_path, book, sheet=2020, decimal=",") == (ROWS, "")
    assert read_back(tmp_path, archive, member="B.*") == (ROWS, "")
    rows, notes = read_back(tmp_path, book)
    assert rows == [other[1], *ROWS]
    assert "stacked" in notes
    assert "`sheet` had no effect" in read_back(tmp_path, TEXT, sheet="2020")[1]
    with pytest.raises(InputError, match=r'no sheet "2021"\. Did you mean "2020"'):
        read_back(tmp_path, book, sheet="2021")


def test_a_sheets_merged_labels_dates_and_long_ids_survive(tmp_path):
    ages = [0, datetime.date(2024, 4, 1), datetime.date(2024, 5, 9), datetime.date(2014, 10, 1)]
    rows = [["location", "age", "id"], *([None, age, 1234567890123] for age in ages)]
    book = workbook({"Data": rows}, lambda sheet: sheet.merge_range("A2:A5", "Peru"))
    places, ages, ids = zip(*read_back(tmp_path, book, rows[0], [])[0], strict=True)
    assert {*places, *ids} == {"Peru", "1234567890123"}
    assert list(labels.age_bands(pd.Series(ages), "")["age_start"]) == [0, 1, 5, 10]


def test_archives_past_a_limit_are_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(archives, "ALWAYS_ALLOWED", 10**6)
    monkeypatch.setattr(archives, "MOST_MEMBERS", 20)
    nested = TEXT
    for _ in range(5):
        nested = zipped({"a": nested})
    for cause, content in [
        ("unpacks to more than 1 MB", zipped({"a.csv": b"1,2\n" * 500_000})),
        ("unpacks to more than 1 MB", gzip.compress(b"1,2\n" * 500_000)),
        ("more than 20 files", zipped(dict.fromkeys(map(str, range(21)), TEXT))),
        ("nested more than 4 deep", nested),
        ("cell XFD1048576", workbook({"a": SHEET}, lambda sheet: sheet.write("XFD1048576", 1))),
    ]:
        with pytest.raises(InputError, match=cause):
            read_back(tmp_path, content)


PEOPLE = pd.DataFrame({"id": [f"0{each}" for each in range(7)], "sex": [1, 2, 1, 2, 1, 2, 1]})
LABELS = {
    "variable_value_labels": {"sex": {1: "Varón", 2: "Mujer"}},
    "column_labels": {"sex": "Sexo"},
}


def write_dta(file):
    pyreadstat.write_dta(PEOPLE.assign(pay=[99, 99, 99, 3.5, 4, 5, 99]), file, **LABELS)
    dot_a = struct.pack("<Q", 0x7FE0010000000000)
    file.write_bytes(file.read_bytes().replace(struct.pack("<d", 99), dot_a))


def write_sav(file):
    rows = PEOPLE.assign(pay=[99, 99, 98, 3.5, 4, 5, 99])
    missing = {"pay": [{"lo": 98, "hi": 99}]}
    pyreadstat.write_sav(rows, file, missing_ranges=missing, row_compress=True, **LABELS)


@pytest.mark.parametrize("write", [write_dta, write_sav])
def test_stata_and_spss_give_labels_and_no_special_missing_values(tmp_path, monkeypatch, write):
    monkeypatch.setattr("lifeyears.readers.tables.statistical.spooling.CELLS_AT_ONCE", 9)
    write(file := tmp_path / "people")
    with opening(FileBlock(encoding="latin-1")) as opener:
        [table] = opener.tables(file)
        rows = table.read({"id": "id", "sex": "sex"}, {"pay": "pay"})
    assert table.variable_labels == {"sex": "Sexo"}
    assert list(rows["id"]) == list(PEOPLE["id"])
    assert list(rows["sex"][:2]) == ["Varón", "Mujer"]
    assert rows["pay"].dropna().to_dict() == {3: 3.5, 4: 4, 5: 5}


def test_an_old_stata_file_is_read_without_its_extension(tmp_path):
    rows = pd.DataFrame({"location": ["Perú"], "gdp": [2.5], "day": pd.to_datetime(["2020-01-02"])})
    rows.to_stata(
        file := tmp_path / "old", version=114, write_index=False, convert_dates={"day": "td"}
    )
    found, _ = read_back(tmp_path, file.read_bytes(), ["location", "day"])
    assert found == [["Perú", "2020-01-02", 2.5]]


def natural_rows(folder, content):
    (file := folder / "people.csv").write_text(content)
    with opening(FileBlock()) as opener:
        [table] = opener.tables(file)
        table.copy_to("cells", table.header)
        query = cells.with_natural_types(table.connection, "cells", table.decimal)
        return table.connection.sql(query).fetchall()


def test_ids_keep_their_zeros_and_digits(tmp_path):
    content = "a;b;c;pay\n007;123456789012345678;12345678901234567891;1.234,5\n7;2;3;.a\n"
    assert natural_rows(tmp_path, content) == [
        ("007", 123456789012345678, "12345678901234567891", 1234.5),
        ("7", 2, "3", None),
    ]


def test_a_surveys_ambiguous_numbers_name_the_key(tmp_path):
    with pytest.raises(InputError, match=r'"pay" has cells such as "1\.234".*decimal ='):
        natural_rows(tmp_path, "id;pay\n1;1.234\n2;987\n")


def test_columns_that_sql_cannot_tell_apart_are_refused(tmp_path):
    with pytest.raises(InputError, match='more than one column "age"'):
        natural_rows(tmp_path, "age,AGE\n1,2\n")
