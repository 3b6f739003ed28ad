import pytest

from lifeyears.problems import InputError
from lifeyears.project.block import FileBlock
from lifeyears.readers.tables.files import opening
from lifeyears.readers.tables.selection import selected


@pytest.fixture
def table(tmp_path):
    file = tmp_path / "a.csv"
    file.write_text("unit,Age group,lx,Lx\nNR,0,100,95\nPC,0,1,1\nNR,1-4,90,360\n")
    with opening(FileBlock()) as opener:
        yield opener.tables(file)[0]


def test_where_keeps_rows_under_their_own_numbers_and_expressions_become_columns(table):
    columns = {"width": "Lx / lx", "survivors": "lx", "year": "2019"}
    chosen, left_out = selected(table, "UNIT = 'NR'", [*columns.values(), "age group"])
    rows = chosen.read({"age": "age group"}, columns)
    assert left_out == 1
    assert rows.values.tolist() == [[1, "0", 0.95, 100, 2019], [3, "1-4", 4, 90, 2019]]


@pytest.mark.parametrize("sql", ["sum(lx)", "unnest([1, 2])", "lx +", "1; SELECT 2"])
def test_an_expression_must_give_one_value_for_each_row(table, sql):
    with pytest.raises(InputError, match=r"the expression .* Age group, lx and Lx"):
        selected(table, None, [sql])


def test_sql_reaches_no_other_file(table, tmp_path):
    (other := tmp_path / "other.csv").write_text("a\n1\n")
    sql = f"(SELECT count(*) FROM read_csv('{other}'))"
    for where, values in ((f"{sql} > 0", []), (None, [sql])):
        with pytest.raises(InputError, match="disabled"):
            selected(table, where, values)
