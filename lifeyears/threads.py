"""Work on several cores. NumPy, Arrow and DuckDB let go of the interpreter while they compute."""

import os
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

Part = TypeVar("Part")
Result = TypeVar("Result")

THREADS = min(4, os.cpu_count() or 1)


def in_threads(work: Callable[[Part], Result], parts: Iterable[Part]) -> Iterator[Result]:
    """Each part's result, in the parts' order. A failure cancels those not yet begun."""
    with ThreadPoolExecutor(THREADS) as threads:
        yield from threads.map(work, parts)
