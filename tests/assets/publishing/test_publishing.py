"""What publishing keeps, refuses and repairs. The analysts here are real processes."""

import os
import re
from contextlib import nullcontext, suppress

import duckdb
import psutil
import pytest
from operating import (
    PLACES,
    TINY,
    WITH_SURVEY,
    analyst,
    name_of,
    not_on_windows,
    opened,
    output,
    write_places,
    write_project,
)
from refreshing import beside, execute, refresh
from samples import own_life_tables, people
from sandbox import Sandbox

from lifeyears.assets.engine.building import NotReadyError
from lifeyears.assets.publishing.old_database import HeldError, log_of
from lifeyears.assets.publishing.replacing import forget_results, publish
from lifeyears.problems import InputError


def test_publishing_alone_refuses_tables_that_are_not_checked(project):
    with pytest.raises(NotReadyError, match="life_tables__own is not up to date"):
        publish(*opened(write_project(project)))
    assert not project.database.exists()


def test_unchanged_output_is_left_alone_and_lost_or_damaged_output_is_published_again(published):
    before = output(published)
    assert not refresh(published).is_new
    assert output(published) == before
    report = published.database.with_name("report.html")
    for spoil in (report.unlink, lambda: report.write_text("cut"), published.database.unlink):
        spoil()
        assert refresh(published).is_new
        assert published.value(PLACES) == 1
    execute(published, "DELETE FROM marts.life_tables")
    assert not refresh(published).notices
    assert published.value(PLACES) == 1


@pytest.mark.parametrize("kept", [0, 5000, 20_000, 300_000])
def test_a_damaged_database_is_set_aside(published, kept):
    damaged = published.database.read_bytes()[:kept]
    published.database.write_bytes(damaged)
    assert "damaged.duckdb" in refresh(published).notices[0]
    assert published.value(PLACES) == 1
    assert beside(published, "damaged.duckdb").database.read_bytes() == damaged


def test_revisions_name_the_changed_files_and_rank_the_moves_of_every_refresh(project):
    write_project(project, WITH_SURVEY).write("rates.csv", own_life_tables({"BOL": 1, "PER": 1}))
    refresh(project)
    assert project.query("FROM marts.revisions").empty
    at_birth = "SELECT life_expectancy FROM marts.life_tables WHERE age_start = 0 AND sex = 'male'"
    before = project.value(f"{at_birth} AND location = 'PER'")
    project.write("rates.csv", own_life_tables({"BOL": 1.01, "PER": 1.5}))
    refresh(project)
    revisions = project.query("FROM marts.revisions").set_index(["measure", "item"])
    assert revisions.loc[["source file"], "change"].to_dict() == {
        ("source file", "rates.csv"): "changed"
    }
    moves = revisions.loc["life expectancy"].sort_values("rank")
    assert moves.index[0].startswith("PER") and moves.index[-1].startswith("BOL")
    assert list(moves.loc["PER, 2010, male", ["previous", "current"]]) == [
        before,
        project.value(f"{at_birth} AND location = 'PER'"),
    ]
    assert set(revisions.index.levels[0]) == {"source file", "life expectancy", "PFLE"}

    forget_results(opened(project)[0].folders)
    assert refresh(project).is_new
    assert len(project.query("FROM marts.revisions")) == len(revisions)
    assert beside(project, "previous.duckdb").value(f"{at_birth} AND location = 'PER'") == before

    project.write("people.csv", people().assign(income=people()["income"] / 2))
    refresh(project)
    assert project.value("SELECT current > previous FROM marts.revisions WHERE item = 'national'")

    assert list(project.folder.glob(".lifeyears/tables/*/surveys__*"))
    project.write("lifeyears.toml", TINY)
    refresh(project)
    assert project.query("FROM marts.pfle").empty
    assert (
        project.value("SELECT item FROM marts.revisions WHERE change = 'removed'") == "people.csv"
    )
    assert not list(project.folder.glob(".lifeyears/tables/*/surveys__*"))


def test_all_that_analysts_saved_survives_refreshes(published):
    execute(
        published,
        """
        CREATE SCHEMA "my work"; CREATE SEQUENCE ids; CREATE TYPE mood AS ENUM ('glad');
        CREATE TABLE "my work".notes (id INT PRIMARY KEY DEFAULT nextval('ids'), mood mood);
        INSERT INTO "my work".notes (mood) VALUES ('glad');
        CREATE TABLE marts.mine AS SELECT 7 AS seven;
        CREATE VIEW places AS SELECT DISTINCT location FROM lifeyears.marts.life_tables;
        CREATE MACRO "my work".twice(x) AS 2 * x;
        CREATE TABLE gone (x INT); CREATE VIEW broken AS FROM gone; DROP TABLE gone;
        """,
    )
    for count in (2, 3):
        write_places(published, count)
        assert not refresh(published).notices
        assert published.value('SELECT "my work".twice(count(*)) FROM places') == 2 * count
    execute(published, """INSERT INTO "my work".notes (mood) VALUES ('glad')""")
    assert published.value('SELECT sum(id) FROM "my work".notes') == 3
    assert published.value("FROM marts.mine") == 7
    assert published.value("SELECT comment FROM duckdb_tables() WHERE table_name = 'life_tables'")


@not_on_windows
def test_a_reader_goes_on_through_a_refresh_and_a_new_process_sees_the_new_data(published):
    with analyst(published, read_only=True) as reader:
        write_places(published, 2)
        refresh(published)
        assert reader.ask(PLACES) == "[(1,)]"
        with analyst(published, read_only=True) as newcomer:
            assert newcomer.ask(PLACES) == "[(2,)]"


def test_a_writer_is_named_and_loses_nothing_even_when_it_dies_with_a_log(published):
    pending = beside(published, "pending.duckdb")
    with analyst(published, read_only=False) as writer:
        write_places(published, 2)
        with pytest.raises(
            HeldError, match=rf"{re.escape(name_of(writer))}.*read_only=True.*pending.duckdb"
        ):
            refresh(published)
        assert pending.value(PLACES) == 2
        assert writer.ask(PLACES) == "[(1,)]"
        writer.ask("CREATE TABLE mine AS SELECT 7")
    assert log_of(published.database).exists()
    with nullcontext() if os.name == "nt" else analyst(published, read_only=True):
        refresh(published)
    assert (published.value(PLACES), published.value("FROM mine")) == (2, 7)
    assert not pending.database.exists()


@pytest.mark.parametrize("fault", ["garbage", "another database's", "no database"])
def test_a_stray_log_corrupts_nothing(published, tmp_path_factory, fault):
    other = Sandbox(tmp_path_factory.mktemp("other"))
    other.database.parent.mkdir()
    with analyst(other, read_only=False) as writer:
        writer.ask("CREATE TABLE theirs AS SELECT 1")
    execute(published, "CREATE TABLE mine AS SELECT 7")
    log = b"garbage" * 99 if fault == "garbage" else log_of(other.database).read_bytes()
    log_of(published.database).write_bytes(log)
    if fault == "no database":
        published.database.unlink()
    write_places(published, 2)
    refresh(published)
    assert published.value(PLACES) == 2
    assert fault == "no database" or published.value("FROM mine") == 7


def test_a_later_format_is_refused_and_left_as_it_is(published):
    execute(published, "UPDATE marts.about SET format_version = 99")
    before = output(published)
    with pytest.raises(InputError, match=r"format version 99.*Upgrade"):
        refresh(published)
    assert output(published) == before


def test_a_report_that_fails_leaves_both_old_files(published, monkeypatch):
    monkeypatch.setattr("lifeyears.assets.publishing.replacing.write_report", lambda *_: 1 / 0)
    before = output(published)
    write_places(published, 2)
    with pytest.raises(ZeroDivisionError):
        refresh(published)
    assert output(published) == before
    assert {file.name for file in published.database.parent.iterdir()} == {
        "lifeyears.duckdb",
        "report.html",
    }


def test_a_writer_in_this_very_process_loses_nothing(published):
    write_places(published, 2)
    with duckdb.connect(published.database) as notebook:
        with pytest.raises(HeldError):
            refresh(published)
        notebook.execute("CREATE TABLE mine AS SELECT 7")
    refresh(published)
    assert (published.value(PLACES), published.value("FROM mine")) == (2, 7)


@pytest.fixture
def windows_rules(monkeypatch):
    """No file that this process or a child has open can be renamed, replaced or removed."""

    def refusing(change):
        def changed(*paths, **options):
            for process in (psutil.Process(), *psutil.Process().children()):
                with suppress(psutil.Error):
                    if {each.path for each in process.open_files()} & set(map(str, paths)):
                        raise PermissionError(13, "The file is in use")
            return change(*paths, **options)

        return changed

    if os.name != "nt":
        for name in ("rename", "replace", "unlink"):
            monkeypatch.setattr(os, name, refusing(getattr(os, name)))


def test_under_windows_rules_refreshes_publish_and_wait_only_for_others(published, windows_rules):
    for count in (2, 3):
        write_places(published, count)
        refresh(published)
        assert published.value(PLACES) == count
        execute(published, f"CREATE TABLE mine_{count} AS SELECT 7")
    write_places(published, 4)
    with analyst(published, read_only=True), pytest.raises(HeldError, match="even a reader"):
        refresh(published)
    assert (published.value(PLACES), beside(published, "pending.duckdb").value(PLACES)) == (3, 4)
    refresh(published)
    assert (published.value(PLACES), published.value("FROM mine_3")) == (4, 7)
    assert beside(published, "previous.duckdb").value(PLACES) == 3
