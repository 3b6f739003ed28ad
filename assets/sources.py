"""A step for each source of life tables and each indicator, and one for each download."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import date
from functools import partial
from typing import Any

from lifeyears.assets.downloads import with_download
from lifeyears.assets.engine.step import Step
from lifeyears.contracts.sources import INDICATORS, STAGED_LIFE_TABLES, STAGED_LOCATIONS
from lifeyears.models import sources
from lifeyears.problems import InputError
from lifeyears.project.file_names import find_files
from lifeyears.project.model import Project
from lifeyears.project.sources import Source
from lifeyears.readers.layouts.world_bank import metadata_beside

_SECTIONS: dict[str, tuple[Any, ...]] = {
    "life_tables": (
        sources.life_tables,
        STAGED_LIFE_TABLES,
        "source",
        "The source's life tables in one schema, with ISO3 places and numeric age bands.",
    ),
    "indicators": (
        sources.indicator,
        INDICATORS,
        "indicator",
        "One indicator's values, by place and year.",
    ),
}


def steps(project: Project) -> Iterator[Step]:
    for section, (read, table, name_column, description) in _SECTIONS.items():
        for name, source in getattr(project, section).items():
            step = Step(
                (section, name),
                "sources",
                description,
                partial(read, source),
                makes=[table, STAGED_LOCATIONS],
                subject=f"{section}.{name}",
                name_column=name_column,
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
