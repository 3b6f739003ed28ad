"""The frontier beside dealib, and whole runs with many draws and with many years."""

import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory

import duckdb
import numpy as np
import pandas as pd

from benchmarks.measuring import LIFEYEARS, cost_of, peer_python, report, timed
from lifeyears.methods import Array, dea, hull, separation
from lifeyears.methods.frontiers import by_group
from lifeyears.models.rows import rows_of

AGES = np.array([0, 1, *range(5, 101, 5)])
SEXES = ("female", "male")
DRAWS = 1000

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
solver = "{solver}"
"""


def main() -> None:
    with TemporaryDirectory() as scratch:
        folder = Path(scratch)
        solvers(folder)
        for form in ("bounds", "draw columns", "draw rows"):
            many_draws(folder / form, form)
        cost = cost_of(LIFEYEARS, "run", history_project(folder / "history"))
        report("200 places × 74 years with `hull`", cost, "under 60 s", cost.seconds < 60)


def many_draws(folder: Path, form: str) -> None:
    """A run from cold, and one after a change to the frontier, which reads no file again."""

    def run(work: str) -> None:
        cost = cost_of(LIFEYEARS, "run", folder)
        is_met = cost.seconds < 20 and cost.gigabytes < 1.5
        report(f"170 places × {DRAWS} draws {work}", cost, "under 20 s and 1.5 GB", is_met)

    file = uncertain_project(folder, form) / "lifeyears.toml"
    run(f"from files to marts, given as {form}")
    if form == "draw columns":
        file.write_text(file.read_text() + "max_age = 105\n")
        run("from staged draws to marts")


def solvers(folder: Path) -> None:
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


def uncertain_project(folder: Path, form: str, draws: int = DRAWS) -> Path:
    """Probabilities of dying with bounds, with GBD's draws as columns, or with a row per draw."""
    risk = _probabilities(world(170)[1])
    rows = _rows(170, 2000, death_probability=risk)
    odds = (rows["death_probability"] / (1 - rows["death_probability"])).to_numpy()[:, None]
    if form == "bounds":
        rows[["lower", "upper"]] = 1 - 1 / (1 + odds * [0.9, 1.1])
        return _project(folder, rows, 170, "pyomo", draws)
    drawn = 1 - 1 / (1 + odds * np.random.default_rng(2).lognormal(0, 0.05, (len(rows), draws)))
    columns = pd.DataFrame(drawn.round(8)).add_prefix("draw_")
    if form == "draw rows":
        wide = duckdb.from_df(rows.drop(columns="death_probability").join(columns))
        unpivot = "UNPIVOT wide ON COLUMNS('draw_.*') INTO NAME draw VALUE death_probability"
        return _project(folder, wide.query("wide", unpivot), 170, "pyomo", draws)
    age_ids = dict(zip(AGES, [28, *range(5, 21), 30, 31, 32, 235], strict=False))
    labels = {
        "year_id": rows["year"],
        "location_name": rows["location"],
        "sex_id": rows["sex"].map({"male": 1, "female": 2}),
        "age_group_id": rows["age"].map(age_ids | {95: 33, 100: 48}),
        "measure_id": 27,
    }
    return _project(folder, pd.DataFrame(labels).join(columns), 170, "pyomo", draws)


def history_project(folder: Path) -> Path:
    years = (_rows(200, year, death_rate=world(200, year)[1]) for year in range(1950, 2024))
    return _project(folder, pd.concat(years), 200, "hull", DRAWS)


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
    folder: Path, rows: pd.DataFrame | duckdb.DuckDBPyRelation, places: int, solver: str, draws: int
) -> Path:
    folder.mkdir()
    duckdb.execute("SET enable_progress_bar = false")
    tables = duckdb.from_df(rows) if isinstance(rows, pd.DataFrame) else rows
    tables.write_csv(str(folder / "tables.csv"))
    years = range(1940, 2024)
    axes = {"year": years, "location": _names(places)}
    income = np.exp([world(places, year)[0] for year in years])
    population = np.random.default_rng(3).lognormal(16, 1.5, places).round()
    for name, values in (("income", income), ("population", population)):
        rows_of(axes, value=values).to_pandas().to_csv(folder / f"{name}.csv", index=False)
    (folder / "lifeyears.toml").write_text(_PROJECT.format(solver=solver, draws=draws))
    return folder


if __name__ == "__main__":
    main()
