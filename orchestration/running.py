"""One run of a project through Dagster, and what its failures mean for the user."""

from collections.abc import Sequence

import dagster as dg

from lifeyears.orchestration.definitions import JOB, definitions
from lifeyears.problems import InputError
from lifeyears.project.model import Project


class RunError(RuntimeError):
    """A run failed for a reason other than bad input."""


def run_project(project: Project) -> None:
    job = definitions(project).resolve_job_def(JOB)
    with dg.DagsterInstance.ephemeral(settings={"telemetry": {"enabled": False}}) as instance:
        result = job.execute_in_process(instance=instance, raise_on_error=False)
    if not result.success:
        raise _explained(result.all_events)


def _explained(events: Sequence[dg.DagsterEvent]) -> Exception:
    problems: list[str] = []
    faults: list[str] = []
    failed_checks = set()
    for event in events:
        if event.event_type == dg.DagsterEventType.ASSET_CHECK_EVALUATION:
            check = event.asset_check_evaluation_data
            if not check.passed and check.blocking:
                failed_checks.add(event.step_key)
                faults.append(
                    f"{'.'.join(check.asset_key.path)} failed the check {check.check_name}: "
                    f"{check.description}."
                )
        elif event.is_step_failure and event.step_key not in failed_checks:
            failure, error = (
                event.step_failure_data.user_failure_data,
                event.step_failure_data.error,
            )
            if failure and "problems" in failure.metadata:
                problems += failure.metadata["problems"].value  # type: ignore[arg-type]
            elif error:
                faults.append(f"{event.step_key} failed: {(error.cause or error).to_string()}")
    return InputError(*problems, *faults) if problems else RunError("\n".join(faults))
