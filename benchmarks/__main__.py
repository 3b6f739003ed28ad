"""Runs every benchmark, or those named, and prints the table of docs/performance.md.

A name may pick parts of a benchmark, as in `commands:small,python`.
"""

import os
import platform
import subprocess
import sys

BENCHMARKS = ("commands", "un_bulk", "frontier", "surveys", "many_steps", "appraisal", "coverage")


def main(names: list[str]) -> None:
    chosen = [name.replace(":", ",").split(",") for name in names or BENCHMARKS]
    if unknown := {name for name, *_ in chosen} - set(BENCHMARKS):
        sys.exit(f"There is no benchmark {min(unknown)}. Choose from {', '.join(BENCHMARKS)}.")
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}\n")
    print("| work | measured | goal | |\n|---|---|---|---|", flush=True)
    for name, *parts in chosen:
        # A child's peak memory starts at its parent's, so no benchmark may inherit another's.
        subprocess.run([sys.executable, "-m", f"benchmarks.{name}", *parts], check=True)


if __name__ == "__main__":
    main(sys.argv[1:])
