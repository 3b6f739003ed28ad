"""What an appraisal of twenty policies on 100 groups adds to a run."""

import shutil
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

from benchmarks.measuring import LIFEYEARS, cost_of, report

GROUPS, POLICIES = 100, 20

_HALE = """\
draws = 1000

[hale.areas]
path = "bands.csv"
groups = ["area"]
columns = { age = "age", population = "people", deaths = "deaths", hrql = "weight" }
"""
_APPRAISAL = """
[appraisal.areas]
hale = "areas"
path = "policies.csv"
groups = ["area"]
threshold = 15000

[appraisal.areas.policies]
"""
_POLICY = (
    'p{0} = {{ qalys = "gain{0}", qalys_se = "gain{0} / 5", cost = {1}, cost_se = 50, '
    'uptake = "uptake{0}" }}\n'
)


def main() -> None:
    with TemporaryDirectory() as scratch:
        folder = Path(scratch)
        appraisal = write_inputs(folder)
        # Runs with and without it take turns, so that a slow minute falls on both.
        added = [_cold_run(folder, _HALE + appraisal) - _cold_run(folder, _HALE) for _ in range(5)]
    report(
        f"An appraisal of {POLICIES} policies on {GROUPS} groups, with 1000 draws of everything",
        f"adds {median(added):.1f} s ({min(added):.1f} to {max(added):.1f})",
        "adds under 2 s",
        median(added) < 2,
    )


def write_inputs(folder: Path) -> str:
    """Write the two files, and return the block that appraises the policies."""
    random, ages = np.random.default_rng(1), np.arange(0, 90, 5)
    bands = pd.MultiIndex.from_product([range(GROUPS), ages], names=["area", "age"]).to_frame()
    rates = 1e-4 * np.exp(0.085 * bands["age"] + 0.01 * bands["area"] - 0.5)
    bands.assign(
        people=20_000, deaths=random.poisson(20_000 * rates), weight=0.95 - bands["age"] / 400
    ).to_csv(folder / "bands.csv", index=False)
    columns: dict[str, object] = {"area": range(GROUPS)}
    for number in range(POLICIES):
        tilt = np.linspace(-0.3, 0.3, GROUPS) * random.uniform(-1, 1)
        columns[f"gain{number}"] = random.uniform(0.02, 0.2, GROUPS)
        columns[f"uptake{number}"] = 0.5 + tilt
    pd.DataFrame(columns).to_csv(folder / "policies.csv", index=False)
    return _APPRAISAL + "".join(_POLICY.format(each, 500 + 20 * each) for each in range(POLICIES))


def _cold_run(folder: Path, project_file: str) -> float:
    (folder / "lifeyears.toml").write_text(project_file, encoding="utf-8")
    for built in ("output", ".lifeyears"):
        shutil.rmtree(folder / built, ignore_errors=True)
    return cost_of(LIFEYEARS, "run", folder).seconds


if __name__ == "__main__":
    main()
