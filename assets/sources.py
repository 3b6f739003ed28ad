"""A step for each source of life tables and each indicator."""

from collections.abc import Iterator

from lifeyears.assets.step import Step
from lifeyears.assets.work import Work
from lifeyears.contracts.sources import INDICATORS, STAGED_LIFE_TABLES, STAGED_LOCATIONS
from lifeyears.models.life_tables import build_life_tables
from lifeyears.project.model import Project
from lifeyears.project.sources import IndicatorSource, LifeTableSource
from lifeyears.readers.layouts import read_indicator, read_mortality


def steps(project: Project) -> Iterator[Step]:
    yield from (life_tables(name, source) for name, source in project.life_tables.items())
    yield from (indicator(name, source) for name, source in project.indicators.items())


def life_tables(name: str, source: LifeTableSource) -> Step:
    def build(work: Work) -> None:
        reading = read_mortality(source, work.files, work.notes)
        merged = work.transform("staging/mortality", {"file_rows": reading.rows})
        tables = build_life_tables(merged.to_arrow_table().to_pandas(), work.notes)
        work.write(STAGED_LIFE_TABLES, tables, source=name)
        work.write(STAGED_LOCATIONS, reading.places)
        work.cite(reading.origins)

    return Step(
        ("life_tables", name),
        "sources",
        "The source's life tables in one schema, with ISO3 places and numeric age bands.",
        build,
        makes=[STAGED_LIFE_TABLES, STAGED_LOCATIONS],
        subject=f"life_tables.{name}",
        settings=source,
        paths=source.paths(),
        kinds=["duckdb", "numpy"],
    )


def indicator(name: str, source: IndicatorSource) -> Step:
    def build(work: Work) -> None:
        reading = read_indicator(source, work.files, work.notes)
        work.write(INDICATORS, reading.rows, indicator=name)
        work.write(STAGED_LOCATIONS, reading.places)
        work.cite(reading.origins)

    return Step(
        ("indicators", name),
        "sources",
        "One indicator's values, by place and year.",
        build,
        makes=[INDICATORS, STAGED_LOCATIONS],
        subject=f"indicators.{name}",
        settings=source,
        paths=source.paths(),
        kinds=["duckdb"],
    )
