"""Running a job's steps in this process, in several, or on a Dask cluster."""

import logging
import multiprocessing
import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import dagster as dg

from lifeyears.assets.engine.step import Key
from lifeyears.assets.engine.store import Store
from lifeyears.assets.graph import project_steps
from lifeyears.assets.lineage.output import run_settings
from lifeyears.assets.publishing.gates import Gate
from lifeyears.orchestration.definitions import command_line_job
from lifeyears.problems import InputError
from lifeyears.project.loading import load_project
from lifeyears.project.model import Project

_MOST_LOCAL_WORKERS = 8


@dataclass(frozen=True)
class Executor:
    name: str = "in-process"
    scheduler: str | None = None
    """The address of a Dask scheduler whose workers see the project at the same path."""

    def definition(self) -> dg.ExecutorDefinition:
        if self.name != "dask":
            return (
                dg.multiprocess_executor if self.name == "multiprocess" else dg.in_process_executor
            )
        try:
            from dagster_dask import dask_executor
        except ImportError:
            raise InputError(
                '`--executor dask` needs an extra. Install it: pip install "lifeyears[dask]"'
            ) from None
        return dask_executor

    def config(self) -> dict[str, Any]:
        workers = max(2, min(os.cpu_count() or 1, _MOST_LOCAL_WORKERS))
        if self.scheduler:
            return {"cluster": {"existing": {"address": self.scheduler}}}
        if self.name == "dask":
            # DuckDB minds its own memory, and Dask would kill a worker for using its share.
            local = {"n_workers": workers, "host": "127.0.0.1", "memory_limit": 0}
            quiet = {"dashboard_address": None, "silence_logs": logging.ERROR}
            return {"cluster": {"local": local | quiet}}
        if "forkserver" not in multiprocessing.get_all_start_methods():
            return {"max_concurrent": workers}
        preloaded = {"preload_modules": ["lifeyears.orchestration.preloaded"]}
        return {"max_concurrent": workers, "start_method": {"forkserver": preloaded}}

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
            job = command_line_job(project, store, keys, dg.in_process_executor)
            return job.execute_in_process(
                run_config, instance, raise_on_error=False, tags=tags
            ).all_events
        # Workers keep a job for as long as its arguments repeat, and the tags never do.
        arguments: Any = (str(project.folders.root), tuple(keys), self.name, str(tags))
        portable = dg.build_reconstructable_job(__name__, worker_job.__name__, arguments)
        run_config["execution"] = {"config": self.config()}
        with dg.execute_job(portable, instance, run_config=run_config, tags=tags) as result:
            return result.all_events


def worker_job(folder: str, keys: Sequence[Key], executor: str, _run: str) -> dg.JobDefinition:
    """The job as another process rebuilds it from the project's folder."""
    project = load_project(Path(folder))
    store = Store(project.folders, project_steps(project))
    keys = [(group, name) for group, name in keys]
    return command_line_job(project, store, keys, Executor(executor).definition())
