"""The run history stays small, and neither it nor any other file holds a secret."""

import json
from contextlib import closing

import dagster as dg
from operating import TINY, Run, opened, with_a_token, write_project
from published import serving, world_bank_records

from lifeyears.orchestration import pruning
from lifeyears.orchestration.history import open_history


def files_with(project, secret):
    files = (file for file in project.folder.rglob("*") if file.is_file())
    return [file.name for file in files if secret in file.read_bytes()]


def test_old_runs_go_with_all_their_rows_but_for_the_last_to_make_an_asset(project, monkeypatch):
    monkeypatch.setattr(pruning, "RUNS_KEPT", 3)
    loaded, _ = opened(write_project(project))

    def run(name, number):
        check = dg.AssetCheckSpec("holds", asset=name)

        @dg.asset(name=name, description=f"Number {number}.", check_specs=[check])
        def asset():
            return dg.MaterializeResult(check_results=[dg.AssetCheckResult(passed=True)])

        pruning.tidy_history(loaded, history)
        quiet = {"loggers": {"console": {"config": {"log_level": "ERROR"}}}}
        return dg.materialize([asset], quiet, history, tags={"number": str(number)}).run_id

    def rows():
        with closing(pruning._connect(loaded.folders)) as files:
            tables = ("event_logs", "asset_check_executions", "snapshots", "run_tags", "runs")
            return [files.execute(f"SELECT count(*) FROM {name}").fetchone() for name in tables]

    with open_history(loaded.folders) as history:
        runs = [run("rare", 0), *(run("often", number) for number in range(1, 5))]
        before = rows()
        runs += [run("often", number) for number in (5, 6)]
        kept = [each.dagster_run.run_id for each in history.get_run_records(ascending=True)]
    assert kept == [runs[0], *runs[-3:]]
    assert rows() == before


def test_the_addresses_in_a_history_of_release_1_are_cleared(project):
    loaded, _ = opened(write_project(project))

    @dg.asset
    def read():
        return dg.MaterializeResult(metadata={"file": "https://mirror/hunter2/table.csv"})

    @dg.asset(deps=[read])
    def failing():
        raise ValueError("Client error '404' for url 'https://me:hunter3@mirror/table.csv'")

    with open_history(loaded.folders) as history:
        run = dg.materialize([read, failing], instance=history, raise_on_error=False)
        assert files_with(project, b"hunter")
        loaded.folders.history_is_cleared.unlink()
        pruning.tidy_history(loaded, history)
        event = history.get_latest_materialization_event(read.key)
        assert event.asset_materialization.metadata["file"].value == "https://mirror/***/table.csv"
        assert "url 'https://mirror/table.csv'" in str(history.all_logs(run.run_id))
    assert not files_with(project, b"hunter")


def test_no_file_or_message_holds_a_secret_whether_a_download_fails_or_not(project):
    path = "/hunter3-token/country/all/indicator/GDP"
    with serving() as server:
        url = server.url.replace("//", "//me:hunter2@") + "/${TOKEN}"
        block = f'[indicators.gdp]\nprovider = "wdi"\ncode = "GDP"\nurl = "{url}"'
        write_project(project, TINY + block)
        envelope = {"page": 1, "pages": 1, "self": server.url + path}
        data = json.dumps([envelope, world_bank_records("GDP", {"BOL": 1}, [2010])]).encode()
        for reply, code in [(403, 2), (data, 0), (f"<html>No {path}</html>".encode(), 0)]:
            server.routes[path] = reply
            assert "hunter" not in Run(
                project, fault=with_a_token, arguments=["hunter3-token"]
            ).finish(code)
    assert files_with(project, b"hunter") == ["lifeyears.toml"]
    assert project.value("SELECT file FROM marts.sources WHERE source = 'indicators.gdp'") == (
        server.url + "/${TOKEN}/country/all/indicator/GDP?format=json"
    )
    assert "No /***/country" in project.notes()
    assert "hunter" not in project.value("SELECT project_file FROM marts.about")
