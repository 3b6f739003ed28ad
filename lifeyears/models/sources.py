"""The `[life_tables]` and `[indicators]` blocks: from a source's files to its staged rows."""

from collections.abc import Iterator

import pandas as pd

from lifeyears.contracts.sources import INDICATORS, STAGED_LIFE_TABLES, STAGED_LOCATIONS
from lifeyears.methods import Indices
from lifeyears.models.life_tables.building import build_life_tables
from lifeyears.models.life_tables.source_rows import batch, batches
from lifeyears.models.rows import Piece
from lifeyears.models.work import Work
from lifeyears.project.sources import IndicatorSource, LifeTableSource
from lifeyears.readers.sources import read_indicator, read_mortality
from lifeyears.threads import in_threads


def life_tables(source: LifeTableSource, work: Work) -> Iterator[Piece]:
    reading = read_mortality(source, work.files, work.notes, work.scratch)
    work.origins.extend(reading.origins)
    every_start, merge = reading.rows["age_start"].unique(), work.sql("staging/mortality")

    def tables_of(positions: Indices) -> pd.DataFrame:
        with work.connection.cursor() as connection:
            connection.register("file_rows", batch(reading.rows, positions, source.duplicates))
            merged = connection.sql(merge).to_arrow_table().to_pandas()
        return build_life_tables(merged, work.notes, every_start, source.duplicates)

    for tables in in_threads(tables_of, batches(reading.rows)):
        yield STAGED_LIFE_TABLES, tables
    yield STAGED_LOCATIONS, reading.places


def indicator(source: IndicatorSource, work: Work) -> Iterator[Piece]:
    reading = read_indicator(source, work.files, work.notes, work.scratch)
    work.origins.extend(reading.origins)
    yield INDICATORS, reading.rows
    yield STAGED_LOCATIONS, reading.places
