"""The frontier beside dealib, and whole runs with many draws, many years and many areas."""

import subprocess
from argparse import ArgumentParser
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from tempfile import TemporaryDirectory

import duckdb
import numpy as np
import pandas as pd

from benchmarks.measuring import LIFEYEARS, Cost, cost_of, peer_python, report, timed
from lifeyears.methods import Array, dea, hull, separation
from lifeyears.methods.frontiers import by_group
from lifeyears.models.rows import rows_of

AGES = np.array([0, 1, *range(5, 101, 5)])
SEXES = ("female", "male")
DRAWS = 1000
_HULL = 'solver = "hull"'

_DEALIB = """
import sys, time, numpy as np
from dealib import dea
given = np.load(sys.argv[1])
inputs, survivals = given["inputs"], 1 - given["risk"]
start = time.perf_counter()
found = [dea(inputs, each[:, None], rts="vrs", orientation="output").eff for each in survivals]
np.savez(sys.argv[2], seconds=time.perf_counter() - start, local=1 - survivals * found)
"""
_PROJECT = """
draws = {draws}

[life_tables.source]
path = "tables.csv"

[indicators.income]
path = "income.csv"

[indicators.population]
path = "population.csv"

[frontier.main]
life_tables = "source"
inputs = ["income"]
population = "population"
{key}
"""


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("rows", nargs="*", help=f"any of {', '.join(ROWS)}; by default, all")
    parser.add_argument("--scale", type=float, default=1, help="a share of the years or the draws")
    asked = parser.parse_args()
    if unknown := set(asked.rows) - set(ROWS):
        parser.error(f"there is no row {min(unknown)}")
    for name in asked.rows or ROWS:
        with TemporaryDirectory() as scratch:
            ROWS[name](Path(scratch), asked.scale)


def _run(write: Callable[..., Path], *arguments: object) -> Cost:
    """A cold run. Another process writes its files, as a child's peak starts at its parent's."""
    with ProcessPoolExecutor(1, get_context("spawn")) as writer:
        project = writer.submit(write, *arguments).result()
    return cost_of(LIFEYEARS, "run", project)


def _scaled(count: int, scale: float) -> int:
    return max(2, round(count * scale))


def many_draws(folder: Path, scale: float) -> None:
    """A source's own draws, in either layout, over the same number drawn from bounds."""
    draws = _scaled(DRAWS, scale)
    floor = _run(uncertain_project, folder / "bounds", "bounds", draws)
    for form in ("draw columns", "draw rows"):
        cost = _run(uncertain_project, folder / form, form, draws)
        ratio = cost.seconds / floor.seconds
        report(
            f"170 places with {draws} draws of their own, as {form}, over the same from bounds",
            f"{ratio:.2f} times: {cost}, against {floor}",
            "1.4 times, and 1.2 GB",
            ratio <= 1.4 and cost.gigabytes <= 1.2,
        )


def many_years(folder: Path, scale: float) -> None:
    """The default solver and the order-m frontier, over `hull`."""
    years = _scaled(74, scale)
    floor = _run(history_project, folder / "hull", _HULL, years)
    for name, key, goal in (("the default solver", "", 1.5), ("order-m", 'method = "order_m"', 2)):
        cost = _run(history_project, folder / name, key, years)
        ratio = cost.seconds / floor.seconds
        report(
            f"200 places × {years} years with {name}, over `hull`",
            f"{ratio:.2f} times: {cost}, against {floor}",
            f"{goal} times",
            ratio <= goal,
        )


def many_areas(folder: Path, scale: float) -> None:
    """At full size, the draws take 20 GB of temporary files."""
    draws = _scaled(DRAWS, scale)
    cost = _run(uncertain_project, folder / "areas", "bounds", draws, 20_000)
    report(f"20,000 areas × {draws} draws in one frontier", cost, "4 GB", cost.gigabytes <= 4)


def solvers(folder: Path, _: float) -> None:
    """Both solvers beside dealib, at the one size of the RCPLY paper."""
    log_income, rates = world(167)
    inputs, everyone = log_income[:, None], np.ones(167, dtype=bool)
    risk = by_group(_probabilities(rates))
    drawn = risk * np.random.default_rng(2).lognormal(0, 0.03, (DRAWS, *risk.shape))
    pyomo_seconds, local = timed(lambda: dea.best_mixes(inputs, risk, everyone).of(risk), 3)
    batches = drawn.reshape(25, -1, 167)
    hull_seconds, _ = timed(
        lambda: [hull.best_mixes(inputs, each, everyone).of(each) for each in batches], 3
    )
    python = peer_python("dealib")
    np.savez(folder / "given.npz", inputs=inputs, risk=risk)
    subprocess.run([python, "-c", _DEALIB, folder / "given.npz", folder / "found.npz"], check=True)
    with np.load(folder / "found.npz") as found:
        theirs, answers = float(found["seconds"]), found["local"]
    gap, agree = _compared(local, answers)
    report(
        "The Pyomo frontier: 167 places × 42 groups",
        f"{pyomo_seconds:.2f} s; dealib {theirs:.2f} s; answers within {gap:.0e}",
        "no slower than dealib",
        pyomo_seconds <= theirs and agree,
    )
    gap, agree = _compared(hull.best_mixes(inputs, risk, everyone).of(risk), answers)
    rate = DRAWS * theirs / hull_seconds
    report(
        f"The hull frontier: the same × {DRAWS} draws",
        f"{hull_seconds:.2f} s, {rate:,.0f} times dealib's rate; answers within {gap:.0e}",
        "at least 1000 times dealib's rate",
        rate >= 1000 and agree,
    )


def _compared(ours: Array, theirs: Array) -> tuple[float, bool]:
    """The largest gap, and whether it is only dealib's reward for unused input.

    dealib adds 1e-6 times the slacks to its objective, so it can stop just short of the frontier.
    """
    return np.abs(theirs - ours).max(), bool(
        ((theirs > ours - 1e-9) & (theirs < ours + 1e-4)).all()
    )


def world(places: int, year: int = 2000) -> tuple[Array, Array]:
    """Log incomes, and death rates by sex, place and age that fall with them."""
    lasting, passing = np.random.default_rng(1), np.random.default_rng(year)
    log_income = lasting.uniform(6.2, 10.6, places) + 0.015 * (year - 2000)
    hardship = (np.exp(-0.6 * (log_income - 10.6)) * lasting.lognormal(0, 0.3, places))[:, None]
    middle = AGES + np.diff(AGES, append=105) / 2
    child = 0.007 * hardship * np.exp(-1.1 * middle)
    ageing = 1.2e-5 * hardship**0.3 * np.exp(0.1 * middle)
    rates = np.array([1, 1.3])[:, None, None] * (child + 1.2e-4 * hardship + ageing)
    return log_income, rates * passing.lognormal(0, 0.08, rates.shape)


def uncertain_project(folder: Path, form: str, draws: int = DRAWS, places: int = 170) -> Path:
    """Probabilities of dying with bounds, with GBD's draws as columns, or with a row per draw."""
    risk = _probabilities(world(places)[1])
    rows = _rows(places, 2000, death_probability=risk)
    odds = (rows["death_probability"] / (1 - rows["death_probability"])).to_numpy()[:, None]
    if form == "bounds":
        rows[["lower", "upper"]] = 1 - 1 / (1 + odds * [0.9, 1.1])
        return _project(folder, rows, places, "", draws)
    drawn = 1 - 1 / (1 + odds * np.random.default_rng(2).lognormal(0, 0.05, (len(rows), draws)))
    columns = pd.DataFrame(drawn.round(8)).add_prefix("draw_")
    if form == "draw rows":
        wide = duckdb.from_df(rows.drop(columns="death_probability").join(columns))
        unpivot = "UNPIVOT wide ON COLUMNS('draw_.*') INTO NAME draw VALUE death_probability"
        return _project(folder, wide.query("wide", unpivot), places, "", draws)
    age_ids = dict(zip(AGES, [28, *range(5, 21), 30, 31, 32, 235], strict=False))
    labels = {
        "year_id": rows["year"],
        "location_name": rows["location"],
        "sex_id": rows["sex"].map({"male": 1, "female": 2}),
        "age_group_id": rows["age"].map(age_ids | {95: 33, 100: 48}),
        "measure_id": 27,
    }
    return _project(folder, pd.DataFrame(labels).join(columns), places, "", draws)


def history_project(folder: Path, key: str = _HULL, years: int = 74) -> Path:
    rows = (_rows(200, it, death_rate=world(200, it)[1]) for it in range(2024 - years, 2024))
    return _project(folder, pd.concat(rows), 200, key, DRAWS)


def _probabilities(rates: Array) -> Array:
    tables = (separation.from_rates(AGES * 1.0, *each) for each in zip(rates, SEXES, strict=True))
    return np.stack([table.death_probability for table in tables])


def _names(places: int) -> list[str]:
    return [f"Place {number}" for number in range(places)]


def _rows(places: int, year: int, **columns: Array) -> pd.DataFrame:
    return rows_of(
        {"sex": SEXES, "location": _names(places), "age": AGES}, year=year, **columns
    ).to_pandas()


def _project(
    folder: Path, rows: pd.DataFrame | duckdb.DuckDBPyRelation, places: int, key: str, draws: int
) -> Path:
    folder.mkdir()
    duckdb.execute("SET enable_progress_bar = false")
    tables = duckdb.from_df(rows) if isinstance(rows, pd.DataFrame) else rows
    tables.write_csv(str(folder / "tables.csv"))
    first, last = tables.aggregate("min(COLUMNS('^year')), max(COLUMNS('^year'))").fetchall()[0]
    years = range(first - 10, last + 1)
    axes = {"year": years, "location": _names(places)}
    income = np.exp([world(places, year)[0] for year in years])
    population = np.random.default_rng(3).lognormal(16, 1.5, places).round()
    for name, values in (("income", income), ("population", population)):
        rows_of(axes, value=values).to_pandas().to_csv(folder / f"{name}.csv", index=False)
    (folder / "lifeyears.toml").write_text(_PROJECT.format(key=key, draws=draws))
    return folder


# The solvers come last, since they swell this process, and with it the peak of each later run.
ROWS = {"draws": many_draws, "years": many_years, "areas": many_areas, "solvers": solvers}

if __name__ == "__main__":
    main()
