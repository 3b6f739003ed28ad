"""A step as a Dagster asset, with its checks."""

from collections.abc import Iterator

import dagster as dg

from lifeyears.assets.builder import Builder
from lifeyears.assets.engine.hashing import code_version
from lifeyears.assets.engine.step import Step
from lifeyears.assets.engine.store import Store
from lifeyears.assets.lineage import freshness
from lifeyears.assets.lineage.failures import failures_explained
from lifeyears.assets.lineage.metadata import declared, observed
from lifeyears.assets.publishing.gates import notes_of_step, warning_lines
from lifeyears.expectations import rules_for

PROJECT_LOCK = "project_lock"
_NO_WARNINGS = "has_no_warnings"


def asset_for(step: Step, builder: Builder) -> dg.AssetsDefinition:
    key, store = dg.AssetKey(step.asset_path), builder.store
    checks = [
        dg.AssetCheckSpec(rule.name, asset=key, description=rule.description, blocking=True)
        for rule in (rules_for(step.mart) if step.mart else [])
    ]
    if not step.mart:
        description = "The step left no warning that the project has not accepted."
        checks.append(dg.AssetCheckSpec(_NO_WARNINGS, asset=key, description=description))
    if is_watched := freshness.is_watched(step):
        checks.append(freshness.check_spec(key))

    @dg.asset(
        key=key,
        deps=[dg.AssetKey(store.steps[need].asset_path) for need in step.needs],
        group_name=step.stage,
        description=step.description,
        kinds={*step.kinds},
        metadata=declared(step),
        code_version=code_version(),
        check_specs=checks,
        freshness_policy=freshness.POLICY if is_watched else None,
        required_resource_keys={PROJECT_LOCK},
        # Marts come last, which gives Great Expectations time to load in another process.
        op_tags={"dagster/priority": -1} if step.mart else None,
    )
    def asset() -> Iterator[dg.MaterializeResult[None]]:
        with failures_explained(key, step.subject):
            manifest, is_new, seconds = builder.build(step.key)
        results = [
            dg.AssetCheckResult(check_name=rule, passed=not failure, description=failure)
            for rule, failure in manifest.verdicts.items()
        ]
        if not step.mart:
            results.append(_warnings(step, store))
        if is_watched:
            results.append(freshness.check(step, store))
        yield dg.MaterializeResult(
            data_version=dg.DataVersion(manifest.data_version),
            metadata={"rebuilt": is_new, "seconds": seconds, **observed(step, store, manifest)},
            check_results=results,
        )

    return asset


def _warnings(step: Step, store: Store) -> dg.AssetCheckResult:
    lines = warning_lines(notes_of_step(step, store))
    return dg.AssetCheckResult(
        check_name=_NO_WARNINGS,
        passed=not lines,
        description="\n".join(lines) or None,
        severity=dg.AssetCheckSeverity.WARN,
    )
