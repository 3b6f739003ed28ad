"""Whatever analysts do in the database, it survives or the refresh says what to undo."""

import re

import pytest
from operating import PLACES, output, write_places
from refreshing import execute, refresh
from samples import own_life_tables

from lifeyears.problems import InputError


@pytest.mark.parametrize(
    ("change", "cause", "theirs"),
    [
        (
            "ALTER TABLE marts.revisions ADD COLUMN remark INT DEFAULT 7",
            'column "remark" of marts.revisions',
            "SELECT max(remark) FROM my_revisions",
        ),
        (
            'ALTER TABLE marts.locations ADD COLUMN "my rank" INT DEFAULT 7',
            'column "my rank" of marts.locations',
            'SELECT max("my rank") FROM my_locations',
        ),
        (
            "ALTER TABLE marts.locations ADD PRIMARY KEY (location); "
            "CREATE TABLE marts.visits (place VARCHAR REFERENCES marts.locations, days INT); "
            "INSERT INTO marts.visits VALUES ('BOL', 7)",
            "foreign key to marts.locations",
            "SELECT days FROM marts.visits",
        ),
        (
            "CREATE OR REPLACE TABLE marts.PFLE AS SELECT 7 AS estimate",
            "own table marts.PFLE",
            "FROM marts.my_pfle",
        ),
    ],
    ids=["column of revisions", "column of a mart", "foreign key", "name of a mart"],
)
def test_work_that_is_tied_to_a_mart_stops_a_refresh_until_its_advice_is_taken(
    published, change, cause, theirs
):
    write_places(published, 2)
    refresh(published)
    execute(published, change)
    before, revisions = output(published), published.value("SELECT count(*) FROM marts.revisions")
    write_places(published, 3)
    with pytest.raises(InputError, match=cause) as refused:
        refresh(published)
    assert output(published) == before

    execute(published, re.search("run again: (.*)", str(refused.value))[1])
    assert not refresh(published).notices
    assert (published.value(PLACES), published.value(theirs)) == (3, 7)
    assert published.value("SELECT count(*) FROM marts.revisions") > revisions > 0


@pytest.mark.parametrize(
    "change",
    [
        "DROP TABLE marts.revisions",
        "DROP TABLE marts.pfle; DROP TABLE marts.about",
        "ALTER TABLE marts.sources DROP COLUMN sha256",
        "ALTER TABLE marts.hale RENAME TO old_hale; CREATE SCHEMA old; CREATE SCHEMA new",
        "CREATE INDEX by_place ON marts.life_tables (location)",
    ],
)
def test_an_altered_database_is_not_taken_for_a_damaged_one(published, change):
    execute(published, f"{change}; CREATE TABLE mine AS SELECT 7")
    published.write("rates.csv", own_life_tables({"BOL": 1.2}))
    assert not refresh(published).notices
    assert published.value("FROM mine") == 7
    assert published.value("SELECT count(*) FROM marts.revisions WHERE rank = 1") == 1
