"""A warning about a source that has not been renewed for longer than publishers take."""

from datetime import UTC, datetime, timedelta

import dagster as dg
import pyarrow.parquet as pq

from lifeyears.assets.engine.step import Step
from lifeyears.assets.engine.store import Store
from lifeyears.contracts.provenance import SOURCES

# A yearly release, and a month's grace.
_FRESH_FOR = timedelta(days=400)
_CHECK = "source_is_fresh"

# The daemon applies the policy between runs; the check looks at the files whenever a run does.
POLICY = dg.FreshnessPolicy.time_window(fail_window=2 * _FRESH_FOR, warn_window=_FRESH_FOR)


def is_watched(step: Step) -> bool:
    """Publishers renew life tables and indicators, whereas a survey is taken once."""
    return step.stage == "sources" and SOURCES in step.tables


def check_spec(asset: dg.AssetKey) -> dg.AssetCheckSpec:
    description = f"A file of the source was saved or downloaded in {_FRESH_FOR.days} days."
    return dg.AssetCheckSpec(_CHECK, asset=asset, description=description)


def check(step: Step, store: Store) -> dg.AssetCheckResult:
    warning = staleness(step, store)
    return dg.AssetCheckResult(
        check_name=_CHECK,
        passed=warning is None,
        description=warning,
        severity=dg.AssetCheckSeverity.WARN,
    )


def staleness(step: Step, store: Store) -> str | None:
    """A sentence about a built source, if even its newest file is old."""
    with pq.ParquetFile(store.file(step, SOURCES)) as parquet:
        origins = parquet.read(["file", "retrieved_at"]).to_pylist()
    times = []
    for origin in origins:
        if origin["retrieved_at"]:
            times.append(origin["retrieved_at"].replace(tzinfo=UTC))
        elif (file := store.folders.root / origin["file"]).exists():
            times.append(datetime.fromtimestamp(file.stat().st_mtime, UTC))
    if not times or datetime.now(UTC) - max(times) < _FRESH_FOR:
        return None
    return (
        f"{step.subject} may be stale: its newest file dates from {max(times):%Y-%m-%d}. "
        "See whether its publisher has a later release."
    )
