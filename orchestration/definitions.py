"""A project's assets, job, schedule and sensor, as Dagster's definitions."""

from collections.abc import Iterable, Iterator

import dagster as dg

from lifeyears.assets.builder import Builder
from lifeyears.assets.engine.step import Key
from lifeyears.assets.engine.store import Store
from lifeyears.assets.graph import project_steps
from lifeyears.assets.lineage.output import publishing_asset
from lifeyears.assets.lineage.step_assets import PROJECT_LOCK, asset_for
from lifeyears.orchestration.automation import JOB, input_sensor, refresh_schedule
from lifeyears.orchestration.history_connections import lasting_connections
from lifeyears.orchestration.locking import project_lock
from lifeyears.orchestration.progress import progress_logger
from lifeyears.project.model import Project

_DESCRIPTION = "Brings the published output up to date."


def definitions(project: Project) -> dg.Definitions:
    """All that the page and the daemon serve."""
    store = Store(project.folders, project_steps(project))
    return dg.Definitions(
        assets=_assets(project, Builder(store), store.steps),
        jobs=[dg.define_asset_job(JOB, description=_DESCRIPTION)],
        schedules=[refresh_schedule(project.refresh)] if project.refresh else [],
        sensors=[input_sensor(project, store)],
        resources={PROJECT_LOCK: project_lock(project)},
        # A process for each step would pay for importing Great Expectations again and again.
        executor=dg.in_process_executor,
    )


def command_line_job(
    project: Project, builder: Builder, keys: Iterable[Key], executor: dg.ExecutorDefinition
) -> dg.JobDefinition:
    """The job of some steps and of publishing, for a caller that holds the project already."""
    return dg.Definitions(
        assets=_assets(project, builder, keys),
        jobs=[dg.define_asset_job(JOB, description=_DESCRIPTION)],
        resources={PROJECT_LOCK: _held_already},
        executor=executor,
        loggers={"console": progress_logger},
    ).resolve_job_def(JOB)


@dg.resource
def _held_already(context: dg.InitResourceContext) -> Iterator[None]:
    """Every process that runs a step passes through here, so its events are made cheap here."""
    assert context.instance
    with lasting_connections(context.instance):
        yield


def _assets(project: Project, builder: Builder, keys: Iterable[Key]) -> list[dg.AssetsDefinition]:
    steps = (asset_for(builder.store.steps[key], builder) for key in keys)
    return [*steps, publishing_asset(project, builder)]
