import sqlite3
from contextlib import closing

import sqlalchemy as sa

from lifeyears.orchestration.history_connections import lasting_connections

EVENTS = sa.Table("events", sa.MetaData(), sa.Column("number", sa.Integer))


def test_engines_share_a_connection_and_a_statement_and_still_see_other_writers(tmp_path):
    def connect():
        return sa.create_engine(f"sqlite:///{tmp_path}/log.db", poolclass=sa.NullPool).begin()

    with closing(sqlite3.connect(tmp_path / "log.db")) as other, lasting_connections():
        other.executescript("PRAGMA journal_mode = WAL; CREATE TABLE events (number)")
        used, unfinished = set(), []
        for number in (1, 2, 3):
            with connect() as connection:
                result = connection.execute(EVENTS.insert().values(number=number))
                used.add((connection.connection.dbapi_connection, result.context.compiled))
            with connect() as connection:
                unfinished.append(connection.execute(EVENTS.select()))
            other.executescript(f"INSERT INTO events VALUES ({10 * number})")
        assert len(used) == 1
        with connect() as connection:
            assert list(connection.scalars(EVENTS.select())) == [1, 10, 2, 20, 3, 30]
    assert [file.name for file in tmp_path.iterdir()] == ["log.db"]
