"""The steps of each `[frontier]` and `[regression]` block."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from lifeyears.assets.engine.step import Key, Step, referenced
from lifeyears.assets.engine.writing import Work
from lifeyears.contracts import mortality as tables
from lifeyears.contracts.sources import STAGED_LIFE_TABLES, STAGED_LOCATIONS
from lifeyears.models.frontier import places as frontier_places
from lifeyears.models.frontier import realization as measuring
from lifeyears.models.frontier.fit import fit_frontier, note_weak_points
from lifeyears.models.frontier.peer_influence import peer_influence
from lifeyears.models.frontier.regression import regress
from lifeyears.models.frontier.sample import DrawnTables, Sample, drawn_sample, samples
from lifeyears.models.life_tables.staged import Sampling
from lifeyears.problems import InputError
from lifeyears.project.model import Project
from lifeyears.project.mortality import Frontier, Regression


def steps(project: Project) -> Iterator[Step]:
    sampling = Sampling(project.draws, project.seed)
    indicators = [("indicators", name) for name in project.indicators]
    for name, block in project.frontier.items():
        yield frontier_sample(name, block)
        yield frontier(name, block)
        # Any indicator's files may be the ones that give places their regions.
        yield realization(name, block, sampling, indicators if block.population else [])
    for name, model in project.regression.items():
        yield regression(name, model, project.frontier[model.frontier].years_before)


def frontier_sample(name: str, block: Frontier) -> Step:
    def build(work: Work) -> None:
        notes = work.notes
        found = work.transform("staging/frontier_candidates").df()
        aggregates = set(work.read(STAGED_LOCATIONS, is_aggregate=True)["location"])
        candidates = frontier_places.candidates(block, found, aggregates, notes)
        wanted = candidates.index.to_frame(index=False)
        names = [each.indicator for each in block.inputs]
        means = _indicator_means(work, wanted, names, block.years_before)
        values = frontier_places.admitted(block, candidates, means, notes)
        frontier_places.note_places_without_tables(means, {*found["location"], *aggregates}, notes)
        counts = work.transform(
            "staging/frontier_population", {"wanted": wanted}, indicator=block.population
        ).df()
        places = frontier_places.with_population(block, values.index, counts, notes)
        inputs = values.rename_axis(columns="indicator").stack().rename("value").reset_index()
        logged = [each.indicator for each in block.inputs if each.log]
        inputs["is_logged"] = inputs["indicator"].isin(logged)
        work.write(
            tables.FRONTIER_SAMPLE, places.reset_index(), analysis=name, source=block.life_tables
        )
        work.write(tables.STAGED_INPUTS, inputs, analysis=name)

    return Step(
        ("frontier_sample", name),
        "staging",
        "The places with life tables and every input, and those of them that may be peers.",
        build,
        makes=[tables.FRONTIER_SAMPLE, tables.STAGED_INPUTS],
        needs=referenced(block),
        subject=f"frontier.{name}",
        settings=block,
        kinds=["duckdb"],
    )


def frontier(name: str, block: Frontier) -> Step:
    def build(work: Work) -> None:
        fits = [fit_frontier(block, sample, work.notes) for sample in _samples(work, block)]
        note_weak_points(fits, work.notes)
        is_poorest = np.concatenate([fit.is_poorest for fit in fits])
        places = work.read(tables.FRONTIER_SAMPLE).assign(is_poorest=is_poorest)
        work.write(tables.STAGED_PLACES, places)
        for table, parts in (
            (tables.STAGED_FRONTIER, (fit.frontier_rows() for fit in fits)),
            (tables.STAGED_PEERS, (fit.peer_rows() for fit in fits)),
            (tables.STAGED_INFLUENCE, (peer_influence(block, fit) for fit in fits)),
        ):
            work.write(table, pd.concat(parts), analysis=name)

    return Step(
        ("frontier", name),
        "models",
        "The lowest risk of dying at each age, anywhere and at each place's resources, and how "
        "much each peer matters.",
        build,
        makes=[
            tables.STAGED_FRONTIER,
            tables.STAGED_PEERS,
            tables.STAGED_PLACES,
            tables.STAGED_INFLUENCE,
        ],
        needs=[("frontier_sample", name), ("life_tables", block.life_tables)],
        subject=f"frontier.{name}",
        settings=block,
        kinds=["pyomo", "highs"] if (block.method, block.solver) == ("dea", "pyomo") else ["numpy"],
    )


def realization(name: str, block: Frontier, sampling: Sampling, indicators: list[Key]) -> Step:
    def build(work: Work) -> None:
        locations, years = work.read(STAGED_LOCATIONS), _samples(work, block)
        frontiers = work.read(tables.STAGED_FRONTIER).groupby("year")
        candidates = work.transform("staging/frontier_candidates").df()
        uncertain = set(candidates.loc[candidates["is_uncertain"], "year"])
        measuring.note_ages_past_the_bound(block, years, work.notes)
        measured = [
            measuring.measure_realization(
                block,
                sample,
                measuring.staged_frontiers(sample, frontiers.get_group(sample.year)),
                measuring.pooled_areas(sample, locations, work.notes),
                _drawn(work, block, sample, sampling) if sample.year in uncertain else None,
            )
            for sample in years
        ]
        for table, parts in (
            (tables.STAGED_REALIZATION, (each.places for each in measured)),
            (tables.STAGED_DEATHS, (each.deaths for each in measured)),
            (tables.STAGED_POOLED, (each.pooled for each in measured)),
            (tables.STAGED_AVERAGE_BOUNDS, (each.average_bounds for each in measured)),
        ):
            work.write(table, pd.concat(parts), analysis=name)

    return Step(
        ("realization", name),
        "models",
        "AAD, RePLY and RCPLY: a score for every death, and the scores' mean and inequality.",
        build,
        makes=[
            tables.STAGED_REALIZATION,
            tables.STAGED_DEATHS,
            tables.STAGED_POOLED,
            tables.STAGED_AVERAGE_BOUNDS,
        ],
        needs=[
            ("frontier_sample", name),
            ("frontier", name),
            ("life_tables", block.life_tables),
            *indicators,
        ],
        subject=f"frontier.{name}",
        settings=(block, sampling),
        kinds=["numpy"],
    )


def regression(name: str, block: Regression, years_before: int) -> Step:
    def build(work: Work) -> None:
        results = work.read(tables.STAGED_REALIZATION, sex=block.sex)
        if results.empty:
            raise InputError(
                f'frontier.{block.frontier} has no results for the sex "{block.sex}". Set `sex`.'
            )
        means = [
            _indicator_means(
                work,
                results[["year"]],
                each.indicator,
                years_before if each.years_before is None else each.years_before,
            )
            for each in block.covariates
        ]
        rows = regress(block, results, means, work.notes)
        constants = {"analysis": name, "frontier": block.frontier, "sex": block.sex}
        work.write(tables.STAGED_REGRESSION, rows, **constants)

    return Step(
        ("regression", name),
        "models",
        "Each mean and index, regressed on covariates across places, with robust errors.",
        build,
        makes=[tables.STAGED_REGRESSION],
        needs=[
            ("realization", block.frontier),
            *(key for key in referenced(block) if key[0] == "indicators"),
        ],
        subject=f"regression.{name}",
        settings=(block, years_before),
        kinds=["statsmodels"],
    )


def _indicator_means(
    work: Work, wanted: pd.DataFrame, indicators: list[str], years_before: int
) -> pd.DataFrame:
    return work.transform(
        "staging/indicator_means", {"wanted": wanted}, names=indicators, years_before=years_before
    ).df()


def _samples(work: Work, block: Frontier) -> list[Sample]:
    rows = work.transform("staging/frontier_tables").to_arrow_table().to_pandas()
    places, inputs = work.read(tables.FRONTIER_SAMPLE), work.read(tables.STAGED_INPUTS)
    return list(samples(block, places, inputs, rows))


def _drawn(work: Work, block: Frontier, sample: Sample, sampling: Sampling) -> DrawnTables | None:
    if reason := measuring.why_no_intervals(block):
        work.notes.add(reason)
        return None
    rows = work.read(STAGED_LIFE_TABLES, year=int(sample.year))
    return drawn_sample(sample, rows, sampling, work.notes)
