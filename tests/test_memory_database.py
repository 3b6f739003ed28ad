import subprocess
import sys

import duckdb
import pytest
from operating import not_on_windows

from lifeyears.memory_database import memory_database

SETTINGS = "SELECT name, value FROM duckdb_settings() ORDER BY name"


def test_a_caller_sees_nothing_of_the_last_even_if_that_failed(tmp_path):
    for _ in range(2):
        with memory_database(tmp_path / "spill") as connection:
            connection.execute("CREATE TABLE mine AS SELECT 1; CREATE TEMP TABLE too AS SELECT 1")
            connection.execute("ATTACH ':memory:' AS attached")
        with pytest.raises(duckdb.CatalogException), memory_database(tmp_path / "spill") as other:
            other.execute("CREATE TABLE theirs AS SELECT 1; CREATE TEMP TABLE too AS SELECT 1")
            other.execute("FROM mine")


def test_two_at_once_keep_their_tables_and_settings_apart():
    with memory_database(threads=1) as first, memory_database(threads=3) as second:
        for connection in (first, second):
            connection.execute("CREATE TABLE own AS SELECT current_setting('threads')")
        assert [each.sql("FROM own").fetchall() for each in (first, second)] == [[(1,)], [(3,)]]


def test_neither_a_folder_nor_a_lock_outlasts_its_caller(tmp_path):
    for sql in ("SELECT 1", "SET enable_external_access = false; SET lock_configuration = true"):
        with memory_database() as connection:
            before = connection.sql(SETTINGS).fetchall()
        with memory_database(tmp_path) as connection:
            connection.execute(sql)
        with memory_database() as connection:
            assert connection.sql(SETTINGS).fetchall() == before


def test_each_caller_spills_to_its_own_folder(tmp_path):
    for spill in (tmp_path / "first", tmp_path / "second"):
        with memory_database(spill, memory_limit="20MB") as connection:
            connection.execute("CREATE TABLE large AS SELECT random() FROM range(4000000)")
            assert list(spill.iterdir())
        assert not spill.exists()


@not_on_windows
def test_a_fork_can_use_a_database_and_exit():
    code = """
import os, sys
from lifeyears.memory_database import memory_database

def use():
    with memory_database(threads=2) as connection:
        connection.execute("SELECT sum(range) FROM range(1000000)")

use()
if os.fork():
    print(os.wait()[1])
else:
    use()
"""
    assert subprocess.check_output([sys.executable, "-c", code], text=True, timeout=60) == "0\n"
