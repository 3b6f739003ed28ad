import sqlite3
from contextlib import closing

import sqlalchemy as sa

from lifeyears.orchestration.history import open_history
from lifeyears.orchestration.history_connections import lasting_connections
from lifeyears.project.folders import Folders

EVENTS = sa.Table("events", sa.MetaData(), sa.Column("number", sa.Integer))


def test_events_share_a_connection_and_a_statement_and_still_see_other_writers(tmp_path):
    folders = Folders(tmp_path)
    file = folders.history / "events/event_log.db"
    with (
        open_history(folders) as history,
        closing(sqlite3.connect(file)) as other,
        lasting_connections(history),
    ):
        storage = history.event_log_storage
        other.executescript("PRAGMA journal_mode = WAL; CREATE TABLE events (number)")
        used, unfinished = set(), []
        for number in (1, 2, 3):
            with storage.run_connection("") as connection:
                result = connection.execute(EVENTS.insert().values(number=number))
                used.add((connection.connection.dbapi_connection, result.context.compiled))
            with storage.index_connection() as connection:
                unfinished.append(connection.execute(EVENTS.select()))
            other.executescript(f"INSERT INTO events VALUES ({10 * number})")
        assert len(used) == 1
        with storage.index_connection() as connection:
            assert list(connection.scalars(EVENTS.select())) == [1, 10, 2, 20, 3, 30]
    assert [each.name for each in file.parent.iterdir()] == [file.name]
