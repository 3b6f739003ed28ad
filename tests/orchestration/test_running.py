"""Runs as real processes, and what goes wrong in them."""

import os
import shutil
import signal
from contextlib import suppress

import dagster as dg
import pandas as pd
import pytest
from operating import (
    IS_WINDOWS,
    KILLED,
    PLACES,
    TINY,
    Run,
    analyst,
    break_check,
    break_solver,
    fill_disk_at,
    launch_as_the_page_does,
    lose_patience,
    marts,
    name_of,
    not_on_windows,
    opened,
    output,
    signal_at,
    wait_for,
    write_places,
    write_project,
)
from samples import own_life_tables
from sandbox import Sandbox

from lifeyears.assets.lineage.output import PUBLISHED
from lifeyears.orchestration.definitions import definitions
from lifeyears.orchestration.history import open_history

SUCCESS, FAILURE = dg.DagsterRunStatus.SUCCESS, dg.DagsterRunStatus.FAILURE


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    project = write_project(Sandbox(tmp_path_factory.mktemp("original")))
    Run(project).finish()
    return project


@pytest.fixture
def published(original, project):
    shutil.copytree(original.folder, project.folder, dirs_exist_ok=True)
    return project


def statuses(project):
    with open_history(opened(project)[0].folders) as history:
        return [record.dagster_run.status for record in history.get_run_records(ascending=True)]


def messages(project):
    with open_history(opened(project)[0].folders) as history:
        runs = (record.dagster_run.run_id for record in history.get_run_records())
        return "\n".join(entry.user_message for run in runs for entry in history.all_logs(run))


def test_a_run_says_what_changed_equals_a_forced_one_and_shows_in_the_history(published):
    os.utime(published.folder / "rates.csv", (0, 0))
    before = output(published)
    printed = Run(published, "--verbose").finish()
    assert "nothing has changed" in printed and "marts/" not in printed
    assert "life_tables.own may be stale: its newest file dates from 1970-01-01" in printed
    assert output(published) == before

    published.write("rates.csv", own_life_tables({"BOL": 1.2}))
    printed = Run(published).finish()
    assert "rates.csv changed" in printed and "life expectancy" in printed
    assert "stale" not in printed

    incremental = marts(published)
    assert "up to date" not in Run(published, "--force").finish()
    assert marts(published) == incremental
    assert statuses(published) == [SUCCESS] * 4


def test_sigkill_at_each_stage_leaves_the_output_whole_and_the_next_run_succeeds(published):
    before = output(published)
    write_places(published, 2)
    for moment in [
        ("open", "marts.life_tables.lock"),
        ("open", ".drafts/report.html"),
        ("os.rename", "output/lifeyears.duckdb"),
    ]:
        Run(published, fault=signal_at, arguments=moment).finish(KILLED)
        assert output(published) == before
    last_moment = ("os.rename", "output/report.html")
    Run(published, fault=signal_at, arguments=last_moment).finish(KILLED)
    assert (published.value(PLACES), output(published)[1]) == (2, before[1])

    assert "Waiting" not in Run(published).finish()
    assert output(published)[1] != before[1]
    assert statuses(published) == [SUCCESS, *[FAILURE] * 4, SUCCESS]
    left = {file.name for file in published.database.parent.iterdir()}
    assert left == {"lifeyears.duckdb", "previous.duckdb", "report.html"}
    assert Sandbox(published.folder, "previous.duckdb").value(PLACES) == 1


@pytest.mark.parametrize("file", ["lifeyears.toml", "history.lock", "marts.life_tables.lock"])
def test_ctrl_c_at_any_time_exits_1_without_a_traceback(published, file):
    before = output(published)
    write_places(published, 2)
    moment = ("open", file, signal.SIGINT)
    assert "interrupted" in Run(published, fault=signal_at, arguments=moment).finish(1)
    assert output(published) == before


def test_checks_and_warnings_gate_a_run_and_show_in_the_history_and_the_report(published):
    def last_result(asset, name):
        key = dg.AssetCheckKey(dg.AssetKey(asset.split("/")), name)
        with open_history(opened(published)[0].folders) as history:
            result = history.get_latest_asset_check_evaluation_record(key).evaluation
        return result.passed, result.severity.value

    before = output(published)
    rows = own_life_tables({"BOL": 2})
    published.write("rates.csv", rows.assign(age=rows["age"].replace({85: "85-89"})))
    still = 'mart = "revisions"\nexpect = { type = "expect_table_row_count_to_equal", value = 0 }'
    published.write("lifeyears.toml", f"{TINY}[checks.still]\n{still}")
    assert "checks.still failed" in Run(published).finish(1)
    assert last_result("output/database", "still") == (False, "ERROR")
    assert last_result("sources/life_tables__own", "has_no_warnings") == (False, "WARN")
    assert 'Did you mean "still"' in Run(published, "--despite", "stil").finish(2)
    assert "last_band_not_open" in Run(published, "--despite", "still", "--strict").finish(2)
    assert output(published) == before

    printed = Run(published, "--despite", "still").finish()
    assert "Published despite checks.still" in printed
    assert printed.count("Warning: last_band_not_open (") == 1
    assert last_result("output/database", "still") == (False, "WARN")
    page = output(published)[1].decode()
    assert page.index("<main>") < page.index("last_band_not_open") < page.index("<article>")


def test_a_full_disk_a_failed_check_or_a_solver_failure_leaves_the_output(published):
    before = output(published)
    levels = {"BOL": 1.4, "PER": 1.1, "CHL": 1.0, "ARG": 1.3}
    published.write("rates.csv", own_life_tables(levels))
    printed = Run(published, fault=break_check).finish(1)
    assert "failed the check nobody_lives_long" in printed and "year=2010" in printed
    with pytest.raises(dg.Failure, match="marts/life_tables failed a check"):
        definitions(opened(published)[0]).resolve_job_def("refresh").execute_in_process(
            asset_selection=[PUBLISHED]
        )
    if not IS_WINDOWS:  # It has no limit on the size of a process's files.
        full = Run(published, fault=fill_disk_at, arguments=["output.lock"])
        assert "disk is full" in full.finish(1)

    published.write("gdp.csv", pd.DataFrame({"location": list(levels), "gdp": [1, 2, 9, 4]}))
    frontier = '[indicators.gdp]\npath = "gdp.csv"\n[frontier.main]\nlife_tables = "own"\n'
    published.write("lifeyears.toml", TINY + frontier + 'inputs = ["gdp"]')
    printed = Run(published, fault=break_solver).finish(2)
    assert "frontier.main: the solver failed" in printed
    assert output(published) == before
    Run(published).finish()
    assert published.value(PLACES) == 4


def test_a_writer_keeps_a_run_from_publishing_and_a_reader_does_not(published):
    write_places(published, 2)
    with analyst(published, read_only=False) as writer:
        printed = Run(published, fault=lose_patience).finish(1)
        assert name_of(writer) in printed and "pending.duckdb" in printed
        writer.ask("CREATE TABLE mine AS SELECT 7")
    with analyst(published, read_only=True) as reader:
        Run(published, fault=lose_patience).finish(1 if IS_WINDOWS else 0)
        assert reader.ask(PLACES) == "[(1,)]"
    if IS_WINDOWS:
        Run(published).finish()
    assert (published.value(PLACES), published.value("FROM mine")) == (2, 7)


@not_on_windows
def test_runs_from_the_command_line_and_the_page_name_the_first_and_wait_for_it(published):
    write_places(published, 2)
    pause = ("open", "output.lock", signal.SIGSTOP)
    first = Run(published, "--verbose", fault=signal_at, arguments=pause)

    def goes_on():
        with suppress(ProcessLookupError):  # It may have finished since the last look.
            os.kill(first.process.pid, signal.SIGCONT)
        return "output/" in first.printed

    try:
        wait_for(lambda: "marts/life_tables" in first.printed, "the first run")
        second = Run(published)
        third = Run(published, fault=launch_as_the_page_does, arguments=[published.folder])
        waiting = f"holds the project: PID {first.process.pid}"
        wait_for(lambda: waiting in second.printed, "the command to wait")
        wait_for(lambda: waiting in messages(published), "the page's run to wait")
        assert published.value(PLACES) == 1
    finally:
        wait_for(goes_on, "the first run to go on")
    first.finish()
    assert "nothing has changed" in second.finish()
    third.finish()
    assert statuses(published) == [SUCCESS] * 4


def test_a_damaged_history_is_begun_anew(published):
    for file in published.folder.glob(".lifeyears/history/*/*.db"):
        file.write_bytes(b"damaged" * 999)
    assert "history was damaged" in Run(published).finish()
    assert statuses(published) == [SUCCESS]
