"""The steps of each `[frontier]` block."""

from collections.abc import Iterator

import pandas as pd

from lifeyears.assets.step import Step, referenced
from lifeyears.assets.work import Work
from lifeyears.contracts.mortality import STAGED_FRONTIER, STAGED_PEERS, STAGED_REALIZATION
from lifeyears.contracts.sources import STAGED_LIFE_TABLES, STAGED_LOCATIONS
from lifeyears.models.frontier import fit_frontier
from lifeyears.models.frontier_sample import admitted, samples
from lifeyears.models.realization import measure_realization
from lifeyears.project.model import Project
from lifeyears.project.mortality import Frontier


def steps(project: Project) -> Iterator[Step]:
    for name, block in project.frontier.items():
        yield frontier(name, block)
        yield realization(name, block)


def frontier(name: str, block: Frontier) -> Step:
    def build(work: Work) -> None:
        tables = work.read(STAGED_LIFE_TABLES)
        means = work.transform("staging/frontier_inputs", years_before=block.years_before).df()
        aggregates = set(work.read(STAGED_LOCATIONS, is_aggregate=True)["location"])
        inputs = admitted(block, tables, means, aggregates, work.notes)
        fits = [
            fit_frontier(sample, inputs.loc[sample.year].to_numpy())
            for sample in samples(block, tables, _places(inputs.index.to_frame(index=False)))
        ]
        work.write(STAGED_FRONTIER, pd.concat(fit[0] for fit in fits), analysis=name)
        work.write(STAGED_PEERS, pd.concat(fit[1] for fit in fits), analysis=name)

    return Step(
        ("frontier", name),
        "models",
        "The lowest risk of dying at each age, anywhere and at each place's resources (DEA).",
        build,
        makes=[STAGED_FRONTIER, STAGED_PEERS],
        needs=referenced(block),
        subject=f"frontier.{name}",
        settings=block,
        kinds=["pyomo", "highs"],
    )


def realization(name: str, block: Frontier) -> Step:
    def build(work: Work) -> None:
        frontiers = work.read(STAGED_FRONTIER)
        measured = (
            measure_realization(block, sample, frontiers[frontiers["year"] == sample.year])
            for sample in samples(block, work.read(STAGED_LIFE_TABLES), _places(frontiers))
        )
        work.write(STAGED_REALIZATION, pd.concat(measured), analysis=name)

    return Step(
        ("realization", name),
        "models",
        "AAD, RePLY and RCPLY: a score for every death, and the scores' mean and inequality.",
        build,
        makes=[STAGED_REALIZATION],
        needs=[("frontier", name), ("life_tables", block.life_tables)],
        subject=f"frontier.{name}",
        settings=block,
        kinds=["numpy"],
    )


def _places(rows: pd.DataFrame) -> dict[int, list[str]]:
    return {year: list(places.unique()) for year, places in rows.groupby("year")["location"]}
