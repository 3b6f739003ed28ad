"""The last asset, which publishes."""

import dagster as dg

from lifeyears.assets.engine.store import Store
from lifeyears.assets.lineage.failures import failures_explained
from lifeyears.assets.lineage.step_assets import PROJECT_LOCK
from lifeyears.assets.publishing.replacing import publish
from lifeyears.project.model import Project

PUBLISHED = dg.AssetKey(["output", "database"])


def publishing_asset(project: Project, store: Store) -> dg.AssetsDefinition:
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
        required_resource_keys={PROJECT_LOCK},
    )
    def database() -> dg.MaterializeResult[None]:
        with failures_explained(PUBLISHED):
            publication = publish(project, store)
        metadata: dict[str, object] = {
            "rebuilt": publication.is_new,
            "path": dg.MetadataValue.path(project.folders.database),
            "report": dg.MetadataValue.path(project.folders.report),
        }
        if publication.warning:
            metadata["warning"] = publication.warning
        return dg.MaterializeResult(metadata=metadata)  # type: ignore[arg-type]

    return database
