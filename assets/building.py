"""A step as a Dagster asset, which is rebuilt only when something that it rests on has changed."""

from collections.abc import Iterator
from contextlib import contextmanager

import dagster as dg
import duckdb

from lifeyears.assets.step import Step
from lifeyears.assets.store import Manifest, Store, code_version
from lifeyears.assets.work import Work
from lifeyears.expectations import rules_for
from lifeyears.expectations.validation import validate
from lifeyears.problems import InputError
from lifeyears.quoting import parquet


def asset_for(step: Step, store: Store) -> dg.AssetsDefinition:
    key = dg.AssetKey(step.asset_path)
    rules = rules_for(step.mart) if step.mart else []

    @dg.asset(
        key=key,
        deps=[dg.AssetKey(store.steps[need].asset_path) for need in step.needs],
        group_name=step.stage,
        description=step.description,
        kinds={*step.kinds},
        code_version=code_version(),
        check_specs=[
            dg.AssetCheckSpec(rule.name, asset=key, description=rule.description, blocking=True)
            for rule in rules
        ],
    )
    def asset() -> Iterator[dg.MaterializeResult[None]]:
        with problems_as_failure(step.subject):
            current = current_manifest(step, store)
            manifest = current or build(step, store)
        yield dg.MaterializeResult(
            data_version=dg.DataVersion(manifest.data_version),
            metadata={
                "dagster/row_count": manifest.row_counts[step.makes[0].name],
                "rebuilt": current is None,
            },
            check_results=[
                dg.AssetCheckResult(check_name=rule, passed=not failure, description=failure)
                for rule, failure in manifest.verdicts.items()
            ],
        )

    return asset


def current_manifest(step: Step, store: Store) -> Manifest | None:
    manifest = None if step.is_volatile else store.intact(step)
    return manifest if manifest and manifest.inputs == store.input_hashes(step) else None


def build(step: Step, store: Store) -> Manifest:
    recipe, inputs = store.recipe(step), store.input_hashes(step)
    store.clear(step)
    # One thread adds numbers up in one order, so that the same seed gives the same bits.
    config = {"threads": "1", "temp_directory": str(store.folder(step) / "spill")}
    with duckdb.connect(config={**config}) as connection:
        connection.execute("SET enable_progress_bar = false")
        work = Work(step, store, connection)
        step.build(work)
        verdicts = []
        if step.mart:
            rows = connection.sql(f"FROM {parquet([store.file(step, step.mart)])}")
            verdicts = validate(step.mart, rows)
        else:
            work.write_notes()
    manifest = Manifest(
        recipe,
        inputs,
        store.output_hashes(step),
        work.row_counts,
        work.sql_run,
        {verdict.rule: verdict.failure for verdict in verdicts},
    )
    store.record(step, manifest)
    return manifest


@contextmanager
def problems_as_failure(subject: str) -> Iterator[None]:
    """Carry bad input through Dagster as a failure that lists its problems."""
    try:
        yield
    except InputError as error:
        problems = [f"{subject}: {each}" if subject else each for each in error.problems]
        raise dg.Failure("\n".join(problems), {"problems": problems}, allow_retries=False) from None
