"""The steps of each `[surveys]` and `[pfle]` block."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from lifeyears.assets.engine.step import Step, referenced
from lifeyears.contracts import poverty as tables
from lifeyears.contracts.surveys import PREVALENCE_TABLES, REPLICATES, SAMPLING_UNITS, UNIT_TOTALS
from lifeyears.models.drawn import Sampling
from lifeyears.models.poverty import analysis, countries
from lifeyears.models.poverty.survey import analyse, analyse_from_files, tabulate
from lifeyears.project.model import Project
from lifeyears.project.poverty import Pfle


def steps(project: Project) -> Iterator[Step]:
    sampling = Sampling(project.draws, project.seed)
    for name in project.surveys:
        yield from _survey_steps(name, project, sampling)
    for name, block in project.pfle.items():
        yield from _pfle_steps(name, block, project, sampling)


def _survey_steps(name: str, project: Project, sampling: Sampling) -> Iterator[Step]:
    survey, lines = project.surveys[name], project.lines_of(name)
    given = [line for line in lines if not survey.lacks(line)]
    prices = project.prices if any(map(survey.needs_prices, lines)) else None
    reading = Step(
        ("surveys", name),
        "staging",
        "The survey's people, summed to sampling units under each line; or its published table.",
        partial(tabulate, survey, lines, prices),
        makes=[PREVALENCE_TABLES] if survey.prevalence else [UNIT_TOTALS, SAMPLING_UNITS],
        needs=referenced(prices),
        may_be_empty=[] if given else [UNIT_TOTALS],
        subject=f"surveys.{name}",
        name_column="survey",
        paths=survey.paths(),
        kinds=["duckdb"],
    )
    rates = [tables.POVERTY_PREVALENCE] * survey.has_ages
    rates += [tables.POVERTY_HEADCOUNT, tables.POVERTY_MEASURES] * (not survey.prevalence)
    bootstrap = Step(
        ("bootstrap", name),
        "models",
        "Poverty by sex and age under each line, in the full sample and in every replicate.",
        partial(analyse, name, survey, lines, sampling),
        makes=[*rates, REPLICATES],
        needs=[reading.key],
        may_be_empty=[] if given or survey.prevalence else [*rates, REPLICATES],
        subject=reading.subject,
        name_column="survey",
        kinds=["numpy"],
    )
    if survey.files and not survey.replicate_weights and any(line.of_median for line in given):
        # Each replicate's median needs each person's welfare, which is never stored.
        call = partial(analyse_from_files, name, survey, lines, prices, sampling)
        yield replace(bootstrap, call=call, needs=reading.needs, paths=reading.paths)
    else:
        yield from (reading, bootstrap)


def _pfle_steps(name: str, block: Pfle, project: Project, sampling: Sampling) -> Iterator[Step]:
    chosen, life_tables = block.chosen(project.surveys), referenced(block, "life_tables")
    is_made = {
        tables.PFLE: True,
        tables.PFLE_DRAWS: True,
        tables.PFLE_SEX_GAPS: True,
        tables.PFLE_SOURCE_DIFFERENCES: len(block.life_tables) > 1,
        tables.PFLE_COUNTERFACTUALS: bool(block.counterfactuals.model_fields_set),
        tables.PFLE_ADJUSTED: any(each.welfare for each in chosen.values()),
        tables.PFLE_HEALTH: any(each.healthy for each in chosen.values()),
        tables.PFLE_SUBGROUPS: any(each.groups for each in chosen.values()),
    }
    made = [table for table, is_wanted in is_made.items() if is_wanted]
    yield Step(
        ("pfle", name),
        "models",
        "Sullivan's method in each draw: replicate i of a survey meets draw i of mortality.",
        partial(analysis.analyse, block, chosen, sampling),
        makes=made,
        needs=[
            *life_tables,
            *(("indicators", indicator) for indicator in sorted(set(block.headcounts.values()))),
            *(("bootstrap", survey) for survey in block.used(project.surveys)),
        ],
        # The rest depend on the sexes, ages and sources that the life tables turn out to have.
        may_be_empty=made if block.headcounts else made[1:],
        subject=f"pfle.{name}",
        kinds=["numpy"],
        shown_as="monte_carlo",
    )
    comparisons = [
        tables.PFLE_AVERAGES,
        tables.PFLE_RANKS,
        tables.PFLE_RANK_DIFFERENCES,
        tables.PFLE_CORRELATIONS,
    ]
    yield Step(
        ("pfle_countries", name),
        "models",
        "Averages, ranks and comparisons with other indicators, in each draw.",
        partial(countries.analyse, block),
        makes=comparisons,
        # Any indicator's files may be the ones that give countries their regions.
        needs=[("pfle", name), *life_tables, *(("indicators", it) for it in project.indicators)],
        may_be_empty=comparisons,  # They are at birth, and leave out publishers' aggregates.
        subject=f"pfle.{name}",
        kinds=["duckdb", "numpy"],
    )
