"""The steps of each `[hrql]` and `[hale]` block."""

from collections.abc import Iterator
from functools import partial

from lifeyears.assets.engine.step import Key, Step, referenced
from lifeyears.contracts import health as tables
from lifeyears.models.drawn import Sampling
from lifeyears.models.health import hale, hrql_fitted, hrql_published, strata
from lifeyears.project.health import Hale
from lifeyears.project.model import Project


def steps(project: Project) -> Iterator[Step]:
    for name, model in project.hrql.items():
        yield Step(
            ("hrql", name),
            "models",
            "The regression of health-related quality of life on age band and group.",
            partial(hrql_published.analyse if model.coefficients else hrql_fitted.analyse, model),
            makes=[tables.HRQL_TERMS],
            subject=f"hrql.{name}",
            name_column="model",
            paths=model.paths(),
            kinds=["python"] if model.coefficients else ["duckdb", "statsmodels"],
        )
    for name, block in project.hale.items():
        yield from _hale_steps(name, block, Sampling(project.draws, project.seed))


def behind_hale(name: str, block: Hale) -> list[Key]:
    """The steps whose tables `HaleResults` reads to make a `[hale]` block's draws again."""
    return [("groups", name), *referenced(block)]


def _hale_steps(name: str, block: Hale, sampling: Sampling) -> Iterator[Step]:
    yield Step(
        ("groups", name),
        "models",  # It follows the HRQL model, and the lineage page must not run backwards.
        "Death rates and quality of life by stratum, group and age, checked and pooled.",
        partial(strata.pool, block),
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
            *[tables.HALE_INEQUALITY] * bool(block.columns.population),
        ],
        needs=behind_hale(name, block),
        may_be_empty=[tables.HALE_DECOMPOSITION],  # One group alone has no gap.
        subject=f"hale.{name}",
        kinds=["numpy"],
        shown_as="monte_carlo",
    )
