"""Building a step, which happens only when something that it rests on has changed."""

import shutil
import threading
from collections.abc import Iterable

from lifeyears.assets.engine.memory_database import memory_database, on_every_core
from lifeyears.assets.engine.step import Key, Step
from lifeyears.assets.engine.store import Manifest, Store
from lifeyears.assets.engine.writing import Work
from lifeyears.expectations.validation import validate
from lifeyears.quoting import parquet

# A Dask worker may have several threads, which Pyomo and Great Expectations do not bear.
_ONE_AT_A_TIME = threading.Lock()


class NotReadyError(RuntimeError):
    """An earlier step has not left checked tables to build on."""


def bring_up_to_date(step: Step, store: Store) -> tuple[Manifest, bool]:
    """The step's manifest, and whether the step had to be built for it."""
    with _ONE_AT_A_TIME, store.lock(".".join(step.asset_path)):
        require(step.needs, store)
        if not step.is_volatile and (manifest := store.current(step)):
            return manifest, False
        return build(step, store), True


def require(keys: Iterable[Key], store: Store) -> None:
    """Dagster gates a step only within one run, and any asset may be materialized alone."""
    for key in keys:
        step = store.steps[key]
        manifest = store.intact(step)
        if manifest is None or not manifest.has_passed:
            state = "failed a check" if manifest else "is not up to date"
            raise NotReadyError(f"{'/'.join(step.asset_path)} {state}. Materialize all the assets.")


def build(step: Step, store: Store) -> Manifest:
    store.clear(step)
    try:
        manifest = _build(step, store)
    except BaseException:
        # Scratch files may hold microdata, or be what filled the disk.
        shutil.rmtree(store.folder(step), ignore_errors=True)
        raise
    store.record(step, manifest)
    return manifest


def _build(step: Step, store: Store) -> Manifest:
    recipe, inputs = store.recipe(step), store.input_hashes(step)
    with memory_database(spill=store.folder(step) / "spill") as connection:
        work = Work(step, store, connection)
        step.build(work)
        verdicts = []
        if step.mart:
            rows = connection.sql(f"FROM {parquet([store.file(step, step.mart)])}")
            with on_every_core(connection):
                verdicts = validate(step.mart, rows)
        else:
            work.write_notes()
    return Manifest(
        recipe,
        inputs,
        store.output_hashes(step),
        work.row_counts,
        work.sql_run,
        {verdict.rule: verdict.failure for verdict in verdicts},
    )
