"""How often 95% intervals of PFLE cover a known truth, over repeated clustered samples.

The population is fixed: 10 strata of 300 villages, with 20 households in each. Poverty clusters by
village and by household, and ill health by village and with poverty. A sample takes 20 villages
from each stratum, with replacement, and from each village 6 households in poor strata and 12 in the
others, so weights differ. The truth is counted directly on the whole population. Each sample goes
through the product's own reader, SQL, replicates and life table.
"""

import os
import sys
from concurrent.futures import ProcessPoolExecutor
from functools import cache
from multiprocessing import get_context
from pathlib import Path
from tempfile import TemporaryDirectory

import duckdb
import numpy as np
import pandas as pd
import pyarrow as pa
from scipy.special import expit

from benchmarks.measuring import report
from lifeyears.contracts.surveys import REPLICATES
from lifeyears.methods import Array
from lifeyears.methods.prevalence import AGE_BANDS
from lifeyears.methods.separation import from_rates
from lifeyears.models.drawn import Drawn, Sampling
from lifeyears.models.life_tables.mortality import Mortality
from lifeyears.models.poverty.health_states import states_domain
from lifeyears.models.poverty.survey import analyse_from_files
from lifeyears.models.surveys.age_profile import sullivan
from lifeyears.models.surveys.tally import Domain, Tallies, read_tallies
from lifeyears.models.work import Work
from lifeyears.project.poverty_line import PovertyLine
from lifeyears.project.survey import Survey
from lifeyears.terminal import progress_bar

SAMPLES, DRAWS = 1000, 1000
STRATA, VILLAGES, HOUSEHOLDS, VILLAGES_TAKEN, LINE = 10, 300, 20, 20, 250
TABLE = from_rates(AGE_BANDS, 0.001 + 1e-4 * np.exp(0.088 * AGE_BANDS), "female")


@cache
def population() -> pd.DataFrame:
    random = np.random.default_rng(1)
    village = np.repeat(np.arange(STRATA * VILLAGES), HOUSEHOLDS)
    stratum, size = village // VILLAGES, 1 + random.poisson(2.8, len(village))
    level = 5.6 + 0.08 * stratum + random.normal(0, 0.4, STRATA * VILLAGES)[village]
    households = pd.DataFrame(
        {
            "household": np.arange(len(village)),
            "stratum": stratum,
            "village": village,
            "is_rural": village % 2 == 0,
            "income": np.exp(level + random.normal(0, 0.5, len(village)) - 0.06 * (size - 4)),
        }
    )
    people = households.loc[households.index.repeat(size)].reset_index(drop=True)
    age = (95 * random.beta(1.1, 1.8, len(people))).astype(int)
    people = people.assign(age=age, sex=random.integers(1, 3, len(people)))
    own = random.spawn(1)[0]
    local = own.normal(0, 0.3, STRATA * VILLAGES)[people["village"]]
    risk = expit(0.045 * age - 3.4 + 0.8 * (people["income"] < LINE) + local)
    is_asked = (age >= 15) & (own.random(len(people)) > 0.05)
    return people.assign(is_ill=own.random(len(people)) < risk, is_asked=is_asked)


def true_pfle(people: pd.DataFrame, lost: Array) -> float:
    """Women's PFLE at birth, when each person loses this part of a year."""
    women = people.assign(lost=lost)[people["sex"] == 2]
    by_band = women.groupby(np.minimum(women["age"] // 5, 16))["lost"].mean()
    return float(TABLE.person_years @ (1 - by_band.to_numpy()))


def true_years(people: pd.DataFrame, *, poor: bool, ill: bool) -> float:
    """Women's years in a state. Children are not asked, and have the health of ages 15–19."""
    band, is_poor = np.minimum(people["age"] // 5, 16), people["income"] < LINE
    asked = people["is_asked"] & (people["sex"] == 2) & (is_poor == poor)
    by_band = (people["is_ill"] == ill)[asked].groupby(band).mean()
    in_state = (is_poor == poor) * band.clip(lower=3).map(by_band)
    return true_pfle(people, 1 - in_state.to_numpy())


def draw_sample(people: pd.DataFrame, random: np.random.Generator) -> pd.DataFrame:
    stratum = np.repeat(np.arange(STRATA), VILLAGES_TAKEN)
    villages = stratum * VILLAGES + random.integers(VILLAGES, size=len(stratum))
    taken = np.where(stratum < STRATA / 2, 6, 12)
    households = [
        village * HOUSEHOLDS + random.choice(HOUSEHOLDS, count, replace=False)
        for village, count in zip(villages, taken, strict=True)
    ]
    chosen = pd.DataFrame(
        {
            "household": np.concatenate(households),
            "psu": np.repeat(np.arange(len(stratum)), taken),
            "weight": np.repeat(VILLAGES / VILLAGES_TAKEN * HOUSEHOLDS / taken, taken),
        }
    )
    # A jackknife: each replicate leaves out one village.
    is_beside = (chosen["psu"].to_numpy() // VILLAGES_TAKEN)[:, None] == stratum
    factor = np.where(is_beside, VILLAGES_TAKEN / (VILLAGES_TAKEN - 1), 1)
    factor[np.arange(len(chosen)), chosen["psu"]] = 0
    replicates = pd.DataFrame(factor * chosen[["weight"]].to_numpy()).add_prefix("replicate")
    return chosen.join(replicates).merge(people, on="household")


def tallies_of(file: Path, seed: int, lines: list[str], **keys: object) -> Tallies:
    survey = Survey.model_validate(
        {
            "location": "Simulated",
            "year": 2020,
            "files": {"people": str(file)},
            **{key: key for key in ("age", "weight", "psu", "stratum")},
            "sex": {"column": "sex", "male": 1, "female": 2},
            "welfare": {"value": "income", "per": "person", "period": "month"},
            "national_line": LINE,
            "healthy": "CASE WHEN is_asked THEN NOT is_ill END",
            **keys,
        }
    )
    parsed, sampling = [PovertyLine.parse(text) for text in lines], Sampling(DRAWS, seed)
    work = Work([], duckdb.default_connection())
    pieces = analyse_from_files("simulated", survey, parsed, None, sampling, work)
    made = [rows for table, rows in pieces if table is REPLICATES]
    rows = pa.concat_tables(made, promote_options="default")
    return dict(read_tallies(rows, "simulated", sampling))


def estimates(file: Path, seed: int) -> list[Drawn]:
    tallies = tallies_of(file, seed, ["national", "60%median"], groups={"rural": "is_rural"})
    jackknife = {"columns": "replicate*", "method": "jackknife", "scale": 1 - 1 / VILLAGES_TAKEN}
    replicated = tallies_of(file, seed, ["national"], replicate_weights=jackknife)
    states = states_domain("national")
    profiles = [
        tallies[Domain("national")].profile("poor").complement(),
        tallies[Domain("national")].profile("gap").complement(),
        tallies[Domain("60%median")].profile("poor").complement(),
        tallies[Domain("national", "rural", "true")].profile("poor").complement(),
        tallies[states].profile("healthy_not_poor"),
        tallies[states].profile("unhealthy_poor"),
        replicated[states].profile("healthy_not_poor"),
    ]
    mortality = Mortality(TABLE[None, None], {"sex": ["female"]})
    return [sullivan(mortality, each) for each in profiles]


def intervals(seed: int) -> list[tuple[float, float]]:
    """The ends of each estimate's interval in one sample."""
    with TemporaryDirectory() as folder:
        file = Path(folder) / "sample.parquet"
        draw_sample(population(), np.random.default_rng([2, seed])).to_parquet(file)
        found = [each.at(sex="female", age_start=0).summary() for each in estimates(file, seed)]
    return [(float(each["lower"]), float(each["upper"])) for each in found]


def main(samples: int = SAMPLES) -> None:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # For the workers, which have a core each.
    people = population()
    income, is_rural = people["income"].to_numpy(), people["is_rural"].to_numpy()
    free = true_years(people, poor=False, ill=False)
    truths = {
        "PFLE": true_pfle(people, income < LINE),
        "gap-adjusted PFLE": true_pfle(people, np.maximum(1 - income / LINE, 0)),
        "PFLE at 60% of the median": true_pfle(people, income < 0.6 * np.median(income)),
        "a subgroup's PFLE": true_pfle(people[is_rural], income[is_rural] < LINE),
        "the years free of both poverty and ill health": free,
        "the years both poor and ill": true_years(people, poor=True, ill=True),
        "the years free of both, by replicate weights": free,
    }
    with ProcessPoolExecutor(mp_context=get_context("spawn")) as pool, progress_bar() as bar:
        found = list(bar.track(pool.map(intervals, range(samples)), samples, description=""))
    for (name, truth), (lower, upper) in zip(
        truths.items(), np.transpose(found, (1, 2, 0)), strict=True
    ):
        share = np.mean((lower <= truth) & (truth <= upper))
        measured = f"{share:.1%} of {samples:,} samples"
        report(f"95% intervals that cover {name}", measured, "93–97%", 0.93 <= share <= 0.97)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
