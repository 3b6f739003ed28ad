"""Work on several cores. NumPy, Arrow and DuckDB let go of the interpreter while they compute."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

Part = TypeVar("Part")
Result = TypeVar("Result")

THREADS = min(4, os.cpu_count() or 1)


def in_threads(work: Callable[[Part], Result], parts: Iterable[Part]) -> Iterator[Result]:
    """Each part's result, in order. Work runs only a little ahead, so results do not pile up."""
    with ThreadPoolExecutor(THREADS) as threads:
        begun: deque[Future[Result]] = deque()
        for part in parts:
            begun.append(threads.submit(work, part))
            if len(begun) > THREADS:
                yield begun.popleft().result()
        while begun:
            yield begun.popleft().result()
