"""The everyday commands, over the time that importing the libraries takes. Name parts to pick."""

import os
import shutil
import sys
import tomllib
from functools import cache
from pathlib import Path
from statistics import median

import tomli_w

from benchmarks.measuring import LIFEYEARS, cold_cost, cost_of, report, run_parts

CHECKOUT = Path(__file__).parent.parent
REFERENCE_DATA = "LIFEYEARS_REFERENCE_DATA"

# The demo's blocks in release 1, and the keys that they have gained since.
_FIRST_BLOCKS = {"frontier": ["main"], "hale": ["varessa"]}
_FIRST_SECTIONS = ("life_tables", "indicators", "regression", "surveys", "pfle", "hrql")
_LATER_KEYS = {"change", "healthy", "replicate_weights", "intervals"}

# The libraries are loaded by a first call, which is not timed.
_FROM_PYTHON = """
import sys, time, tomllib, lifeyears, pandas
with open(f"{sys.argv[1]}/lifeyears.toml", "rb") as file:
    [keys] = tomllib.load(file)["surveys"].values()
people = pandas.read_csv(keys.pop("files")["people"])
tables = pandas.read_csv(f"{sys.argv[1]}/rates.csv")
for _ in range(4):
    start = time.perf_counter()
    lifeyears.pfle(people, life_tables=tables, lines=["national"], **keys)
    print(time.perf_counter() - start)
"""
# Inputs are written elsewhere, because a child's peak memory starts at its parent's.
_SMALL = "benchmarks.small_projects"
_DEMO = "import sys, pathlib, lifeyears.demo as demo; demo.write_demo(pathlib.Path(sys.argv[1]))"


@cache
def importing() -> float:
    """The floor under every run."""
    imports = "import dagster, duckdb, pandas, great_expectations"
    return median(cost_of(sys.executable, "-c", imports).seconds for _ in range(3))


def _over_importing(work: str, project: Path, goal: float) -> None:
    cost = cold_cost("run", project)
    ratio = cost.seconds / importing()
    measured = f"{ratio:.2f} times: {cost}, against {importing():.1f} s"
    report(f"{work}, over importing the libraries", measured, f"{goal} times", ratio <= goal)


def small(folder: Path) -> None:
    cost_of(sys.executable, "-m", _SMALL, folder, 15_000)
    _over_importing("One survey and one life table", folder, 1.25)


def python(folder: Path) -> None:
    cost_of(sys.executable, "-m", _SMALL, folder, 15_000)
    command = cold_cost("run", folder).seconds
    printed = cost_of(sys.executable, "-c", _FROM_PYTHON, folder).printed
    call = median(map(float, printed.splitlines()[-3:]))
    measured = f"{call / command:.2f}: {call:.2f} s, against {command:.1f} s"
    work = "`lifeyears.pfle` for 15,000 people, over the command"
    report(work, measured, "under 0.2", call < command / 5)


def first_demo(folder: Path) -> None:
    cost_of(sys.executable, "-c", _DEMO, folder)
    file = folder / "lifeyears.toml"
    today = tomllib.loads(file.read_text(encoding="utf-8"))
    first = {key: today[key] for key in ("synthetic", "draws", "seed", "prices")}
    for section in (*_FIRST_SECTIONS, *_FIRST_BLOCKS):
        first[section] = {
            name: {key: it for key, it in today[section][name].items() if key not in _LATER_KEYS}
            for name in _FIRST_BLOCKS.get(section, today[section])
        }
    file.write_text(tomli_w.dumps(first), encoding="utf-8")
    _over_importing("The demo as release 1 wrote it", folder, 2.5)


def demo(folder: Path) -> None:
    cold = cold_cost("demo", folder)
    report("`lifeyears demo`, from cold", cold, "under 30 s", cold.seconds < 30)
    for work, arguments, goal, limit in (
        ("The demo again, nothing changed", ["run", folder], "a third of that", cold.seconds / 3),
        ("`lifeyears query`", ["query", folder, "FROM marts.country_years"], "under 1 s", 1),
        ("`lifeyears --help`", ["--help"], "under 0.3 s", 0.3),
    ):
        seconds = median(cost_of(LIFEYEARS, *arguments).seconds for _ in range(5))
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
    run_parts(small, python, first_demo, demo, reference)
