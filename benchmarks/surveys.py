"""The speed and memory of surveys, against the `svy` package and against their floor.

`--scale 0.1` shrinks every size for a trial, whose verdicts mean nothing. Name some parts to run
only those.
"""

import argparse
import json
import shutil
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import duckdb
import numpy as np

from benchmarks import survey_inputs as inputs
from benchmarks.measuring import LIFEYEARS, Cost, cost_of, peer_python, report, timed
from lifeyears.assets.engine.building import build
from lifeyears.assets.engine.store import Store
from lifeyears.assets.graph import project_steps
from lifeyears.contracts.poverty import POVERTY_PREVALENCE
from lifeyears.methods.bootstrap import multipliers
from lifeyears.project.loading import load_project
from lifeyears.quoting import parquet

DRAWS, PEOPLE, PEOPLE_PER_PSU, SURVEYS, GIGABYTES = 1000, 100_000, 50, 90, 2


@dataclass(frozen=True)
class Bench:
    folder: Path
    scale: float

    def sized(self, count: int) -> int:
        return max(round(count * self.scale), 1)

    @property
    def people(self) -> int:
        return self.sized(PEOPLE)

    @property
    def few(self) -> int:
        return self.sized(SURVEYS // 10)

    @property
    def surveys(self) -> int:
        return 10 * self.few

    def survey(self, number: int, people: int, suffix: str = ".csv") -> Path:
        file = self.folder / f"s{number}_{people}{suffix}"
        if not file.exists():
            inputs.write_survey(file, people, max(people // PEOPLE_PER_PSU, 100))
        return file

    def project(self, blocks: list[str], countries: int, draws: int = DRAWS) -> Path:
        """A new project, with nothing built. With no countries it has no life tables or PFLE."""
        root = self.folder / "project"
        shutil.rmtree(root, ignore_errors=True)
        root.mkdir()
        if countries:
            inputs.write_life_tables(root / "gbd.csv", countries)
        text = "".join([f"draws = {draws}\n", *blocks, inputs.ANALYSIS if countries else ""])
        (root / "lifeyears.toml").write_text(text, encoding="utf-8")
        return root

    def blocks(self, surveys: int, people: int) -> list[str]:
        return [inputs.survey_block(each, self.survey(each, people)) for each in range(surveys)]


@cache
def whole_run(bench: Bench, surveys: int, people: int, countries: int, draws: int = DRAWS) -> Cost:
    return cost_of(LIFEYEARS, "run", bench.project(bench.blocks(surveys, people), countries, draws))


def few_and_all(bench: Bench) -> tuple[Cost, Cost]:
    """Runs of a tenth of the surveys and of all of them, on the same life tables."""
    return (
        whole_run(bench, bench.few, bench.people, bench.surveys),
        whole_run(bench, bench.surveys, bench.people, bench.surveys),
    )


def svy(file: Path, line: float = inputs.LINE) -> Any:
    peer = Path(__file__).with_name("svy_peer.py")
    printed = cost_of(peer_python("svy"), "-P", peer, file, line, DRAWS).printed
    return json.loads(printed.splitlines()[-1])


def bootstrap(bench: Bench) -> None:
    """Our two steps from a Parquet file, against svy with the people already in memory."""
    people = bench.sized(2 * PEOPLE)
    file = bench.survey(0, people, ".parquet")
    project = load_project(bench.project([inputs.survey_block(0, file)], countries=0))
    store = Store(project.folders, project_steps(project))
    steps = [store.steps[kind, "s0"] for kind in ("surveys", "bootstrap")]
    seconds, _ = timed(lambda: [build(step, store) for step in steps], repeats=3)
    theirs = svy(file)
    ratio = theirs["seconds"] / seconds
    measured = f"{seconds:.2f} s; svy {theirs['seconds']:.1f} s: {ratio:.0f} times as fast"
    report(f"Bootstrap of {people:,} people", measured, "50 times", ratio >= 50)

    rates = parquet([store.file(steps[-1], POVERTY_PREVALENCE)])
    ours = duckdb.sql(f"FROM {rates} WHERE sex <> 'both' ORDER BY sex, age_start").df()
    apart = np.abs(ours["estimate"] - theirs["estimate"]).max()
    errors = (ours["standard_error"] / theirs["standard_error"]).mean()
    measured = f"estimates within {apart:.0e}; standard errors {errors:.3f} of svy's on average"
    is_met = apart < 1e-9 and abs(errors - 1) < 0.05
    report("Its 34 cells against svy's", measured, "1e-9; within 5%", is_met)


def paper(bench: Bench) -> None:
    surveys, people = bench.surveys, bench.people
    cost = whole_run(bench, surveys, people, surveys)
    lines = (inputs.LINE, 1.9 * 4 * 365 / 12)
    tried = [svy(bench.survey(each, people), line)["seconds"] for each, line in enumerate(lines)]
    # Each run makes replicate weights that two lines could share, so one line a survey is counted.
    theirs = float(np.mean(tried)) * surveys
    report(
        f"{surveys} surveys, {surveys * people:,} people, two lines, from files to marts",
        f"{cost}; svy {theirs:.0f} s for one line, scaled up from {len(tried)} surveys",
        "a tenth of svy's time, 1 GB",
        cost.seconds < theirs / 10 and cost.gigabytes < 1,
    )


def further_survey(bench: Bench) -> None:
    fewer, more = few_and_all(bench)
    each = (more.seconds - fewer.seconds) / (bench.surveys - bench.few)
    psus, file = max(bench.people // PEOPLE_PER_PSU, 100), bench.survey(0, bench.people)
    # Two lines, each with weight, poor, gap and severity in 34 cells.
    table = np.random.default_rng(1).random((psus, 2 * 4 * 34))

    def floor() -> None:
        with duckdb.connect() as connection:
            connection.execute("SELECT sum(COLUMNS(*)) FROM read_csv(?)", [str(file)]).fetchall()
        for block in multipliers(np.arange(psus) % 50, DRAWS, np.random.default_rng(1)):
            block @ table

    least, _ = timed(floor, repeats=5)
    measured = f"{each:.2f} s; the floor is {least:.3f} s: {each / least:.1f} times"
    report("Each further survey", measured, "2 times the floor", each <= 2 * least)


def scaling(bench: Bench) -> None:
    few, people = bench.few, bench.people
    base, (fewer, more) = whole_run(bench, few, people, few), few_and_all(bench)
    for what, ratio in {
        "people": whole_run(bench, few, 10 * people, few).seconds / base.seconds,
        "surveys": more.seconds / fewer.seconds,
        "draws": whole_run(bench, few, people, few, 10 * DRAWS).seconds / base.seconds,
    }.items():
        report(f"Ten times the {what}", f"{ratio:.1f} times the time", "12 times", ratio <= 12)
    measured = f"{fewer.gigabytes:.2f} GB for {few}, {more.gigabytes:.2f} GB for {bench.surveys}"
    is_met = more.gigabytes < 1.1 * fewer.gigabytes
    report("Memory by number of surveys", measured, "no growth (within 10%)", is_met)


def large(bench: Bench) -> None:
    rows, households = bench.sized(20_000_000), bench.sized(500_000)
    long = bench.folder / "long.csv"
    inputs.write_survey(long, rows, bench.sized(40_000))
    for work, block in {
        f"One survey of {rows:,} rows": inputs.survey_block(0, long),
        f"{households:,} households as the sampling units": inputs.survey_block(
            0, bench.survey(0, 4 * households), has_psu=False
        ),
    }.items():
        cost = cost_of(LIFEYEARS, "run", bench.project([block], countries=1))
        report(work, cost, f"{GIGABYTES} GB", cost.gigabytes < GIGABYTES)


def replicates(bench: Bench) -> None:
    people, file = bench.sized(3_000_000), bench.folder / "replicates.csv"
    inputs.write_survey(file, people, bench.sized(20_000), replicates=80)
    block = inputs.survey_block(0, file, has_psu=False) + 'healthy = "(household + age) % 5 > 0"\n'
    block += 'replicate_weights = { columns = "weight*", method = "fay" }\n'
    cost = cost_of(LIFEYEARS, "run", bench.project([block], countries=1))
    work = f"{people:,} people with 80 replicate weights"
    report(work, cost, f"{GIGABYTES} GB", cost.gigabytes < GIGABYTES)


def subgroups(bench: Bench) -> None:
    block = bench.blocks(1, bench.people)[0] + 'groups = { district = "psu % 500" }\n'
    few, many = (
        cost_of(LIFEYEARS, "run", bench.project([block], 1, draws)) for draws in (DRAWS, 5 * DRAWS)
    )
    is_met = few.gigabytes < 1 and many.gigabytes < 1.1 * few.gigabytes
    measured = f"{few}; with {5 * DRAWS} draws {many}"
    report("One survey with 500 subgroups", measured, "1 GB, and no growth (within 10%)", is_met)


# A child's peak memory starts at its parent's, so the part that works in this process comes last.
PARTS: dict[str, Callable[[Bench], None]] = {
    part.__name__: part
    for part in (paper, scaling, further_survey, large, replicates, subgroups, bootstrap)
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--scale", type=float, default=1)
    parser.add_argument("parts", nargs="*", help=", ".join(PARTS))
    options = parser.parse_args()
    if unknown := set(options.parts) - PARTS.keys():
        parser.error(f"there is no part {min(unknown)}")
    with TemporaryDirectory() as folder:
        for name in options.parts or PARTS:
            PARTS[name](Bench(Path(folder), options.scale))


if __name__ == "__main__":
    main()
