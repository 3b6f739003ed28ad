"""The files in saved_by_r/ were written by R itself, and make.R there shows what they hold."""

import gzip
import random
from datetime import date
from pathlib import Path

import pandas as pd
import pyreadstat
import pytest

from lifeyears.notes import Notes
from lifeyears.problems import InputError
from lifeyears.project.block import FileBlock
from lifeyears.readers.tables.files import opening

SAVED = Path(__file__).parent / "saved_by_r"
BORN = [date(1950, 3, 1), None, date(2020, 2, 29), date(1970, 1, 1), date(1899, 12, 31)]
PEOPLE = {
    "id": [1, 2, 3, 4, 5],
    "countdown": [5, 4, 3, 2, 1],
    "code": ["7", None, "12", "7", "100"],
    "sex": ["Mujer", "Varón", None, "Mujer", "Varón"],
    "children": [2, None, 0, 1, 3],
    "pay": [1.5, None, None, 1e6, -2],
    "sorted": [1.5, 2.5, 3.5, 4.5, 5.5],
    "works": [True, False, None, True, True],
    "town": ["Concepción", "Ñuble", None, "", "Łódź"],
    "born": BORN,
    "folio": [9007199254740993, 1, None, -5, 0],
    "area": [1, 2, 2, None, 1],
    "income": [10, None, None, 20, None],
    "scaled": [2, 4, 6, 8, 10],
}


@pytest.fixture(autouse=True)
def small_chunks(monkeypatch):
    monkeypatch.setattr("lifeyears.readers.tables.statistical.spooling.CELLS_AT_ONCE", 9)


def cells(table):
    rows = table.connection.sql(f"FROM {table.rows()}").to_arrow_table()
    return rows.rename_columns(table.header).to_pydict()


def read(file, notes=None, **keys):
    with opening(FileBlock(**keys), notes=notes) as opener:
        [table] = opener.tables_with(file, lambda _: True, "people")
        return table, cells(table)


@pytest.mark.parametrize("name", ["people", "people_version_2", "people_ascii"])
def test_every_kind_of_r_column_is_read_as_r_shows_it(name):
    table, found = read(SAVED / f"{name}.rds", notes := Notes())
    assert found == {key: PEOPLE[key] for key in PEOPLE if key != "folio" or "ascii" not in name}
    assert table.value_labels == {"area": {1: "Urban", 2: "Rural"}}
    assert table.variable_labels == {"area": "Area"}
    assert "left out (visits)" in next(iter(notes.taken)).note


@pytest.mark.parametrize(
    ("member", "expected"),
    [
        ("adults", {"home": [1, 2], "age": [30, 71]}),
        ("homes", {"home": [1, 2], "rent": [300, 450]}),
        ("design$variables", {"weight": [2, 3]}),
    ],
)
def test_member_picks_a_data_frame_from_among_functions_and_promises(member, expected):
    assert read(SAVED / "workspace.RData", member=member)[1] == expected


def test_two_data_frames_that_fit_the_block_are_never_stacked():
    with opening(FileBlock()) as opener:
        [homes] = opener.tables_with(SAVED / "workspace.RData", lambda each: each.has("rent"))
        assert homes.name == "workspace.RData/homes"
        with pytest.raises(InputError, match=r'persons and adults.*member = \{ people = "persons"'):
            opener.tables_with(SAVED / "workspace.RData", lambda each: each.has("age"), "people")


@pytest.mark.parametrize(
    ("name", "keys", "cause"),
    [
        ("no_frame.rds", {}, "holds no data frame"),
        ("endless.rds", {}, "claims 2,000,000,000 rows"),
        ("workspace.RData", {"member": "person"}, 'Did you mean "persons"'),
    ],
)
def test_an_r_file_without_the_data_is_refused(name, keys, cause):
    with pytest.raises(InputError, match=f"{name} .*{cause}"):
        read(SAVED / name, **keys)


def test_an_r_file_of_too_many_objects_is_refused(monkeypatch):
    monkeypatch.setattr("lifeyears.readers.tables.statistical.r_parsing.MOST_OBJECTS", 20)
    with pytest.raises(InputError, match="more than 20 R objects"):
        read(SAVED / "people.rds")


def test_an_r_file_that_is_cut_anywhere_is_refused(tmp_path):
    whole = gzip.decompress((SAVED / "people.rds").read_bytes())
    for size in random.Random(0).sample(range(10, len(whole)), 15):
        (file := tmp_path / "cut.rds").write_bytes(whole[:size])
        with pytest.raises(InputError, match=r"cut\.rds is a damaged R file"):
            read(file)


@pytest.mark.parametrize("name", ["people.sas7bdat", "people.xpt"])
def test_sas_files_give_dates_labels_and_no_special_missing_values(name):
    table, found = read(SAVED / name)
    assert found == {
        "id": [1, 2, 3, 4, 5],
        "town": ["Concepción", "", "Arica", "Talca", "Łódź"],
        "pay": [0, None, None, 1234.5, -2],
        "born": BORN,
    }
    assert table.variable_labels == {"pay": "Monthly pay"}


@pytest.mark.parametrize("version", [5, 8])
def test_a_transport_file_of_two_data_sets_keeps_them_apart(tmp_path, version):
    sets, contents = {"HOMES": {"rent": [300, 450]}, "PEOPLE": {"age": [30, 4, 71]}}, []
    for name, columns in sets.items():
        options = {"table_name": name, "file_format_version": version}
        pyreadstat.write_xport(pd.DataFrame(columns), file := tmp_path / "both.xpt", **options)
        contents.append(file.read_bytes())
    file.write_bytes(contents[0] + contents[1][240:])
    assert {name: read(file, member=name)[1] for name in sets} == sets


@pytest.mark.parametrize("name", ["people.sas7bdat", "people.xpt"])
def test_a_sas_file_that_is_cut_short_is_refused(tmp_path, name):
    (file := tmp_path / name).write_bytes((SAVED / name).read_bytes()[:-100])
    with pytest.raises(InputError, match=f"{name} (is cut short|cannot be read)"):
        read(file)


@pytest.mark.parametrize(
    ("write", "shown_as", "new_year", "impossible"),
    [
        (pyreadstat.write_sav, "DATE11", 13_797_216_000, 1e15),
        (pyreadstat.write_sav, "DATE11", 13_797_216_000, -1e11),
        (pyreadstat.write_sav, "DATE11", 13_797_216_000, 1e300),
        (pyreadstat.write_dta, "%td", 21_915, 99_999_999),
    ],
)
def test_an_impossible_date_is_missing_and_stops_nothing(
    tmp_path, write, shown_as, new_year, impossible
):
    rows = pd.DataFrame({"age": range(6), "seen": [float(new_year)] * 5 + [impossible]})
    write(rows, file := tmp_path / "people", variable_format={"seen": shown_as})
    _, found = read(file, notes := Notes())
    assert found == {"age": [0, 1, 2, 3, 4, 5], "seen": [date(2020, 1, 1)] * 5 + [None]}
    assert '"seen" has 1 date outside' in next(iter(notes.taken)).note
