"""The steps of each `[frontier]`, `[regression]` and `[gaps]` block."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial

from lifeyears.assets.engine.step import Key, Step, referenced
from lifeyears.contracts import mortality as tables
from lifeyears.models.drawn import Sampling
from lifeyears.models.frontier import analysis, change, gaps, places, regression, review
from lifeyears.models.frontier.analysis import Period
from lifeyears.problems import InputError
from lifeyears.project.file_names import find_files
from lifeyears.project.model import Project
from lifeyears.project.mortality import Frontier, Gaps

_YEARS_IN_A_PERIOD = 12
_MOST_PERIODS = 4
_LARGE_FILE_BYTES = 16_000_000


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
            needs=[*_keys("frontier", model.frontier, project), *referenced(model, "indicators")],
            subject=f"regression.{name}",
            kinds=["statsmodels"],
        )
    for name, comparison in project.gaps.items():
        yield _gaps_step(name, comparison, project)


def _frontier_steps(name: str, block: Frontier, project: Project) -> Iterator[Step]:
    subject = f"frontier.{name}"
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
    for period in _periods(block, project):
        for step in _period_steps(name, block, period, project):
            # A source may turn out to have fewer years than there are periods.
            yield step if period.number == 1 else replace(step, may_be_empty=step.makes)
    yield Step(
        ("frontier_review", name),
        "models",
        "Notes and warnings on the places whose results, or whose hold on a frontier, should not "
        "be taken at face value.",
        partial(review.review, block),
        makes=[],
        needs=_fitted(name, project),
        subject=subject,
        kinds=["numpy"],
    )
    if block.change:
        yield Step(
            ("change", name),
            "models",
            "The change in each place's life expectancy, split into technology, resources and "
            "performance.",
            partial(change.analyse, block),
            makes=[tables.LIFE_EXPECTANCY_CHANGE],
            needs=_fitted(name, project),
            subject=subject,
            kinds=["numpy"],
        )


def _period_steps(name: str, block: Frontier, period: Period, project: Project) -> Iterator[Step]:
    subject, sample = f"frontier.{name}", _sample(name, block)
    which = f" This is period {period.number} of {period.of} in its years." * (period.of > 1)
    fit = (_kind("dea", period), name)
    yield Step(
        fit,
        "models",
        "The lowest risk of dying at each age, anywhere and at each place's resources, and how "
        f"much each peer matters.{which}",
        partial(analysis.fit, block, period),
        makes=[
            tables.STAGED_FRONTIER,
            tables.FRONTIER_PEERS,
            tables.FRONTIER_PLACES,
            tables.PEER_INFLUENCE,
            *[tables.PARTIAL_FRONTIER] * (block.method == "order_m"),
        ],
        needs=sample,
        may_be_empty=[tables.PEER_INFLUENCE, *[tables.FRONTIER_PEERS] * (block.method != "dea")],
        subject=subject,
        kinds=["pyomo", "highs"] if (block.method, block.solver) == ("dea", "pyomo") else ["numpy"],
    )
    # Any indicator's files may be the ones that give places their regions.
    regions = [("indicators", each) for each in project.indicators if block.population]
    yield Step(
        (_kind("frontier", period), name),
        "models",
        "AAD, RePLY and RCPLY: a score for every death, and the scores' mean and inequality, in "
        f"the estimate and in each draw of mortality.{which}",
        partial(analysis.analyse, block, period, Sampling(project.draws, project.seed)),
        makes=[
            tables.REALIZATION,
            tables.AVOIDABLE_DEATHS,
            tables.AVERAGE_BOUNDS,
            *[tables.POOLED_REALIZATION] * bool(block.population),
        ],
        needs=[*sample, fit, *regions],
        subject=subject,
        kinds=["numpy"],
        shown_as=_kind("monte_carlo", period),
    )


def _gaps_step(name: str, block: Gaps, project: Project) -> Step:
    call, needs = partial(gaps.between_tables, block), referenced(block)
    if block.frontier:
        call = partial(gaps.to_frontiers, block, project.frontier[block.frontier])
        needs = _fitted(block.frontier, project)
    return Step(
        ("gaps", name),
        "models",
        "The gap between two life expectancies, by the age at which it arises.",
        call,
        makes=[tables.LIFE_EXPECTANCY_GAPS],
        needs=needs,
        subject=f"gaps.{name}",
        kinds=["numpy"],
    )


def _periods(block: Frontier, project: Project) -> list[Period]:
    """A block of many years is split, so that several workers can share it.

    Steps are laid out before any file is read. Where no `years` are named, size stands for them.
    """
    source, count = project.life_tables[block.life_tables], 1
    if years := block.years or source.years:
        count = min(max(len(years) // _YEARS_IN_A_PERIOD, 1), _MOST_PERIODS)
    else:
        with suppress(InputError, OSError):  # The source's own step reports a missing file.
            if any(file.stat().st_size > _LARGE_FILE_BYTES for file in find_files(source.paths())):
                count = _MOST_PERIODS
    return [Period(number + 1, count) for number in range(count)]


def _kind(work: str, period: Period) -> str:
    return work if period.of == 1 else f"{work}_{period.number}_of_{period.of}"


def _keys(work: str, name: str, project: Project) -> list[Key]:
    return [(_kind(work, each), name) for each in _periods(project.frontier[name], project)]


def _sample(name: str, block: Frontier) -> list[Key]:
    return [("frontier_sample", name), *referenced(block, "life_tables")]


def _fitted(name: str, project: Project) -> list[Key]:
    """What a step needs in order to read a block's samples with their frontiers."""
    return [*_sample(name, project.frontier[name]), *_keys("dea", name, project)]
