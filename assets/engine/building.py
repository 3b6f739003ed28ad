"""Building a step, which happens only when something that it rests on has changed."""

import shutil
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, nullcontext, suppress
from itertools import chain

import pandas as pd
import pyarrow.parquet as pq

from lifeyears.assets.engine.hashing import checksum, stamps
from lifeyears.assets.engine.step import Key, Step
from lifeyears.assets.engine.store import Manifest, Store
from lifeyears.assets.engine.writing import write_pieces
from lifeyears.contracts.provenance import SOURCES, STAGED_NOTES
from lifeyears.expectations.validation import validate
from lifeyears.memory_database import memory_database, on_every_core
from lifeyears.models.rows import Piece
from lifeyears.models.work import Keeper, Work
from lifeyears.notes import Note
from lifeyears.problems import StepError, listed
from lifeyears.project.file_names import find_files
from lifeyears.quoting import parquet
from lifeyears.readers.tables.origin import Origin

# A Dask worker may have several threads, which Pyomo and Great Expectations do not bear.
_ONE_AT_A_TIME = threading.Lock()
_ATTEMPTS = 3
_ROWS_FOR_ONE_CORE = 20_000


class NotReadyError(RuntimeError):
    """An earlier step has not left checked tables to build on."""


class InputChangedError(RuntimeError):
    """A file changed while its step read it, so the step's tables follow from no known bytes."""


def bring_up_to_date(step: Step, store: Store) -> tuple[Manifest, bool]:
    """The step's manifest, and whether the step had to be built for it."""
    with _ONE_AT_A_TIME, store.lock(".".join(step.folder)):
        require(step.needs, store)
        if not step.is_volatile and (manifest := store.current(step)):
            return manifest, False
        for _ in range(_ATTEMPTS - 1):
            with suppress(InputChangedError):
                return build(step, store), True
        return build(step, store), True


def require(keys: Iterable[Key], store: Store) -> None:
    """Dagster gates a step only within one run, and any asset may be materialized alone."""
    for key in keys:
        step = store.steps[key]
        manifest = store.intact(step)
        if manifest is None or not manifest.has_passed:
            state = "failed a check" if manifest else "is not up to date"
            raise NotReadyError(f"{'/'.join(step.asset_path)} {state}. Materialize all the assets.")


def build(step: Step, store: Store, keep_draws: Keeper | None = None) -> Manifest:
    store.clear(step)
    try:
        with _inputs_standing_still(step, store):
            manifest = _build(step, store, keep_draws)
    except BaseException as error:
        # Scratch files may hold microdata, or be what filled the disk.
        shutil.rmtree(store.folder(step), ignore_errors=True)
        if isinstance(error, StepError):
            raise StepError(f"the step {'/'.join(step.asset_path)} {error}.") from error
        raise
    store.record(step, manifest)
    return manifest


@contextmanager
def _inputs_standing_still(step: Step, store: Store) -> Iterator[None]:
    """Checksums alone would miss an edit that is undone before the step ends."""
    before = stamps(step.paths)

    def refuse_changes() -> None:
        if changed := {store.folders.relative(file) for file, *_ in before ^ stamps(step.paths)}:
            raise InputChangedError(
                f"{step.subject}: {listed(sorted(changed))} changed while being read. Run again "
                "when nothing is writing there."
            )

    try:
        yield
    except Exception:  # A file that is half written may cause any error.
        refuse_changes()
        raise
    refuse_changes()


def _build(step: Step, store: Store, keep_draws: Keeper | None) -> Manifest:
    recipe, inputs, folder = store.recipe(step), store.input_hashes(step), store.folder(step)
    # One thread adds numbers up in one order, so that the same seed gives the same bits.
    with memory_database(folder / "spill", threads=1) as connection:
        work = Work(store.parts(step), connection, find_files(list(step.paths)), folder, keep_draws)
        counts, verdicts = {}, []
        if step.call:
            files = {table: store.file(step, table) for table in step.tables}
            pieces = chain(step.call(work), () if step.mart else _records(step, store, work))
            counts = write_pieces(pieces, files, {step.name_column: step.key[1]})
        if step.mart:
            parts = store.files(step, step.mart)
            counts[step.mart.name] = count = sum(pq.read_metadata(it).num_rows for it in parts)
            with on_every_core(connection) if count > _ROWS_FOR_ONE_CORE else nullcontext():
                verdicts = validate(step.mart, connection.sql(f"FROM {parquet(parts)}"))
    if empty := [it.name for it in step.makes if step.promises_rows(it) and not counts[it.name]]:
        raise StepError(f"made no rows of {listed(empty)}, which must have some")
    failures = {verdict.rule: verdict.failure for verdict in verdicts}
    return Manifest(recipe, inputs, store.output_hashes(step), counts, work.sql_run, failures)


def _records(step: Step, store: Store, work: Work) -> Iterator[Piece]:
    """The notes that the call has left by its end, and the files that it read."""
    notes = pd.DataFrame(list(work.notes.taken), columns=Note._fields)
    is_warning = notes["is_warning"].astype(bool) & ~notes["kind"].isin(step.accepted)
    yield STAGED_NOTES, notes.assign(subject=step.subject, is_warning=is_warning)
    if work.origins:
        read = pd.DataFrame(work.origins, columns=Origin._fields).drop_duplicates("file")
        names = read.pop("address").fillna(read["file"].map(store.folders.relative))
        yield (
            SOURCES,
            read.assign(source=step.subject, sha256=read["file"].map(checksum), file=names),
        )
