"""The `[life_tables]` and `[indicators]` blocks: from a source's files to its staged rows."""

from collections.abc import Iterator

import pandas as pd

from lifeyears.contracts.sources import INDICATORS, STAGED_LOCATIONS
from lifeyears.methods import Indices
from lifeyears.models.indicators import warn_of_breaks, without_missing_codes
from lifeyears.models.life_tables.building import build_life_tables
from lifeyears.models.life_tables.comparing import compare_tables
from lifeyears.models.life_tables.source_stacks import batches
from lifeyears.models.life_tables.source_tables import pooled_sexes
from lifeyears.models.rows import Piece
from lifeyears.models.work import Work
from lifeyears.notes import Notes
from lifeyears.problems import InputError
from lifeyears.project.sources import IndicatorSource, LifeTableSource
from lifeyears.readers.sources import read_indicator, read_mortality
from lifeyears.threads import in_threads

_LAST_YEAR = 2300
"""The end of the UN's longest projection."""


def life_tables(source: LifeTableSource, work: Work) -> Iterator[Piece]:
    notes = work.notes
    reading = read_mortality(source, work.files, notes, work.scratch)
    work.origins.extend(reading.origins)
    _doubt_years(reading.rows["year"], notes)
    starts = reading.rows["age_start"].unique()

    def tables_of(positions: Indices) -> tuple[list[Piece], list[pd.DataFrame]]:
        rows = reading.rows.iloc[positions]
        given = build_life_tables(
            rows, notes, starts, source.duplicates, leave_out=bool(source.provider)
        )
        tables = [each.on_bands(source.open_age, source.abridge, starts, notes) for each in given]
        tables += list(pooled_sexes(tables, notes))
        pieces = [piece for each in tables for piece in (each.rows(), each.variation())]
        return pieces, [each.summary() for each in given]

    summaries = []
    for pieces, more in in_threads(tables_of, batches(reading.rows)):
        yield from pieces
        summaries += more
    if not summaries:
        faults = (each.note for each in notes.taken if each.kind == "table_left_out")
        raise InputError(f"none of the provider's life tables can be used. {next(faults)}")
    compare_tables(pd.concat(summaries, ignore_index=True), notes)
    yield STAGED_LOCATIONS, reading.places


def indicator(source: IndicatorSource, work: Work) -> Iterator[Piece]:
    reading = read_indicator(source, work.files, work.notes, work.scratch)
    work.origins.extend(reading.origins)
    rows = without_missing_codes(reading.rows.reset_index(drop=True), work.notes)
    warn_of_breaks(rows, work.notes)
    _doubt_years(rows["year"], work.notes)
    yield INDICATORS, rows
    yield STAGED_LOCATIONS, reading.places


def _doubt_years(years: pd.Series, notes: Notes) -> None:
    if pd.notna(last := years.max()) and last > _LAST_YEAR:
        notes.warn(
            "implausible_year",
            f"The years run to {last:.0f}. If they follow another calendar, such as the Buddhist "
            'one, convert them in `columns`, as in columns = { year = "year - 543" }.',
        )
