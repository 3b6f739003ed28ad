"""Runs as real processes, and what goes wrong in them."""

import os
import shutil
import signal
from contextlib import suppress

import dagster as dg
import pandas as pd
import pytest
from operating import (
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
    printed = Run(published).finish()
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
        Run(published, fault=signal_at, arguments=moment).finish(-signal.SIGKILL)
        assert output(published) == before
    last_moment = ("os.rename", "output/report.html")
    Run(published, fault=signal_at, arguments=last_moment).finish(-signal.SIGKILL)
    assert (published.value(PLACES), output(published)[1]) == (2, before[1])

    assert "Waiting" not in Run(published).finish()
    assert output(published)[1] != before[1]
    assert statuses(published) == [SUCCESS, *[FAILURE] * 4, SUCCESS]
    left = {file.name for file in published.database.parent.iterdir()}
    assert left == {"lifeyears.duckdb", "previous.duckdb", "report.html"}
    published.database = published.database.with_name("previous.duckdb")
    assert published.value(PLACES) == 1


def test_ctrl_c_stops_a_run_without_a_traceback(published):
    before = output(published)
    write_places(published, 2)
    moment = ("open", "marts.life_tables.lock", signal.SIGINT)
    assert "interrupted" in Run(published, fault=signal_at, arguments=moment).finish(1)
    assert output(published) == before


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
    assert "disk is full" in Run(published, fault=fill_disk_at, arguments=["output.lock"]).finish(1)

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
        assert f"PID {writer.pid}" in printed and "pending.duckdb" in printed
        writer.ask("CREATE TABLE mine AS SELECT 7")
    with analyst(published, read_only=True) as reader:
        Run(published).finish()
        assert reader.ask(PLACES) == "[(1,)]"
    assert (published.value(PLACES), published.value("FROM mine")) == (2, 7)


def test_runs_from_the_command_line_and_the_page_name_the_first_and_wait_for_it(published):
    write_places(published, 2)
    first = Run(published, fault=signal_at, arguments=("open", "output.lock", signal.SIGSTOP))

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
