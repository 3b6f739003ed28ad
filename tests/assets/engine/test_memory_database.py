import duckdb
import pytest

from lifeyears.assets.engine.memory_database import memory_database


def test_a_step_sees_nothing_of_the_last_even_if_that_failed(tmp_path):
    for _ in range(2):
        with memory_database(tmp_path / "spill") as connection:
            connection.execute("CREATE TABLE mine AS SELECT 1; CREATE TEMP TABLE too AS SELECT 1")
        with pytest.raises(duckdb.CatalogException), memory_database(tmp_path / "spill") as other:
            other.execute("CREATE TABLE theirs AS SELECT 1; FROM mine")


def test_each_step_spills_to_its_own_folder(tmp_path):
    for spill in (tmp_path / "first", tmp_path / "second"):
        with memory_database(spill) as connection:
            connection.execute("SET memory_limit = '20MB'")
            connection.execute("CREATE TABLE large AS SELECT random() FROM range(4000000)")
            assert list(spill.iterdir())
        assert not spill.exists()
