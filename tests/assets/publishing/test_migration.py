"""Databases that DuckDB 1 opens, and those of release 1, which it did not."""

import json
import os
import subprocess
import sys
from pathlib import Path

import duckdb
import pytest
from operating import PLACES, TINY, opened, write_places
from refreshing import beside, execute, refresh
from sandbox import CHECKOUT

from lifeyears.assets.publishing.replacing import forget_results
from lifeyears.contracts import MARTS
from lifeyears.contracts.views import VIEWS

OLD_DUCKDB = Path(os.environ.get("LIFEYEARS_OLD_DUCKDB", CHECKOUT / ".venv/duckdb-1.1"))
VERSION = "SELECT tags['storage_version'] FROM duckdb_databases() WHERE path IS NOT NULL"
THEIRS = """
    CREATE SCHEMA "my work"; CREATE SEQUENCE ids; CREATE TYPE mood AS ENUM ('glad');
    CREATE TABLE "my work".notes (id INT PRIMARY KEY DEFAULT nextval('ids'), mood mood);
    INSERT INTO "my work".notes (mood) VALUES ('glad');
    CREATE TABLE "my work".replies (note INT REFERENCES "my work".notes, said TEXT);
    INSERT INTO "my work".replies VALUES (1, 'yes'); CREATE INDEX said ON "my work".replies (said);
    CREATE VIEW places AS SELECT DISTINCT location FROM lifeyears.marts.life_tables;
    CREATE MACRO twice(x) AS 2 * x; CREATE MACRO first_of(n := 1) AS TABLE FROM places LIMIT n;
    CREATE TABLE gone (x INT); CREATE VIEW broken AS FROM gone; DROP TABLE gone;
"""


def as_release_1_left_it(project, sql=""):
    """In DuckDB's own storage version, and without the columns and marts that came later."""
    today = project.database.rename(project.database.with_name("today.duckdb"))
    execute(
        project,
        f"ATTACH '{today}' AS today (READ_ONLY); COPY FROM DATABASE today TO "
        f"{project.database.stem}; DETACH today; ALTER TABLE marts.data_notes DROP COLUMN kind; "
        f"ALTER TABLE marts.checks DROP COLUMN failure; {sql}",
    )
    today.unlink()
    assert project.value(VERSION) != "v1.0.0+"
    forget_results(opened(project)[0].folders)


def read_with_duckdb_1(database, names):
    if not OLD_DUCKDB.is_dir():
        pytest.skip(f"no DuckDB 1.1: pip install --no-deps --target {OLD_DUCKDB} duckdb==1.1.3")
    code = (
        "import duckdb, json, sys; assert duckdb.__version__.startswith('1.1.'); "
        "database = duckdb.connect(sys.argv[1], read_only=True); "
        "print(json.dumps([database.sql(f'FROM {name}').fetchall() for name in sys.argv[2:]], "
        "default=str))"
    )
    environment = os.environ | {"PYTHONPATH": str(OLD_DUCKDB)}
    command = [sys.executable, "-c", code, database, *names]
    return json.loads(subprocess.check_output(command, env=environment))


def test_duckdb_1_reads_every_mart_and_view_as_todays_does(demo):
    names = [table.name for table in (*MARTS, *VIEWS)]
    with duckdb.connect(demo.database, read_only=True) as database:
        for name, rows in zip(names, read_with_duckdb_1(demo.database, names), strict=True):
            today = json.loads(json.dumps(database.sql(f"FROM {name}").fetchall(), default=str))
            assert sorted(map(str, rows)) == sorted(map(str, today)), name


def test_a_file_of_release_1_moves_to_the_old_version_with_all_that_it_holds(published):
    assert published.value(VERSION) == "v1.0.0+"
    write_places(published, 2)
    refresh(published)
    revisions = published.query("FROM marts.revisions")
    as_release_1_left_it(published, THEIRS)
    assert not refresh(published).notices
    assert published.value(VERSION) == "v1.0.0+"
    assert len(revisions) and published.query("FROM marts.revisions").equals(revisions)
    assert published.value("SELECT twice(count(*)) FROM first_of(n := 5)") == 4
    execute(published, """INSERT INTO "my work".notes (mood) VALUES ('glad')""")
    with pytest.raises(duckdb.ConstraintException):
        execute(published, """INSERT INTO "my work".replies VALUES (3, 'to no note')""")
    theirs = read_with_duckdb_1(published.database, ['"my work".notes', "places ORDER BY ALL"])
    assert theirs == [[[1, "glad"], [2, "glad"]], [["BOL"], ["Place 1"]]]


@pytest.mark.parametrize(
    ("saved", "cause", "question"),
    [
        ("CREATE TABLE mine AS SELECT 7::VARIANT AS x", "main.mine", "SELECT x::INT FROM mine"),
        (
            "CREATE TABLE mine (x INT); CREATE TABLE log (x INT); CREATE TRIGGER noting AFTER "
            "INSERT ON mine FOR EACH STATEMENT INSERT INTO log VALUES (7)",
            "TRIGGER",
            "SELECT 7 * count(*) FROM duckdb_triggers()",
        ),
        ("CREATE MACRO f(x INT) AS 7, (x TEXT) AS 0", "the macro f", "SELECT f(1)"),
        ("CREATE SCHEMA a; CREATE SCHEMA a.b; CREATE TABLE a.b.c AS SELECT 7", "b", "FROM a.b.c"),
    ],
    ids=["type", "trigger", "typed macro", "inner schema"],
)
def test_an_object_that_needs_the_newer_version_keeps_it_and_is_named(
    published, saved, cause, question
):
    secret = "UPDATE marts.about SET project_file = '# https://me:hunter2-hunter2@mirror'"
    as_release_1_left_it(published, f"{saved}; {secret}")
    assert b"hunter2" in published.database.read_bytes()
    write_places(published, 2)
    [notice] = refresh(published).notices
    assert "keeps its newer storage version" in notice and cause in notice
    assert (published.value(PLACES), published.value(question)) == (2, 7)
    assert not [
        file for file in published.database.parent.iterdir() if b"hunter2" in file.read_bytes()
    ]


def test_the_secrets_that_release_1_stored_go_from_the_database_and_the_previous_one(published):
    write_places(published, 2)
    refresh(published)
    earlier = TINY + '[indicators.a]\nurl = "https://me:hunter2@one.example/${KEY}/v2"'
    stored = {
        "https://one.example/hunter3/v2/country/all/indicator/GDP?format=json": (
            "https://one.example/${KEY}/v2/country/all/indicator/GDP?format=json"
        ),
        "https://long-gone.example/hunter4/table.csv.gz": "https://long-gone.example/***/table.csv.gz",
        "https://api.worldbank.org/v2/country?format=json": (
            "https://api.worldbank.org/v2/country?format=json"
        ),
    }
    rows = ", ".join(f"('2020-01-01', '{address}')" for address in stored)
    previous = beside(published, "previous.duckdb")
    for each in (published, previous):
        as_release_1_left_it(
            each,
            f"UPDATE marts.about SET project_file = '{earlier}'; "
            f"INSERT INTO marts.revisions (revised_at, item) VALUES {rows}",
        )
    refresh(published)
    for each in (published, previous):
        items = each.query("SELECT item FROM marts.revisions WHERE year(revised_at) = 2020")
        assert list(items["item"]) == list(stored.values())
        assert b"hunter" not in each.database.read_bytes()
    assert previous.value(PLACES) == 1
    assert '"https://***@one.example/${KEY}/v2"' in previous.value(
        "SELECT project_file FROM marts.about"
    )
