"""The step of each `[appraisal]` and `[shortfall]` block."""

from collections.abc import Iterator
from functools import partial

from lifeyears.assets.engine.step import Key, Step
from lifeyears.assets.health import behind_hale
from lifeyears.contracts import appraisal as tables
from lifeyears.models.appraisal import analysis, shortfall
from lifeyears.models.drawn import Sampling
from lifeyears.project.model import Project


def steps(project: Project) -> Iterator[Step]:
    sampling = Sampling(project.draws, project.seed)
    for name, block in project.appraisal.items():
        hale = project.hale[block.hale] if block.hale else None
        yield Step(
            ("appraisal", name),
            "models",
            "What each policy does to the distribution of health, and which is best at each "
            "aversion to inequality, in the estimate and in each draw.",
            partial(analysis.analyse, name, block, hale, sampling),
            makes=[
                tables.APPRAISAL_GROUPS,
                tables.APPRAISAL_EFFECTS,
                tables.APPRAISAL_WELFARE,
                tables.APPRAISAL_WEIGHTS,
                tables.APPRAISAL_COMPARISONS,
            ],
            needs=_needs(block.hale, project),
            subject=f"appraisal.{name}",
            paths=block.paths(),
            kinds=["numpy"],
        )
    for name, patients in project.shortfall.items():
        yield Step(
            ("shortfall", name),
            "models",
            "The QALY shortfall of each group of patients, and its severity weight.",
            partial(shortfall.analyse, name, patients, project.hale[patients.hale], sampling),
            makes=[tables.SHORTFALL],
            needs=_needs(patients.hale, project),
            subject=f"shortfall.{name}",
            paths=patients.paths(),
            kinds=["numpy"],
        )


def _needs(hale: str | None, project: Project) -> list[Key]:
    """The `[hale]` block's own step comes first, so that its faults are reported as its own."""
    return [("hale", hale), *behind_hale(hale, project.hale[hale])] if hale else []
