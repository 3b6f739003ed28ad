"""The assistant's process. Nothing slow is imported here, so that it can start first of all."""

import gc
import multiprocessing
import os
import signal
import threading
from contextlib import suppress
from multiprocessing.connection import wait
from typing import Any

from lifeyears.project.folders import Folders


class Assistant:
    """Calls a `Builder`'s methods in another process, one at a time. It ends with this process."""

    def __init__(self) -> None:
        context = multiprocessing.get_context("spawn")
        self._pipe, self._far_end = context.Pipe()
        self._process = context.Process(target=_serve, args=[self._far_end], daemon=True)
        self._one_at_a_time = threading.Lock()

    def start(self) -> None:
        if self._process.pid is None:
            # Ctrl-C reaches both processes. The new one inherits this, and so never hears it.
            handler = signal.signal(signal.SIGINT, signal.SIG_IGN)
            try:
                self._process.start()
            finally:
                signal.signal(signal.SIGINT, handler)
            self._far_end.close()

    def open(self, project_text: str, folders: Folders) -> bool:
        """Wait until it has loaded its libraries and the project, and say whether it could."""
        with self._one_at_a_time, suppress(EOFError, OSError):
            # On Windows, the pipe to a process that died before it could greet us never closes.
            is_heard = self._pipe in wait([self._pipe, self._process.sentinel])
            self._pipe.recv() if is_heard else self._pipe.close()
        return bool(self._exchange((project_text, folders)))

    def call(self, method: str, *arguments: object) -> Any:
        """The method's result in a list, which is empty if it failed or the process has died."""
        return self._exchange((method, arguments))

    def stop(self) -> None:
        if self._process.pid is not None:
            self._process.kill()
            self._process.join()

    def _exchange(self, request: object) -> list[Any]:
        with self._one_at_a_time, suppress(EOFError, OSError):
            self._pipe.send(request)
            return list(self._pipe.recv())
        return []


def _serve(pipe: Any) -> None:
    """Faults pass in silence: the first process then does the work itself, and explains them."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    with suppress(Exception):
        pipe.send([])
        builder = _loaded_builder(pipe)
        pipe.send([True])
        while True:
            method, arguments = pipe.recv()
            result = []
            with suppress(Exception):
                result = [getattr(builder, method)(*arguments)]
            pipe.send(result)


def _loaded_builder(pipe: Any) -> Any:
    gc.disable()  # Imports make millions of lasting objects, and next to no rubbish.
    if "fork" in multiprocessing.get_all_start_methods():
        # Libraries make locks between processes. Any other kind would leak when this one is killed.
        multiprocessing.set_start_method("fork", force=True)
    import lifeyears.report.page  # noqa: F401
    from lifeyears.assets.builder import Builder
    from lifeyears.assets.engine.store import Store
    from lifeyears.assets.graph import project_steps
    from lifeyears.expectations.validation import great_expectations
    from lifeyears.project.loading import parse_project

    great_expectations()
    gc.freeze()
    gc.set_threshold(50_000, 20)
    gc.enable()
    project = parse_project(*pipe.recv())
    return Builder(Store(project.folders, project_steps(project)))


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
