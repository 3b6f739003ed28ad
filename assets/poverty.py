"""The steps of each `[surveys]` and `[pfle]` block."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from lifeyears.assets.engine.step import Key, Step, referenced
from lifeyears.contracts import poverty as tables
from lifeyears.contracts.surveys import PREVALENCE_TABLES, REPLICATES, SAMPLING_UNITS, UNIT_TOTALS
from lifeyears.models.drawn import Sampling
from lifeyears.models.poverty import analysis, countries
from lifeyears.models.poverty.survey import analyse, analyse_from_files, tabulate
from lifeyears.project.model import Project
from lifeyears.project.poverty import Pfle

_SURVEYS_IN_A_STEP = 10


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


def _parts(block: Pfle, project: Project) -> Iterator[Pfle]:
    """A large block as several, which run side by side and are rebuilt apart."""
    names = list(block.chosen(project.surveys))
    if len(names) <= _SURVEYS_IN_A_STEP:
        yield block
        return
    for start in range(0, len(names), _SURVEYS_IN_A_STEP):
        some = names[start : start + _SURVEYS_IN_A_STEP]
        yield block.model_copy(update={"surveys": some, "headcounts": {}})
    if block.headcounts:
        yield block.model_copy(update={"surveys": []})


def _places_step(key: Key, block: Pfle, project: Project, sampling: Sampling) -> Step:
    chosen = block.chosen(project.surveys)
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
    return Step(
        key,
        "models",
        "Sullivan's method in each draw: replicate i of a survey meets draw i of mortality.",
        partial(analysis.analyse, block, chosen, sampling),
        makes=made,
        needs=[
            *referenced(block, "life_tables"),
            *(("indicators", indicator) for indicator in sorted(set(block.headcounts.values()))),
            *(("bootstrap", survey) for survey in block.used(project.surveys)),
        ],
        # A part's surveys may all lack the lines. The rest depend on what the life tables have.
        may_be_empty=made if block.headcounts or key[0] != "pfle" else made[1:],
        subject=f"pfle.{key[1]}",
        kinds=["numpy"],
        shown_as="monte_carlo",
    )


def _pfle_steps(name: str, block: Pfle, project: Project, sampling: Sampling) -> Iterator[Step]:
    parts = list(_parts(block, project))
    kinds = ["pfle"] if len(parts) == 1 else [f"pfle_part_{n + 1}" for n in range(len(parts))]
    for kind, part in zip(kinds, parts, strict=True):
        yield _places_step((kind, name), part, project, sampling)
    chosen = block.chosen(project.surveys).items()
    welfare = {survey: each.welfare.kind for survey, each in chosen if each.welfare}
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
        partial(countries.analyse, block, welfare),
        makes=comparisons,
        # Any indicator's files may be the ones that give countries their regions.
        needs=[
            *((kind, name) for kind in kinds),
            *referenced(block, "life_tables"),
            *(("indicators", it) for it in project.indicators),
        ],
        may_be_empty=comparisons,  # They are at birth, and leave out publishers' aggregates.
        subject=f"pfle.{name}",
        kinds=["duckdb", "numpy"],
    )
