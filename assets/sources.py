"""A step for each source of life tables and each indicator, and one for each download."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import asdict, replace
from datetime import date
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from lifeyears.assets.engine.step import Step
from lifeyears.contracts.provenance import SOURCES
from lifeyears.contracts.sources import DOWNLOADS, INDICATORS, STAGED_LIFE_TABLES, STAGED_LOCATIONS
from lifeyears.models import sources
from lifeyears.models.rows import Piece
from lifeyears.models.work import Work
from lifeyears.problems import InputError
from lifeyears.project.file_names import find_files
from lifeyears.project.model import Project
from lifeyears.project.sources import IndicatorSource, LifeTableSource, Source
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
    cache = str(project.folders.work / "downloads")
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
            if source.provider:
                download = _download_step(step, source, cache)
                yield download
                call = partial(_read_downloads, source, cache)
                step = replace(step, call=call, makes=[*step.makes, SOURCES], needs=[download.key])
            yield step


def _download_step(reading: Step, source: LifeTableSource | IndicatorSource, cache: str) -> Step:
    return Step(
        ("downloads", "_".join(reading.key)),
        "sources",
        "The publisher's files, fetched again only when they have changed.",
        partial(_download, source, cache),
        makes=[DOWNLOADS],
        subject=reading.subject,
        is_volatile=True,
    )


def _download(source: LifeTableSource | IndicatorSource, cache: str, work: Work) -> Iterator[Piece]:
    from lifeyears.providers.cache import download
    from lifeyears.providers.resources import resources

    copies = (download(each, Path(cache), work.notes) for each in resources(source))
    rows = pd.DataFrame(asdict(copy) for copy in copies if copy)
    paths = [file.relative_to(cache).as_posix() for file in rows["file"]]
    yield DOWNLOADS, rows.assign(path=paths)[DOWNLOADS.names]


def _read_downloads(source: Source, cache: str, work: Work) -> Iterator[Piece]:
    read: Callable[..., Iterator[Piece]]
    read = sources.life_tables if isinstance(source, LifeTableSource) else sources.indicator
    copies = {Path(cache, each.path): each for each in work.read(DOWNLOADS).itertuples()}
    yield from read(source, replace(work, files=list(copies)))
    for number, origin in enumerate(work.origins):
        copy = copies[origin.file]
        work.origins[number] = origin._replace(address=copy.address, retrieved_at=copy.retrieved_at)


def _with_metadata(source: Source) -> list[str]:
    """A block's paths, and the World Bank's country metadata where it lies beside its data."""
    with suppress(InputError):  # A file that is missing is reported when the step runs.
        files = find_files(source.paths())
        beside = [metadata_beside(file) for file in files]
        return [*source.paths(), *(str(file) for file in beside if file and file not in files)]
    return source.paths()
