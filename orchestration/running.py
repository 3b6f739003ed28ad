"""One run of a project through Dagster, and what its failures mean for the user."""

import sys
from collections.abc import Sequence
from contextlib import nullcontext

import dagster as dg

from lifeyears.assets.engine.store import Store
from lifeyears.assets.graph import project_steps
from lifeyears.assets.lineage import freshness
from lifeyears.assets.lineage.failures import BAD_INPUT, NOT_READY, cause_of
from lifeyears.assets.lineage.output import PUBLISHED
from lifeyears.assets.publishing.gates import Gate
from lifeyears.assets.publishing.replacing import forget_results
from lifeyears.expectations.project_checks import vet_checks
from lifeyears.orchestration.executors import Executor
from lifeyears.orchestration.history import choose_journal, open_history
from lifeyears.orchestration.history_connections import lasting_connections
from lifeyears.orchestration.locking import HOLDER_TAG, holding
from lifeyears.orchestration.progress import bar_of_steps
from lifeyears.orchestration.pruning import tidy_history
from lifeyears.problems import InputError, counted, suggestion
from lifeyears.project.loading import has_been_edited, load_project
from lifeyears.project.model import Project


class RunError(RuntimeError):
    """A run failed for a reason other than bad input."""


def run_project(
    project: Project,
    executor: Executor,
    *,
    force: bool = False,
    strict: bool = False,
    despite: Sequence[str] = (),
    verbose: bool = False,
) -> bool:
    """Bring the output up to date, and say whether anything had to be published."""
    executor.definition()  # A missing extra is refused before the run starts.
    vet_checks(project)
    despite = [name if name in project.checks else name.removeprefix("checks.") for name in despite]
    if unknown := [name for name in despite if name not in project.checks]:
        raise InputError(
            f'--despite names "{unknown[0]}", which is none of the project\'s [checks]. '
            f"{suggestion(unknown[0], project.checks)}"
        )
    try:
        store, events = _execute(project, executor, force, Gate(strict, despite), verbose)
    except InputError:
        raise
    except Exception as error:
        raise RunError(f"The run failed: {cause_of(error)}") from error
    if not any(event.is_job_success for event in events):
        raise _explained(events)
    *_, published = (
        event.step_materialization_data.materialization.metadata
        for event in events
        if event.is_step_materialization and event.asset_key == PUBLISHED
    )
    sources = filter(freshness.is_watched, store.steps.values())
    notices = [freshness.staleness(step, store) for step in sources]
    if "notices" in published:
        notices += str(published["notices"].value).splitlines()
    for notice in filter(None, notices):
        _say(f"Notice: {notice}")
    return bool(published["rebuilt"].value)


def _execute(
    project: Project, executor: Executor, force: bool, gate: Gate, verbose: bool
) -> tuple[Store, Sequence[dg.DagsterEvent]]:
    folders = project.folders
    with open_history(folders) as instance, holding(folders, instance, _say) as holder:
        if has_been_edited(project):
            project = load_project(folders.root)
        if force:
            forget_results(folders)
        tidy_history(project, instance)
        store, tags = Store(folders, project_steps(project)), {HOLDER_TAG: holder}
        outdated = store.outdated()
        if unchanged := len(store.steps) - len(outdated):
            _say(f"  {counted(unchanged, 'step')} of {len(store.steps):,} up to date")
        choose_journal(folders, is_shared=executor.scheduler is not None)
        bar = nullcontext() if verbose else bar_of_steps(instance, tags, len(outdated) + 1)
        with lasting_connections(instance), bar:
            return store, executor.execute(project, store, outdated, instance, tags, gate, verbose)


def _say(sentence: str) -> None:
    print(sentence, file=sys.stderr, flush=True)


def _explained(events: Sequence[dg.DagsterEvent]) -> Exception:
    problems: list[str] = []
    faults: list[str] = []
    consequences: list[str] = []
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
            failure = event.step_failure_data.user_failure_data
            if failure is None and "ExecutionInterrupted" in _cause(event):
                faults.append("The run was interrupted. The next one resumes it.")
            elif failure is None:
                faults.append(f"{event.step_key} failed: {_cause(event)}")
            elif BAD_INPUT in failure.metadata:
                problems += failure.metadata[BAD_INPUT].value  # type: ignore[arg-type]
            else:
                kind = consequences if NOT_READY in failure.metadata else faults
                kind.append(str(failure.description))
        elif event.is_job_failure or event.event_type == dg.DagsterEventType.RUN_CANCELED:
            consequences.append(f"The run stopped: {_cause(event)}")
    if problems:
        return InputError(*dict.fromkeys([*problems, *faults]))
    return RunError("\n".join(dict.fromkeys(faults or consequences[:1])))


def _cause(event: dg.DagsterEvent) -> str:
    error = getattr(event.event_specific_data, "error", None)
    # The first error that is not Dagster's wrapping. Those beneath it say less.
    while error and error.cause and str(error.cls_name).startswith("Dagster"):
        error = error.cause
    return str(error.message if error else event.message).strip().partition("\n")[0]
