"""The everyday commands, and the reference project where its data is at hand."""

import os
import shutil
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.measuring import LIFEYEARS, cold_cost, cost_of, report

CHECKOUT = Path(__file__).parent.parent
REFERENCE_DATA = "LIFEYEARS_REFERENCE_DATA"


def main() -> None:
    with TemporaryDirectory() as scratch:
        demo(Path(scratch) / "demo")
        reference(Path(scratch))


def demo(folder: Path) -> None:
    cold = cold_cost("demo", folder)
    report("`lifeyears demo`, from cold", cold, "under 30 s", cold.seconds < 30)
    for work, arguments, goal, limit in (
        ("The demo again, nothing changed", ["run", folder], "a third of that", cold.seconds / 3),
        ("`lifeyears query`", ["query", folder, "FROM marts.country_years"], "under 1 s", 1),
        ("`lifeyears --help`", ["--help"], "under 0.3 s", 0.3),
    ):
        seconds = sorted(cost_of(LIFEYEARS, *arguments).seconds for _ in range(5))[2]
        report(work, f"{seconds:.2f} s, the median of five", goal, seconds < limit)


def reference(folder: Path) -> None:
    data = Path(os.environ.get(REFERENCE_DATA, CHECKOUT / "../shared/data")).resolve()
    if not data.is_dir():
        print(f"| The reference project | not run: set {REFERENCE_DATA} | | |")
        return
    os.environ[REFERENCE_DATA] = str(data)
    shutil.copy(CHECKOUT / "examples/reference/lifeyears.toml", folder)
    cost = cold_cost("run", folder)
    report("The reference project, from cold", cost, "under 45 s", cost.seconds < 45)


if __name__ == "__main__":
    main()
