"""A step for each source of life tables and each indicator, and one for each download."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import asdict
from datetime import date
from pathlib import Path

import pandas as pd

from lifeyears.assets.engine.step import Step
from lifeyears.assets.engine.writing import Work
from lifeyears.contracts.provenance import STAGED_SOURCES
from lifeyears.contracts.sources import DOWNLOADS, INDICATORS, STAGED_LIFE_TABLES, STAGED_LOCATIONS
from lifeyears.contracts.table import Contract
from lifeyears.methods import Indices
from lifeyears.models.life_tables.building import build_life_tables
from lifeyears.models.life_tables.source_rows import batch, batches
from lifeyears.problems import InputError
from lifeyears.project.file_names import find_files
from lifeyears.project.model import Project
from lifeyears.project.sources import IndicatorSource, LifeTableSource, Source
from lifeyears.readers.layouts.world_bank import metadata_beside
from lifeyears.readers.sources import Reading, read_indicator, read_mortality
from lifeyears.readers.tables.origin import Origin
from lifeyears.threads import in_threads


def steps(project: Project) -> Iterator[Step]:
    for name, tables in project.life_tables.items():
        yield from life_tables(name, tables)
    for name, values in project.indicators.items():
        yield from indicator(name, values)


def life_tables(name: str, source: LifeTableSource) -> Iterator[Step]:
    def stage(work: Work, files: list[Path]) -> Reading:
        reading = read_mortality(source, files, work.notes, work.scratch)
        every_start = reading.rows["age_start"].unique()
        merge = work.sql("staging/mortality")

        def tables_of(positions: Indices) -> pd.DataFrame:
            with work.connection.cursor() as connection:
                connection.register("file_rows", batch(reading.rows, positions, source.duplicates))
                merged = connection.sql(merge).to_arrow_table().to_pandas()
            return build_life_tables(merged, work.notes, every_start, source.duplicates)

        parts = in_threads(tables_of, batches(reading.rows))
        work.write_parts(STAGED_LIFE_TABLES, parts, source=name)
        return reading

    description = "The source's life tables in one schema, with ISO3 places and numeric age bands."
    return _source_steps("life_tables", name, source, description, STAGED_LIFE_TABLES, stage)


def indicator(name: str, source: IndicatorSource) -> Iterator[Step]:
    def stage(work: Work, files: list[Path]) -> Reading:
        reading = read_indicator(source, files, work.notes, work.scratch)
        work.write(INDICATORS, reading.rows, indicator=name)
        return reading

    description = "One indicator's values, by place and year."
    return _source_steps("indicators", name, source, description, INDICATORS, stage)


def _source_steps(
    section: str,
    name: str,
    source: LifeTableSource | IndicatorSource,
    description: str,
    table: Contract,
    stage: Callable[[Work, list[Path]], Reading],
) -> Iterator[Step]:
    def build(work: Work) -> None:
        if source.provider:
            downloads = work.read(DOWNLOADS)
            reading = stage(work, [_cache(work) / path for path in downloads["path"]])
            _cite_downloads(work, reading.origins, downloads)
        else:
            reading = stage(work, work.files)
            work.cite(reading.origins)
        work.write(STAGED_LOCATIONS, reading.places)

    fetching = [_download(section, name, source)] if source.provider else []
    yield from fetching
    yield Step(
        (section, name),
        "sources",
        description,
        build,
        makes=[table, STAGED_LOCATIONS, *([STAGED_SOURCES] if fetching else [])],
        needs=[step.key for step in fetching],
        subject=f"{section}.{name}",
        # Which of the UN's periods are over changes with the year.
        settings=(source, date.today().year),
        paths=_with_metadata(source),
        kinds=["duckdb"],
    )


def _download(section: str, name: str, source: LifeTableSource | IndicatorSource) -> Step:
    def build(work: Work) -> None:
        from lifeyears.providers.cache import download
        from lifeyears.providers.resources import resources

        copies = (download(each, _cache(work), work.notes) for each in resources(source))
        rows = pd.DataFrame(asdict(copy) for copy in copies if copy)
        paths = [file.relative_to(_cache(work)).as_posix() for file in rows["file"]]
        work.write(DOWNLOADS, rows.assign(path=paths))

    return Step(
        ("downloads", f"{section}_{name}"),
        "sources",
        "The publisher's files, fetched again only when they have changed.",
        build,
        makes=[DOWNLOADS],
        subject=f"{section}.{name}",
        settings=source,
        is_volatile=True,
    )


def _cache(work: Work) -> Path:
    return work.store.folders.work / "downloads"


def _cite_downloads(work: Work, origins: list[Origin], downloads: pd.DataFrame) -> None:
    read = pd.DataFrame(origins)
    read["path"] = [file.relative_to(_cache(work)).as_posix() for file in read.pop("file")]
    rows = read.merge(downloads).rename(columns={"address": "file"})
    work.write(STAGED_SOURCES, rows, source=work.step.subject)


def _with_metadata(source: Source) -> list[str]:
    """A block's paths, and the World Bank's country metadata where it lies beside its data."""
    with suppress(InputError):  # A file that is missing is reported when the step runs.
        files = find_files(source.paths())
        beside = [metadata_beside(file) for file in files]
        return [*source.paths(), *(str(file) for file in beside if file and file not in files)]
    return source.paths()
