"""The last asset, which runs the project's own checks and publishes."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import dagster as dg

from lifeyears.assets.builder import Builder
from lifeyears.assets.engine.step import safe_name
from lifeyears.assets.lineage.failures import failures_explained
from lifeyears.assets.lineage.step_assets import PROJECT_LOCK
from lifeyears.assets.publishing.gates import CheckError, Gate
from lifeyears.assets.publishing.replacing import publish
from lifeyears.expectations.project_checks import Outcome
from lifeyears.project.model import Project

PUBLISHED = dg.AssetKey(["output", "database"])

_SETTINGS = {
    "strict": dg.Field(
        bool, default_value=False, description="Publish nothing while a warning stands."
    ),
    "despite": dg.Field(
        [str], default_value=[], description="The project's checks that may fail in this run."
    ),
}


def run_settings(gate: Gate) -> dict[str, Any]:
    """The part of a run's configuration that tells this asset of a gate."""
    settings = {"strict": gate.is_strict, "despite": list(gate.despite)}
    return {"ops": {PUBLISHED.to_python_identifier(): {"config": settings}}}


def publishing_asset(project: Project, builder: Builder) -> dg.AssetsDefinition:
    store = builder.store
    needed = {key for step in store.steps.values() for key in step.needs}

    @dg.asset(
        key=PUBLISHED,
        deps=[
            dg.AssetKey(step.asset_path)
            for step in store.steps.values()
            if step.mart or step.key not in needed
        ],
        group_name="output",
        description="The DuckDB file that analysts query, and its report. It holds only "
        "checked marts.",
        kinds={"duckdb", "html"},
        check_specs=[
            dg.AssetCheckSpec(
                safe_name(name), asset=PUBLISHED, description=f"{check.mart}: {check.description}"
            )
            for name, check in project.checks.items()
        ],
        config_schema=_SETTINGS,
        required_resource_keys={PROJECT_LOCK},
    )
    def database(
        context: dg.AssetExecutionContext,
    ) -> Iterator[dg.MaterializeResult[None] | dg.AssetCheckResult]:
        settings = context.op_execution_context.op_config
        gate = Gate(settings["strict"], settings["despite"])
        with failures_explained(PUBLISHED):
            try:
                publication = publish(project, store, gate, builder.write_report)
            except CheckError as error:
                yield from _results(project, error.outcomes, gate.despite)
                raise
        metadata: dict[str, Any] = {
            "rebuilt": publication.is_new,
            "path": dg.MetadataValue.path(project.folders.database),
            "report": dg.MetadataValue.path(project.folders.report),
        }
        if publication.notices:
            metadata["notices"] = "\n".join(publication.notices)
        results = _results(project, publication.outcomes, list(project.checks))
        yield dg.MaterializeResult(metadata=metadata, check_results=results)

    return database


def _results(
    project: Project, outcomes: Mapping[str, Outcome], waived: Sequence[str]
) -> list[dg.AssetCheckResult]:
    return [
        dg.AssetCheckResult(
            check_name=safe_name(name),
            passed=not outcome.failure,
            description=outcome.failure,
            severity=dg.AssetCheckSeverity.ERROR
            if project.checks[name].severity == "error" and name not in waived
            else dg.AssetCheckSeverity.WARN,
        )
        for name, outcome in outcomes.items()
    ]
