"""Who does the work behind a job's assets. By default it is the process that runs the asset."""

import time
from pathlib import Path
from typing import NamedTuple

from lifeyears.assets.engine.building import bring_up_to_date
from lifeyears.assets.engine.step import Key
from lifeyears.assets.engine.store import Manifest, Store
from lifeyears.report import write_report


class Built(NamedTuple):
    manifest: Manifest
    is_new: bool
    seconds: float


class Builder:
    def __init__(self, store: Store) -> None:
        self.store = store

    def build(self, key: Key) -> Built:
        start = time.perf_counter()
        manifest, is_new = bring_up_to_date(self.store.steps[key], self.store)
        return Built(manifest, is_new, time.perf_counter() - start)

    def write_report(self, database: Path, target: Path) -> None:
        write_report(database, target)
