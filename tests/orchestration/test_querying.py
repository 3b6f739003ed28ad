import json

import duckdb
import pytest

from lifeyears.orchestration.querying import print_query
from lifeyears.problems import InputError
from lifeyears.project.folders import Folders


@pytest.fixture
def ask(project, capsys):
    project.database.parent.mkdir()
    with duckdb.connect(project.database) as database:
        database.execute("CREATE SCHEMA marts; CREATE TABLE marts.counts AS FROM range(25000) _(n)")

    def printed(sql, style="table"):
        print_query(Folders(project.folder), sql, style)
        return capsys.readouterr().out

    return printed


def test_a_query_changes_no_table_and_writes_no_file(ask, project):
    with pytest.raises(InputError, match="read-only"):
        ask("DELETE FROM counts")
    file = project.write("kept.csv", "mine")
    with pytest.raises(InputError, match="--format csv"):
        ask(f"COPY counts TO '{file}'")
    assert file.read_text() == "mine"


@pytest.mark.parametrize("sql", ["", " ; ", "-- nothing"])
def test_an_empty_query_is_refused(ask, sql):
    with pytest.raises(InputError, match="empty"):
        ask(sql)


def test_a_long_table_says_what_it_leaves_out_and_scripts_get_every_row(ask):
    assert "and 24,000 more" in ask("FROM counts")
    assert ask("FROM counts ORDER BY n", "csv").split() == ["n", *map(str, range(25000))]
    assert len(json.loads(ask("FROM counts", "json"))) == 25000


def test_a_table_keeps_a_large_number_whole(ask):
    shown = ask("SELECT 1411778724::DOUBLE AS a, 55::DOUBLE AS b, 1 / 3 AS c").split()[-3:]
    assert shown == ["1411778724.0", "55.0", "0.33333333"]


def test_json_is_strict_and_loses_no_column(ask):
    sql = "SELECT 1 / 0 AS a, [1.5, 0 / 0] AS b, 2.50 AS c, DATE '2020-01-31' AS d, true AS e"
    expected = {"a": None, "b": [1.5, None], "c": 2.5, "d": "2020-01-31", "e": True}
    assert json.loads(ask(sql, "json")) == [expected]
    with pytest.raises(InputError, match='two columns named "n"'):
        ask("SELECT n, n FROM counts", "json")


def test_a_pivot_works_although_it_makes_a_type(ask):
    assert ask("PIVOT (SELECT n % 2 AS odd FROM counts) ON odd", "csv") == "0,1\n12500,12500\n"
