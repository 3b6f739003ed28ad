"""The same marts from several processes and from a real Dask cluster."""

import os
import sqlite3
from contextlib import closing

import dagster as dg
import psutil
import pytest
from operating import (
    IS_WINDOWS,
    KILL,
    WITH_SURVEY,
    Run,
    forks,
    free_port,
    lose_patience,
    marts,
    opened,
    output,
    wait_for,
    write_project,
)
from samples import people
from sandbox import Sandbox, lifeyears

from lifeyears.orchestration.executors import Executor
from lifeyears.orchestration.history import open_history


@pytest.fixture(scope="module")
def expected(tmp_path_factory):
    project = write_project(Sandbox(tmp_path_factory.mktemp("expected")), WITH_SURVEY)
    return marts(project.build(checks=False))


@pytest.fixture
def distributed():
    pytest.importorskip(
        "dagster_dask", reason="no Dask: install lifeyears[dask]", exc_type=ImportError
    )
    # A cluster that a test starts forks its workers from the process that has the imports.
    config = pytest.importorskip("dask").config
    with config.set({"distributed.worker.multiprocessing-method": forks().get_start_method()}):
        yield pytest.importorskip("distributed")


def test_several_processes_give_the_same_marts(project, expected, monkeypatch):
    project.write("statistics.py", "raise SystemExit('a script of the user was run')")
    monkeypatch.chdir(project.folder)
    result = lifeyears("run", write_project(project, WITH_SURVEY).folder, "--executor=multiprocess")
    assert result.returncode == 0, result.stderr
    assert marts(project) == expected


def test_a_killed_step_fails_the_run_and_the_next_run_resumes(project, expected):
    with opened(write_project(project))[1].lock("output"):
        run = Run(project, "--executor=multiprocess")
        wait_for(lambda: "output__database" in started_steps(project), "publishing to start")
        for child in psutil.Process(run.process.pid).children():
            for step in [child] if IS_WINDOWS else child.children():
                step.kill()
        assert "Nothing was published" in run.finish(1)
    assert "marts/" not in Run(project, "--verbose").finish()
    assert marts(project)["marts.life_tables"] == expected["marts.life_tables"]


def started_steps(project):
    with open_history(opened(project)[0].folders) as history:
        return [
            entry.step_key
            for record in history.get_run_records()
            for entry in history.all_logs(record.dagster_run.run_id, dg.DagsterEventType.STEP_START)
        ]


def test_a_cluster_of_two_gives_the_same_marts_though_a_worker_is_killed(
    project, expected, distributed, tmp_path_factory
):
    write_project(project, WITH_SURVEY)
    with distributed.LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        local_directory=tmp_path_factory.mktemp("dask"),
    ) as cluster:
        # While the test holds a step's lock, the worker that has taken the step stays in it.
        with opened(project)[1].lock("staging.surveys__home"), cluster.get_client() as client:

            def in_the_step():
                return [
                    worker.pid
                    for worker in cluster.workers.values()
                    if "refresh.staging__surveys__home"
                    in client.processing()[worker.worker_address]
                ]

            run = Run(project, "--verbose", "--scheduler", cluster.scheduler_address)
            [victim] = wait_for(in_the_step, "a worker to take the step")
            os.kill(victim, KILL)
        assert "models/pfle/monte_carlo__main" in run.finish()
        with closing(
            sqlite3.connect(project.folder / ".lifeyears/history/history/runs.db")
        ) as runs:
            assert runs.execute("PRAGMA journal_mode").fetchall() == [("delete",)]
        assert marts(project) == expected

        before = output(project)
        project.write("people.csv", people().assign(sex=9))
        printed = Run(project, "--scheduler", cluster.scheduler_address).finish(2)
        assert printed.count("Error: ") == 1 and "the value 9" in printed
        assert output(project) == before


def test_dask_starts_a_local_cluster_of_its_own(project, expected, distributed):
    printed = Run(write_project(project), "--executor", "dask").finish()
    assert "distributed." not in printed
    assert marts(project)["marts.life_tables"] == expected["marts.life_tables"]


def test_workers_are_spawned_where_no_server_for_forks_can_start(monkeypatch):
    def refuse():
        raise OSError("AF_UNIX path too long")

    monkeypatch.setattr("multiprocessing.forkserver.ensure_running", refuse)
    monkeypatch.setattr("multiprocessing.forkserver.set_forkserver_preload", list)
    with Executor("multiprocess").configured() as config:
        assert config["start_method"] == {"spawn": {}}


def test_dask_can_size_a_steps_events(distributed):
    from dask.sizeof import sizeof

    Executor("dask").definition()
    assert sizeof(dg.materialize([dg.asset(lambda: 1, name="one")]).all_events) > 0


def test_a_scheduler_that_does_not_answer_is_named(project, distributed):
    address = f"127.0.0.1:{free_port()}"
    run = Run(write_project(project), "--scheduler", address, fault=lose_patience)
    assert address in run.finish(1)


def test_a_scheduler_needs_the_dask_executor(project):
    address = f"127.0.0.1:{free_port()}"
    result = lifeyears("run", project.folder, "--executor=multiprocess", "--scheduler", address)
    assert result.returncode == 2 and "--executor dask" in result.stderr
