"""The time and peak memory of a call or of a command, and the line that reports them."""

import os
import shutil
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory, TemporaryFile
from typing import TypeVar

import psutil

Result = TypeVar("Result")
LIFEYEARS = Path(sys.executable).with_name("lifeyears")


@dataclass(frozen=True)
class Cost:
    seconds: float
    gigabytes: float
    printed: str
    spread: str = ""
    largest: float = 0
    """The gigabytes of its largest process."""

    def __str__(self) -> str:
        part = f" ({self.largest:.2f} in one process)" * (self.gigabytes > 1.05 * self.largest > 0)
        return f"{self.seconds:.1f} s{self.spread}, {self.gigabytes:.2f} GB{part}"


def timed(call: Callable[[], Result], repeats: int = 1) -> tuple[float, Result]:
    """The quickest of some runs, in seconds, and the result."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = call()
        times.append(time.perf_counter() - start)
    return min(times), result


def cost_of(*command: object) -> Cost:
    """Run a command to its end. Its memory is the peak of all its processes together."""
    totals, is_over = [0], threading.Event()

    def watch() -> None:
        while not is_over.wait(0.2):
            with suppress(psutil.Error):
                totals.append(_resident_bytes(psutil.Process(process.pid)))

    with TemporaryFile("w+") as output:
        start = time.perf_counter()
        process = subprocess.Popen([str(part) for part in command], stdout=output, stderr=output)
        threading.Thread(target=watch, daemon=True).start()
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        is_over.set()
        output.seek(0)
        printed = output.read()
    if status:
        raise RuntimeError(f"{command} failed:\n{printed}")
    largest = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return Cost(seconds, max(largest, *totals) / 1e9, printed, largest=largest / 1e9)


def _resident_bytes(process: psutil.Process) -> int:
    """The libraries that its children share with it are counted once."""
    children = [each.memory_info() for each in process.children(recursive=True)]
    own: int = process.memory_info().rss
    return own + sum(each.rss - getattr(each, "shared", 0) for each in children)


def cold_cost(command: str, project: Path) -> Cost:
    """The middle one of three runs of a project, each with nothing built."""
    costs = []
    for _ in range(3):
        for built in ("output", ".lifeyears"):
            shutil.rmtree(project / built, ignore_errors=True)
        costs.append(cost_of(LIFEYEARS, command, project))
    quickest, middle, slowest = sorted(costs, key=lambda cost: cost.seconds)
    return replace(middle, spread=f" ({quickest.seconds:.1f} to {slowest.seconds:.1f})")


def peer_python(package: str) -> Path:
    """The Python of the environment that `make bench` builds for a package to compare with."""
    return Path(sys.prefix) / "peers" / package / "bin" / "python"


def report(work: str, measured: object, goal: str, is_met: bool) -> None:
    """Print a row of the table in docs/performance.md."""
    print(f"| {work} | {measured} | {goal} | {'met' if is_met else 'MISSED'} |", flush=True)


def run_parts(*parts: Callable[[Path], None]) -> None:
    """Run those that the command line names, or else all, each in a temporary folder."""
    named = {part.__name__: part for part in parts}
    if unknown := set(sys.argv[1:]) - named.keys():
        sys.exit(f"There is no part {min(unknown)}. Choose from {', '.join(named)}.")
    for name in sys.argv[1:] or named:
        with TemporaryDirectory() as folder:
            named[name](Path(folder))
