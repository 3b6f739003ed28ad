"""The last asset: checked marts become a new database, which is renamed over the old one."""

import os
from pathlib import Path

import dagster as dg

from lifeyears.assets.database import write_database
from lifeyears.assets.store import Store
from lifeyears.project.model import Project

PUBLISHED = dg.AssetKey(["output", "database"])


def publishing_asset(project: Project, store: Store) -> dg.AssetsDefinition:
    @dg.asset(
        key=PUBLISHED,
        deps=[dg.AssetKey(step.asset_path) for step in store.steps.values() if step.mart],
        group_name="output",
        description="The one DuckDB file that analysts query. It holds only checked marts.",
        kinds={"duckdb"},
    )
    def database() -> dg.MaterializeResult[None]:
        publish(project, store)
        return dg.MaterializeResult(
            metadata={"path": dg.MetadataValue.path(project.folders.database)}
        )

    return database


def publish(project: Project, store: Store) -> None:
    _refuse_unchecked(store)
    project.folders.output.mkdir(exist_ok=True)
    draft = project.folders.output / ".draft.duckdb"
    for leftover in (draft, Path(f"{draft}.wal")):
        leftover.unlink(missing_ok=True)
    write_database(draft, project, store)
    with draft.open("rb+") as written:
        os.fsync(written.fileno())
    draft.replace(project.folders.database)


def _refuse_unchecked(store: Store) -> None:
    """A blocking check gates only its own run, and this asset may be materialized alone."""
    for step in store.steps.values():
        manifest = store.intact(step)
        if manifest is None or any(manifest.verdicts.values()):
            state = "failed a check" if manifest else "is not up to date, so it is unchecked"
            raise dg.Failure(f"Nothing was published: {'/'.join(step.key)} {state}.")
