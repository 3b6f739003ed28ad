import pytest

from lifeyears.project.block import FileBlock
from lifeyears.readers.surveys.plain_numbers import copy_with_numbers
from lifeyears.readers.tables import cells
from lifeyears.readers.tables.files import opening

PLAIN = ["", "NA", "-", ".", ".a", "nan", "0", "-0", "-12", "9" * 15]
ODD = ["007", "1.5", "1e5", "1e999", "inf", "1_0", "+3", "0x1F", "1 000", '"1,5"', "no", "٣"]
LONG = ["9" * 18, "9" * 19, "9" * 16 + ".0"]


@pytest.fixture(scope="module")
def opener():
    with opening(FileBlock.model_construct()) as opened:
        yield opened


def table_of(opener, tmp_path, values):
    file = tmp_path / "people.csv"
    file.write_text("sex,x\n" + "".join(f"male,{each}\n" for each in values), encoding="utf-8")
    opener.connection.execute("DROP TABLE IF EXISTS quick; DROP TABLE IF EXISTS slow")
    [table] = opener.tables(file)
    return table


@pytest.mark.parametrize("usual", ["12", "12.25"])
@pytest.mark.parametrize("late", [*PLAIN, *ODD, *LONG])
def test_a_late_cell_is_read_as_it_is_without_the_short_cut(
    opener, tmp_path, monkeypatch, usual, late
):
    monkeypatch.setattr("lifeyears.readers.surveys.plain_numbers._SAMPLE_ROWS", 3)
    table = table_of(opener, tmp_path, [usual] * 4 + [late, usual])
    copy_with_numbers(table, "quick", ["x"])
    table.copy_to("slow", ["x"])
    connection = opener.connection
    quick, slow = (
        connection.sql(cells.with_natural_types(connection, name, table.decimal))
        for name in ("quick", "slow")
    )
    assert (quick.types, quick.fetchall()) == (slow.types, slow.fetchall())
    if late in PLAIN:
        assert connection.table("quick").types == slow.types


@pytest.mark.parametrize("odd", ["007", "1;2", "1_0"])
@pytest.mark.parametrize("at", [0, 9, 10, 22])
def test_an_odd_cell_stays_text_in_any_column_of_a_wide_file(
    opener, tmp_path, monkeypatch, at, odd
):
    monkeypatch.setattr("lifeyears.readers.surveys.plain_numbers._SAMPLE_ROWS", 3)
    names, last = [f"x{number}" for number in range(23)], ["5", ""] * 11 + ["5"]
    last[at] = odd
    rows = [names, *[["12"] * 23] * 4, last, ["12"] * 23]
    (file := tmp_path / "wide.csv").write_text("\n".join(map(",".join, rows)), encoding="utf-8")
    [table] = opener.tables(file)
    copy_with_numbers(table, name := f"wide {at} {odd}", names)
    query = cells.with_natural_types(opener.connection, name, table.decimal)
    assert opener.connection.sql(query).fetchall()[4][at] == odd


def test_every_sign_for_a_missing_cell_is_null_in_either_type(opener, tmp_path):
    signs = [*cells.MISSING, *map(str.upper, cells.MISSING)]
    rows = ["sex,whole,real", *(f"male,{each},{each}" for each in ["1", *signs]), "male,2,2.5"]
    (file := tmp_path / "signs.csv").write_text("\n".join(rows), encoding="utf-8")
    [table] = opener.tables(file)
    copy_with_numbers(table, "signs", ["whole", "real"])
    assert opener.connection.table("signs").fetchall() == [
        (1, 1),
        *[(None, None)] * len(signs),
        (2, 2.5),
    ]


def test_a_point_is_no_decimal_mark_in_a_table_that_uses_commas(opener, tmp_path):
    file = tmp_path / "continental.csv"
    file.write_text("income;weight\n1.234;0,5\n2.500;1,25\n", encoding="utf-8")
    [table] = opener.tables(file)
    copy_with_numbers(table, "continental", ["income"])
    query = cells.with_natural_types(opener.connection, "continental", table.decimal)
    assert opener.connection.sql(query).fetchall() == [(1234,), (2500,)]
