"""The steps of each `[hrql]` and `[hale]` block."""

from collections.abc import Iterator
from functools import partial

from lifeyears.assets.engine.step import Key, Step, referenced
from lifeyears.contracts import health as tables
from lifeyears.models.drawn import Sampling
from lifeyears.models.health import hale, hrql_fitted, hrql_published, hrql_table, pooling
from lifeyears.project.health import Hale, Hrql
from lifeyears.project.model import Project


def steps(project: Project) -> Iterator[Step]:
    for name, model in project.hrql.items():
        yield _hrql_step(name, model)
    for name, block in project.hale.items():
        yield from _hale_steps(name, block, Sampling(project.draws, project.seed))


def behind_hale(name: str, block: Hale) -> list[Key]:
    """The steps whose tables `HaleResults` reads to make a `[hale]` block's draws again."""
    return [*[("groups", name)] * (not block.life_tables), *referenced(block)]


def _hrql_step(name: str, model: Hrql) -> Step:
    description = "The regression of health-related quality of life on age band and group."
    analyse, table, kinds = hrql_fitted.analyse, tables.HRQL_TERMS, ["duckdb", "statsmodels"]
    if model.coefficients:
        analyse, kinds = hrql_published.analyse, ["python"]
    if model.table:
        description = "Published weights of health, in their own age bands."
        analyse, table, kinds = hrql_table.analyse, tables.HRQL_WEIGHTS, ["duckdb"]
    return Step(
        ("hrql", name),
        "models",
        description,
        partial(analyse, model),
        makes=[table],
        subject=f"hrql.{name}",
        name_column="model",
        paths=model.paths(),
        kinds=kinds,
    )


def _hale_steps(name: str, block: Hale, sampling: Sampling) -> Iterator[Step]:
    if not block.life_tables:
        yield Step(
            ("groups", name),
            "models",  # It follows the HRQL model, and the lineage page must not run backwards.
            "Death rates and quality of life by stratum, group and age, checked and pooled.",
            partial(pooling.pool, block),
            makes=[tables.GROUP_CELLS],
            needs=referenced(block),
            subject=f"hale.{name}",
            paths=block.paths(),
            kinds=["duckdb"],
        )
    yield Step(
        ("hale", name),
        "models",
        "Each group's health-adjusted life expectancy and the inequality between groups, in the "
        "estimate and in each draw.",
        partial(hale.analyse, block, sampling),
        makes=[
            tables.HALE,
            tables.HALE_DISTRIBUTION,
            tables.HALE_DECOMPOSITION,
            *[tables.HALE_INEQUALITY] * block.has_population,
        ],
        needs=behind_hale(name, block),
        may_be_empty=[tables.HALE_DECOMPOSITION],  # One group alone has no gap.
        subject=f"hale.{name}",
        kinds=["numpy"],
        shown_as="monte_carlo",
    )
