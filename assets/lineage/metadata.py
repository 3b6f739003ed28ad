"""What the lineage page shows of a step: its schema, SQL, row counts, origins and first rows."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import dagster as dg
import pyarrow.parquet as pq

from lifeyears.assets.engine.step import Step
from lifeyears.assets.engine.store import Manifest, Store
from lifeyears.contracts.provenance import SOURCES
from lifeyears.contracts.table import Contract
from lifeyears.sql import sql_text

_PREVIEW_ROWS = 5
_MOST_ORIGINS = 200
# Publishers' tables and marts are aggregates. The stages between may hold sampling units.
_STAGES_PREVIEWED = ("sources", "marts")


def declared(step: Step) -> dict[str, Any]:
    """What is known before the step has run."""
    metadata: dict[str, Any] = {"dagster/column_schema": _schema(step.tables[0])}
    if step.subject:
        metadata["block"] = f"[{step.subject}]"
    if step.mart:
        metadata["dagster/table_name"] = step.mart.name
    if step.mart and step.call:
        metadata["sql"] = _sql([f"marts/{step.mart.table}"])
    return metadata


def observed(step: Step, store: Store, manifest: Manifest) -> dict[str, Any]:
    main = step.tables[0]
    metadata: dict[str, Any] = {"dagster/row_count": manifest.row_counts[main.name]}
    if manifest.sql:
        metadata["sql"] = _sql(manifest.sql)
    if SOURCES in step.tables and not step.mart:
        metadata["origin"] = _first_rows(store.file(step, SOURCES), _MOST_ORIGINS)
    if step.stage in _STAGES_PREVIEWED:
        scalars = [column.name for column in main.columns if not column.type.endswith("[]")]
        metadata["preview"] = _first_rows(store.files(step, main)[0], _PREVIEW_ROWS, scalars)
    return metadata


def _schema(table: Contract) -> dg.TableSchema:
    return dg.TableSchema(
        [
            dg.TableColumn(
                column.name,
                column.type,
                column.comment,
                dg.TableColumnConstraints(nullable=column.nullable),
            )
            for column in table.columns
        ]
    )


def _sql(names: Sequence[str]) -> dg.MetadataValue[Any]:
    blocks = (f"```sql\n{sql_text(name)}```" for name in dict.fromkeys(names))
    return dg.MetadataValue.md("\n\n".join(blocks))


def _first_rows(file: Path, count: int, columns: list[str] | None = None) -> dg.MetadataValue[Any]:
    """A table, not Markdown, so that users' labels stay text."""
    with pq.ParquetFile(file) as parquet:
        batch = next(parquet.iter_batches(count, columns=columns), None)
        names = columns or parquet.schema_arrow.names
    records = [
        dg.TableRecord({name: _shown(value) for name, value in row.items()})
        for row in (batch.to_pylist() if batch else [])
    ]
    return dg.MetadataValue.table(records, dg.TableSchema([dg.TableColumn(name) for name in names]))


def _shown(value: object) -> str:
    return "" if value is None else f"{value:.6g}" if isinstance(value, float) else str(value)
