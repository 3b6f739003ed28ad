"""The time and peak memory of a call or of a command, and the line that reports them."""

import os
import shutil
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryFile
from typing import TypeVar

Result = TypeVar("Result")
LIFEYEARS = Path(sys.executable).with_name("lifeyears")


@dataclass(frozen=True)
class Cost:
    seconds: float
    gigabytes: float
    printed: str
    spread: str = ""

    def __str__(self) -> str:
        return f"{self.seconds:.1f} s{self.spread}, {self.gigabytes:.2f} GB"


def timed(call: Callable[[], Result], repeats: int = 1) -> tuple[float, Result]:
    """The quickest of some runs, in seconds, and the result."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = call()
        times.append(time.perf_counter() - start)
    return min(times), result


def cost_of(*command: object) -> Cost:
    """Run a command to its end. Its memory is the peak resident size of its largest process."""
    with TemporaryFile("w+") as output:
        start = time.perf_counter()
        process = subprocess.Popen([str(part) for part in command], stdout=output, stderr=output)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        output.seek(0)
        printed = output.read()
    if status:
        raise RuntimeError(f"{command} failed:\n{printed}")
    return Cost(seconds, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e9, printed)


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
