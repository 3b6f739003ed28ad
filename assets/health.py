"""The steps of each `[hrql]` and `[hale]` block."""

from collections.abc import Iterator

from lifeyears.assets.engine.step import Step, referenced
from lifeyears.assets.engine.writing import Work
from lifeyears.contracts.health import (
    GROUP_CELLS,
    HRQL_TERMS,
    STAGED_DECOMPOSITION,
    STAGED_DISTRIBUTION,
    STAGED_HALE,
    STAGED_INEQUALITY,
)
from lifeyears.methods.uncertainty import stream
from lifeyears.models.health.hale import measure_hale
from lifeyears.models.health.hrql_fitted import fitted_terms
from lifeyears.models.health.hrql_published import published_terms
from lifeyears.models.health.hrql_terms import group_variables
from lifeyears.models.health.strata import stratify
from lifeyears.models.life_tables.staged import Sampling
from lifeyears.project.health import Hale, Hrql
from lifeyears.project.model import Project
from lifeyears.readers.groups import read_groups
from lifeyears.readers.hrql_coefficients import read_coefficients
from lifeyears.readers.surveys.health_survey import open_respondents


def steps(project: Project) -> Iterator[Step]:
    sampling = Sampling(project.draws, project.seed)
    for name, model in project.hrql.items():
        yield hrql(name, model, sampling)
    for name, block in project.hale.items():
        yield group_cells(name, block)
        yield hale(name, block, sampling)


def hrql(name: str, block: Hrql, sampling: Sampling) -> Step:
    def build(work: Work) -> None:
        random = stream(sampling.seed, "hrql", name)
        if block.coefficients:
            rows, origins = read_coefficients(block, work.files, work.notes)
            terms = published_terms(block, rows, sampling.draws, random, work.notes)
        else:
            with open_respondents(block, work.notes, work.scratch) as sample:
                cells, origins = sample.run(work.sql("staging/hrql_cells")).df(), sample.origins
            terms = fitted_terms(block, cells, sampling.draws, random, work.notes)
        work.write(HRQL_TERMS, terms, model=name)
        work.cite(origins)

    return Step(
        ("hrql", name),
        "models",
        "The regression of health-related quality of life on age band and group, with its draws.",
        build,
        makes=[HRQL_TERMS],
        subject=f"hrql.{name}",
        # Writing out the default `age_bands` can change a published model's reference band.
        settings=(block, "age_bands" in block.model_fields_set, sampling),
        paths=block.paths(),
        kinds=["python"] if block.coefficients else ["duckdb", "statsmodels"],
    )


def group_cells(name: str, block: Hale) -> Step:
    def build(work: Work) -> None:
        variables = group_variables(work.read(HRQL_TERMS))
        data = read_groups(block, work.files, variables, work.notes, work.scratch)
        frames = stratify(block, data, variables, work.notes)
        work.write(GROUP_CELLS, work.transform("staging/group_cells", frames, analysis=name))
        work.cite(data.origins)

    return Step(
        ("groups", name),
        "models",  # It follows the HRQL model, and the lineage page must not run backwards.
        "Death rates and quality of life by stratum, group and age, checked and pooled.",
        build,
        makes=[GROUP_CELLS],
        needs=referenced(block),
        subject=f"hale.{name}",
        settings=block,
        paths=block.paths(),
        kinds=["duckdb"],
    )


def hale(name: str, block: Hale, sampling: Sampling) -> Step:
    def build(work: Work) -> None:
        cells, terms = work.read(GROUP_CELLS), work.read(HRQL_TERMS)
        tables = measure_hale(block, cells, terms, sampling, work.notes)
        work.write(STAGED_HALE, tables.hale)
        work.write(STAGED_DISTRIBUTION, tables.distribution)
        work.write(STAGED_INEQUALITY, tables.inequality)
        work.write(STAGED_DECOMPOSITION, tables.decomposition)

    return Step(
        ("hale", name),
        "models",
        "Each group's health-adjusted life expectancy, and the inequality between groups.",
        build,
        makes=[STAGED_HALE, STAGED_DISTRIBUTION, STAGED_INEQUALITY, STAGED_DECOMPOSITION],
        needs=[("groups", name), *referenced(block)],
        subject=f"hale.{name}",
        settings=(block, sampling),
        kinds=["numpy"],
    )
