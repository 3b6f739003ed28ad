"""The steps of each `[frontier]` and `[regression]` block."""

from collections.abc import Iterator
from functools import partial

from lifeyears.assets.engine.step import Step, referenced
from lifeyears.contracts import mortality as tables
from lifeyears.models.drawn import Sampling
from lifeyears.models.frontier import analysis, places, regression
from lifeyears.project.model import Project
from lifeyears.project.mortality import Frontier


def steps(project: Project) -> Iterator[Step]:
    for name, block in project.frontier.items():
        yield from _frontier_steps(name, block, project)
    for name, model in project.regression.items():
        yield Step(
            ("regression", name),
            "models",
            "Each mean and index, regressed on covariates across places, with robust errors.",
            partial(regression.analyse, model, project.frontier[model.frontier].years_before),
            makes=[tables.REGRESSION],
            needs=referenced(model),
            subject=f"regression.{name}",
            kinds=["statsmodels"],
        )


def _frontier_steps(name: str, block: Frontier, project: Project) -> Iterator[Step]:
    subject = f"frontier.{name}"
    sample = [("frontier_sample", name), *referenced(block, "life_tables")]
    yield Step(
        ("frontier_sample", name),
        "staging",
        "The places with life tables and every input, and those of them that may be peers.",
        partial(places.select, block),
        makes=[tables.FRONTIER_SAMPLE, tables.FRONTIER_INPUTS],
        needs=referenced(block),
        subject=subject,
        kinds=["duckdb"],
    )
    yield Step(
        ("dea", name),
        "models",
        "The lowest risk of dying at each age, anywhere and at each place's resources, and how "
        "much each peer matters.",
        partial(analysis.fit, block),
        makes=[
            tables.STAGED_FRONTIER,
            tables.FRONTIER_PEERS,
            tables.FRONTIER_PLACES,
            tables.PEER_INFLUENCE,
        ],
        needs=sample,
        may_be_empty=[tables.PEER_INFLUENCE, *[tables.FRONTIER_PEERS] * (block.method != "dea")],
        subject=subject,
        kinds=["pyomo", "highs"] if (block.method, block.solver) == ("dea", "pyomo") else ["numpy"],
    )
    # Any indicator's files may be the ones that give places their regions.
    regions = [("indicators", each) for each in project.indicators if block.population]
    yield Step(
        ("frontier", name),
        "models",
        "AAD, RePLY and RCPLY: a score for every death, and the scores' mean and inequality, in "
        "the estimate and in each draw of mortality.",
        partial(analysis.analyse, block, Sampling(project.draws, project.seed)),
        makes=[
            tables.REALIZATION,
            tables.AVOIDABLE_DEATHS,
            tables.AVERAGE_BOUNDS,
            *[tables.POOLED_REALIZATION] * bool(block.population),
        ],
        needs=[*sample, ("dea", name), *regions],
        subject=subject,
        kinds=["numpy"],
        shown_as="monte_carlo",
    )
