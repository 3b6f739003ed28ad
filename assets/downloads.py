"""The step that fetches a provider's files, before the one that reads them."""

from collections.abc import Callable, Iterator
from dataclasses import asdict, replace
from functools import partial
from pathlib import Path

import pandas as pd

from lifeyears.assets.engine.step import Step
from lifeyears.contracts.provenance import SOURCES
from lifeyears.contracts.sources import DOWNLOADS
from lifeyears.models import sources
from lifeyears.models.rows import Piece
from lifeyears.models.work import Work
from lifeyears.project.folders import Folders
from lifeyears.project.sources import IndicatorSource, LifeTableSource, Source


def with_download(
    reading: Step, source: LifeTableSource | IndicatorSource, folders: Folders
) -> Iterator[Step]:
    cache, key = str(folders.work / "downloads"), ("downloads", "_".join(reading.key))
    yield Step(
        key,
        "sources",
        "The publisher's files, fetched again only when they have changed.",
        partial(_download, source, cache),
        makes=[DOWNLOADS],
        subject=reading.subject,
        is_volatile=True,
    )
    call = partial(_read_downloads, source, cache)
    yield replace(reading, call=call, makes=[*reading.makes, SOURCES], needs=[key])


def _download(source: LifeTableSource | IndicatorSource, cache: str, work: Work) -> Iterator[Piece]:
    from lifeyears.providers.cache import download
    from lifeyears.providers.resources import resources

    copies = (download(each, Path(cache), work.notes) for each in resources(source))
    rows = pd.DataFrame(asdict(copy) for copy in copies if copy)
    paths = [file.relative_to(cache).as_posix() for file in rows["file"]]
    yield DOWNLOADS, rows.assign(path=paths)[DOWNLOADS.names]


def _read_downloads(source: Source, cache: str, work: Work) -> Iterator[Piece]:
    is_table = isinstance(source, LifeTableSource)
    read: Callable[..., Iterator[Piece]] = sources.life_tables if is_table else sources.indicator
    copies = {Path(cache, each.path): each for each in work.read(DOWNLOADS).itertuples()}
    yield from read(source, replace(work, files=list(copies)))
    for number, origin in enumerate(work.origins):
        copy = copies[origin.file]
        work.origins[number] = origin._replace(address=copy.address, retrieved_at=copy.retrieved_at)
