"""The schedule and the sensor, which start runs while the daemon is up."""

import json
from dataclasses import asdict, dataclass, replace
from time import time

import dagster as dg

from lifeyears.assets.engine.hashing import digest, stamps
from lifeyears.assets.engine.store import Store
from lifeyears.assets.publishing.replacing import is_published
from lifeyears.project.folders import PROJECT_FILE
from lifeyears.project.loading import has_been_edited
from lifeyears.project.model import Project

JOB = "refresh"
QUIET_SECONDS = 10


def refresh_schedule(cron: str) -> dg.ScheduleDefinition:
    return dg.ScheduleDefinition(
        name="scheduled_refresh",
        description=f"Refreshes the project as `refresh` in {PROJECT_FILE} says.",
        job_name=JOB,
        cron_schedule=cron,
        execution_timezone="UTC",
        default_status=dg.DefaultScheduleStatus.RUNNING,
    )


@dataclass(frozen=True)
class _Sighting:
    """The sensor's cursor: how the inputs looked, since when, and whether that was dealt with."""

    state: str = ""
    since: float = 0
    is_handled: bool = False


def input_sensor(project: Project, store: Store) -> dg.SensorDefinition:
    @dg.sensor(
        job_name=JOB, minimum_interval_seconds=5, default_status=dg.DefaultSensorStatus.RUNNING
    )
    def changed_inputs(context: dg.SensorEvaluationContext) -> dg.RunRequest | dg.SkipReason:
        """Refreshes the project once a new or changed input file has stopped growing."""
        if has_been_edited(project):
            return dg.SkipReason(f"{PROJECT_FILE} has changed, and its definitions must reload.")
        seen, state = _Sighting(**json.loads(context.cursor or "{}")), _state_of(project, store)
        if seen.state != state:
            seen = _Sighting(state, time())
            context.update_cursor(json.dumps(asdict(seen)))
        if seen.is_handled:
            return dg.SkipReason("No input has changed.")
        if time() - seen.since < QUIET_SECONDS:
            return dg.SkipReason("Waiting until the inputs have stopped changing.")
        is_current = is_published(project, store)
        # Once for each state of the inputs, so that a bad file does not start run after run.
        context.update_cursor(json.dumps(asdict(replace(seen, is_handled=True))))
        return dg.SkipReason("The output is up to date.") if is_current else dg.RunRequest()

    return changed_inputs


def _state_of(project: Project, store: Store) -> str:
    paths = {path for step in store.steps.values() for path in step.paths}
    return digest([project.text, sorted(stamps(paths))])
