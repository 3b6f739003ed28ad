"""A project's assets and jobs, as Dagster's definitions."""

import dagster as dg

from lifeyears.assets.building import asset_for
from lifeyears.assets.graph import project_steps
from lifeyears.assets.publishing import publishing_asset
from lifeyears.assets.store import Store
from lifeyears.orchestration.progress import progress_logger
from lifeyears.project.model import Project

JOB = "refresh"


def definitions(project: Project) -> dg.Definitions:
    store = Store(project.folders, project_steps(project))
    return dg.Definitions(
        assets=[
            *(asset_for(step, store) for step in store.steps.values()),
            publishing_asset(project, store),
        ],
        jobs=[
            dg.define_asset_job(
                JOB,
                description="Brings the published output up to date.",
                config={"loggers": {"console": {}}},
            )
        ],
        # A process for each step would pay for importing Great Expectations again and again.
        executor=dg.in_process_executor,
        loggers={"console": progress_logger},
    )
