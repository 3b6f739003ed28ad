"""Runs every benchmark, or those named, and prints the table of docs/performance.md."""

import os
import platform
import subprocess
import sys

BENCHMARKS = ("commands", "un_bulk", "frontier", "surveys", "appraisal", "coverage")


def main(names: list[str]) -> None:
    if unknown := set(names) - set(BENCHMARKS):
        sys.exit(f"There is no benchmark {min(unknown)}. Choose from {', '.join(BENCHMARKS)}.")
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}\n")
    print("| work | measured | goal | |\n|---|---|---|---|", flush=True)
    for name in names or BENCHMARKS:
        # A child's peak memory starts at its parent's, so no benchmark may inherit another's.
        subprocess.run([sys.executable, "-m", f"benchmarks.{name}"], check=True)


if __name__ == "__main__":
    main(sys.argv[1:])
