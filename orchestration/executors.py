"""Running a job's steps in this process, in several, or on a Dask cluster."""

import json
import logging
import multiprocessing
import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext, suppress
from dataclasses import dataclass
from functools import lru_cache
from multiprocessing import forkserver
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from unittest.mock import patch

import dagster as dg

from lifeyears.assets.builder import Builder
from lifeyears.assets.engine.step import Key
from lifeyears.assets.engine.store import Store
from lifeyears.assets.graph import project_steps
from lifeyears.assets.lineage.output import run_settings
from lifeyears.assets.publishing.gates import Gate
from lifeyears.orchestration.assistant.process import Assistant
from lifeyears.orchestration.assistant.sharing import shared_with
from lifeyears.orchestration.definitions import command_line_job
from lifeyears.problems import InputError
from lifeyears.project.loading import load_project
from lifeyears.project.model import Project

_MOST_LOCAL_WORKERS = 8
_JOB_FILE = "LIFEYEARS_JOB_FILE"


@dataclass(frozen=True)
class Executor:
    name: str = "in-process"
    scheduler: str | None = None
    """The address of a Dask scheduler whose workers see the project at the same path."""
    assistant: Assistant | None = None
    """A second process, with which the in-process executor shares its work."""

    def definition(self) -> dg.ExecutorDefinition:
        if self.name != "dask":
            return (
                dg.multiprocess_executor if self.name == "multiprocess" else dg.in_process_executor
            )
        try:
            from dagster_dask import dask_executor
            from dask.sizeof import sizeof
        except ImportError:
            raise InputError(
                '`--executor dask` needs an extra. Install it: pip install "lifeyears[dask]"'
            ) from None
        # Dask cannot look inside a step's events, and each worker would log that at every step.
        sizeof.register(dg.DagsterEvent, sys.getsizeof)
        return dask_executor

    @contextmanager
    def configured(self) -> Iterator[dict[str, Any]]:
        """Dagster's settings for this executor, which hold until the block ends."""
        workers = max(2, min(os.cpu_count() or 1, _MOST_LOCAL_WORKERS))
        if self.name == "dask":
            with nullcontext(self.scheduler) if self.scheduler else _cluster(workers) as address:
                yield {"cluster": {"existing": {"address": address}}}
        else:
            yield {"max_concurrent": workers, "start_method": {_start_method(): {}}}

    def execute(
        self,
        project: Project,
        store: Store,
        keys: Sequence[Key],
        instance: dg.DagsterInstance,
        tags: dict[str, str],
        gate: Gate,
        lists_steps: bool,
    ) -> Sequence[dg.DagsterEvent]:
        """Run some steps and then publish."""
        logging_config = {"lists_steps": lists_steps, "is_remote": bool(self.scheduler and keys)}
        run_config = {"loggers": {"console": {"config": logging_config}}, **run_settings(gate)}
        if self.name == "in-process" or not keys:
            sharing = self.assistant and keys and shared_with(self.assistant, project, store, keys)
            with sharing or nullcontext(Builder(store)) as builder:
                job = command_line_job(project, builder, keys, dg.in_process_executor)
                return job.execute_in_process(
                    run_config, instance, raise_on_error=False, tags=tags
                ).all_events
        # Workers keep a job for as long as its arguments repeat, and the tags never do.
        arguments: Any = (str(project.folders.root), tuple(keys), self.name, str(tags))
        portable = dg.build_reconstructable_job(__name__, worker_job.__name__, arguments)
        with _offered_to_forks(arguments), self.configured() as config:
            run_config["execution"] = {"config": config}
            with dg.execute_job(portable, instance, run_config=run_config, tags=tags) as result:
                return result.all_events


def _start_method(*modules: str) -> str:
    """Where it can be, each worker is a fork of one process that has done the slow imports."""
    if "forkserver" in multiprocessing.get_all_start_methods():
        forkserver.set_forkserver_preload(["lifeyears.orchestration.preloaded", *modules])
        # The server must not import a file from the user's folder, such as a statistics.py. It
        # cannot start if the temporary folder's path is too long for a socket.
        with patch.dict(os.environ, PYTHONSAFEPATH="1"), suppress(OSError):
            forkserver.ensure_running()
            return "forkserver"
    return "spawn"


@contextmanager
def _cluster(workers: int) -> Iterator[str]:
    """The address of a local cluster. One that Dagster starts is never closed, and so replaces
    its workers as the command exits."""
    import dask.config
    from distributed import LocalCluster

    settings = {
        "distributed.worker.multiprocessing-method": _start_method("distributed", "dagster_dask"),
        "distributed.worker.profile.enabled": False,
    }
    with (
        dask.config.set(settings),
        LocalCluster(
            n_workers=workers,
            threads_per_worker=1,
            host="127.0.0.1",
            memory_limit=0,  # DuckDB minds its own, and Dask would kill a worker for its share.
            dashboard_address=None,
            silence_logs=logging.ERROR,
        ) as cluster,
    ):
        yield cluster.scheduler_address


def worker_job(folder: str, keys: Sequence[Key], executor: str, run: str) -> dg.JobDefinition:
    """The job as another process rebuilds it from the project's folder."""
    return _job(json.dumps([folder, keys, executor, run]))


def preload_job() -> None:
    """Build the job of the run that started this process, so that its forks find it ready."""
    if file := os.environ.get(_JOB_FILE):
        with suppress(InputError, OSError):  # Each step then meets the problem, and reports it.
            _job(Path(file).read_text(encoding="utf-8"))


@lru_cache(maxsize=1)
def _job(arguments: str) -> dg.JobDefinition:
    folder, keys, executor, _ = json.loads(arguments)
    project = load_project(Path(folder))
    builder = Builder(Store(project.folders, project_steps(project)))
    return command_line_job(project, builder, map(tuple, keys), Executor(executor).definition())


@contextmanager
def _offered_to_forks(arguments: object) -> Iterator[None]:
    """In a file, because a large project's steps would not fit in an environment variable."""
    with TemporaryDirectory() as folder:
        file = Path(folder) / "job.json"
        file.write_text(json.dumps(arguments), encoding="utf-8")
        os.environ[_JOB_FILE] = str(file)
        try:
            yield
        finally:
            del os.environ[_JOB_FILE]
