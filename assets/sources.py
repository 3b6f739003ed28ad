"""A step for each source of life tables and each indicator, and one for each download."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from datetime import date
from functools import partial

from lifeyears.assets.downloads import with_download
from lifeyears.assets.engine.step import Step
from lifeyears.contracts.sources import (
    EXPECTANCY_INTERVALS,
    INDICATORS,
    LIFESPAN_VARIATION,
    STAGED_LIFE_TABLES,
    STAGED_LOCATIONS,
)
from lifeyears.models import sources
from lifeyears.models.drawn import Sampling
from lifeyears.models.life_tables import intervals
from lifeyears.problems import InputError
from lifeyears.project.file_names import find_files
from lifeyears.project.model import Project
from lifeyears.project.sources import IndicatorSource, LifeTableSource, Source
from lifeyears.readers.layouts.world_bank import metadata_beside


def steps(project: Project) -> Iterator[Step]:
    for name, source in project.life_tables.items():
        reading = Step(
            ("life_tables", name),
            "sources",
            "The source's life tables in one schema, with ISO3 places and numeric age bands.",
            partial(sources.life_tables, source),
            # It leaves the intervals empty, so that the mart has them to join in any project.
            makes=[STAGED_LIFE_TABLES, STAGED_LOCATIONS, LIFESPAN_VARIATION, EXPECTANCY_INTERVALS],
            may_be_empty=[EXPECTANCY_INTERVALS],
            name_column="source",
        )
        yield from _reading(reading, source, project)
        if source.intervals:
            yield Step(
                ("life_expectancy", name),
                "models",
                "The interval of life expectancy, from the source's draws, bounds or deaths.",
                partial(intervals.analyse, Sampling(project.draws, project.seed)),
                makes=[EXPECTANCY_INTERVALS],
                may_be_empty=[EXPECTANCY_INTERVALS],
                needs=[reading.key],
                subject=f"life_tables.{name}",
                name_column="source",
                shown_as="monte_carlo",
            )
    for name, indicator in project.indicators.items():
        reading = Step(
            ("indicators", name),
            "sources",
            "One indicator's values, by place and year.",
            partial(sources.indicator, indicator),
            makes=[INDICATORS, STAGED_LOCATIONS],
            name_column="indicator",
        )
        yield from _reading(reading, indicator, project)


def _reading(
    step: Step, source: LifeTableSource | IndicatorSource, project: Project
) -> Iterator[Step]:
    """The step with its block's files, after the step that downloads them if there is one."""
    step = replace(
        step,
        subject=".".join(step.key),
        paths=_with_metadata(source),
        kinds=["duckdb"],
        settings=date.today().year,  # Which of the UN's periods are over changes with it.
    )
    yield from with_download(step, source, project.folders) if source.provider else [step]


def _with_metadata(source: Source) -> list[str]:
    """A block's paths, and the World Bank's country metadata where it lies beside its data."""
    with suppress(InputError):  # A file that is missing is reported when the step runs.
        files = find_files(source.paths())
        beside = [metadata_beside(file) for file in files]
        return [*source.paths(), *(str(file) for file in beside if file and file not in files)]
    return source.paths()
