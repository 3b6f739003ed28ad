"""A run's steps, shared between this process and the assistant.

Dagster runs every asset here, in its own order. Meanwhile the assistant builds whatever is ready,
from the other end of the list, and an asset whose step it has taken only waits for the result.
The marts are left to it, so that this process need not load Great Expectations.
"""

import shutil
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from lifeyears.assets.builder import Builder, Built
from lifeyears.assets.engine.step import Key
from lifeyears.assets.engine.store import Store
from lifeyears.assets.publishing.database import blank_file
from lifeyears.orchestration.assistant.process import Assistant
from lifeyears.project.model import Project


@contextmanager
def shared_with(
    assistant: Assistant, project: Project, store: Store, keys: Sequence[Key]
) -> Iterator[Builder]:
    """A builder of these outdated steps. The assistant is stopped when the block ends."""
    assistant.start()
    builder = _SharingBuilder(assistant, store, keys)
    feeder = threading.Thread(target=builder.feed, args=[project], daemon=True)
    feeder.start()
    try:
        yield builder
    finally:
        builder.close()
        assistant.stop()
        feeder.join()


def _prepare_to_publish() -> None:
    with suppress(Exception):  # Publishing then meets the fault again, and explains it.
        blank_file()


class _SharingBuilder(Builder):
    """Whatever the assistant fails at is done again here, where its error can be explained."""

    def __init__(self, assistant: Assistant, store: Store, keys: Sequence[Key]) -> None:
        super().__init__(store)
        self._assistant, self._change = assistant, threading.Condition()
        # Downloads stay here, where their progress shows.
        steps = [store.steps[key] for key in reversed(keys) if not store.steps[key].is_volatile]
        # Only the assistant checks marts, so it takes each as soon as it can.
        self._untaken = dict.fromkeys(it.key for it in sorted(steps, key=lambda it: not it.mart))
        self._unfinished = set(keys)
        self._results: dict[Key, Built] = {}
        self._taken: Key | None = None
        self._awaited: Key | None = None
        self._is_open = True
        self._preparing = threading.Thread(target=_prepare_to_publish)

    def build(self, key: Key) -> Built:
        if self.store.steps[key].mart and not self._preparing.ident:
            self._preparing.start()  # The marts come last, and leave this process little to do.
        with self._change:
            self._awaited = key
            self._change.wait_for(lambda: not self._is_assistants(key))
            self._untaken.pop(key, None)
            built = self._results.pop(key, None)
        built = built or super().build(key)
        self._finish(key, built)
        return built

    def write_report(self, database: Path, target: Path) -> None:
        if not self._assistant.call("write_report", database, target):
            super().write_report(database, target)

    def feed(self, project: Project) -> None:
        """Hand the assistant one step after another, until the run ends."""
        try:
            if self._assistant.open(project.text, project.folders):
                while key := self._take():
                    self._hand_over(key)
        finally:
            self.close()

    def close(self) -> None:
        with self._change:
            self._is_open = False
            self._change.notify_all()

    def _is_assistants(self, key: Key) -> bool:
        is_left_to_it = key in self._untaken and bool(self.store.steps[key].mart)
        return self._is_open and (key == self._taken or (is_left_to_it and self._is_ready(key)))

    def _is_ready(self, key: Key) -> bool:
        return self._unfinished.isdisjoint(self.store.steps[key].needs)

    def _take(self) -> Key | None:
        with self._change:
            while self._is_open:
                first = [self._awaited] if self._awaited in self._untaken else []
                if key := next(filter(self._is_ready, [*first, *self._untaken]), None):
                    del self._untaken[key]
                    self._taken = key
                    return key
                self._change.wait()
        return None

    def _hand_over(self, key: Key) -> None:
        results = self._assistant.call("build", key)
        if not results and not self._is_open:
            # It was stopped part way, and its scratch files may hold microdata.
            shutil.rmtree(self.store.folder(self.store.steps[key]), ignore_errors=True)
        with self._change:
            self._taken = None
            for built in results:
                self._results[key] = built
                self._finish(key, built)
            self._change.notify_all()

    def _finish(self, key: Key, built: Built) -> None:
        with self._change:
            if built.manifest.has_passed:
                self._unfinished.discard(key)
            self._change.notify_all()
