"""How a file is read: its rows on stdout, and its layout and any notes on stderr."""

import re
import sys
from pathlib import Path

import duckdb
import pandas as pd
from pydantic import ValidationError

from lifeyears.models.life_tables.source_rows import batch, batches, checked
from lifeyears.notes import Notes
from lifeyears.orchestration.querying import print_table
from lifeyears.problems import InputError, Problems, counted, listed
from lifeyears.project.sources import IndicatorSource, LifeTableSource, Source
from lifeyears.readers import sources
from lifeyears.readers.layouts import own_tables, recognition
from lifeyears.readers.layouts.layout import INDICATOR_KEY, MORTALITY_VALUES, Layout
from lifeyears.readers.layouts.series_tables import value_columns, year_columns
from lifeyears.readers.tables.columns import SAMPLE_ROWS, ColumnSummary, summarise_columns
from lifeyears.readers.tables.files import opening
from lifeyears.readers.tables.table import Table
from lifeyears.sql import sql_text

_FAULTS_SHOWN = 10


class _AnySource(LifeTableSource, IndicatorSource):
    provider: None = None


def inspect_file(file: Path, keys: dict[str, object]) -> None:
    """`keys` are those of a block, with None for the ones that were not given."""
    if not file.is_file():
        raise InputError(
            f"{file} is {'a folder. Name one file' if file.exists() else 'not there'}."
        )
    source = _source(file, {key: value for key, value in keys.items() if value is not None})
    try:
        _show(file, source, Notes())
    except InputError as error:
        named = [key for key in keys if re.search(rf"`{key}`|\b{key} = ", str(error))]
        if not named:
            raise
        *others, last = error.problems
        options = listed(map(_option, named))
        raise InputError(*others, f"{last} In this command, use {options}.") from None


def _show(file: Path, source: _AnySource, notes: Notes) -> None:
    with opening(source, None, notes) as opener:
        tables = opener.tables(file)
        known = recognition.known_tables(tables, source, notes)
        if not known or not all(_is_complete(*each, source) for each in known):
            _print_columns(file, tables)
            return
        _say(f"{file.name}: {recognition.layout_names(known)}")
        contents = recognition.read_contents(file, known, source, notes)
    sources.warn_of_missing_pages(contents.parts, notes)
    _print_rows([contents], source, notes)
    for note in dict.fromkeys(each.note for each in notes.taken):
        _say(f"Note: {note}")


def _source(file: Path, keys: dict[str, object]) -> _AnySource:
    try:
        source = _AnySource.model_validate({"path": "file", **keys})
    except ValidationError as error:
        faults = (f"{_option(each['loc'][0])}: {each['msg']}." for each in error.errors())
        raise InputError(*faults) from None
    return source.model_copy(update={"path": [str(file)]})


def _option(key: object) -> str:
    return f"--{key}".replace("_", "-")


def _is_complete(table: Table, layout: Layout, source: _AnySource) -> bool:
    """A survey with a column for the country or the age is not yet a life table or an indicator."""
    has_place = bool(own_tables.place_columns(table) or source.location)
    if layout is own_tables.LIFE_TABLE:
        return has_place and own_tables.has_mortality(table)
    if layout is own_tables.INDICATOR:
        return has_place and bool(
            source.code or year_columns(table) or len(value_columns(table)) == 1
        )
    return not layout.name.endswith("series metadata")


def _print_rows(found: list[recognition.Contents], source: _AnySource, notes: Notes) -> None:
    mortality, expectancies, indicators, places = (
        sources.stacked(found, kind)
        for kind in ("mortality", "expectancies", "indicators", "places")
    )
    if mortality is not None:
        rows = sources.in_years(pd.concat([mortality, expectancies]), source)
        for fault in _print_mortality(rows, source, notes)[:_FAULTS_SHOWN]:
            _say(f"On its own, it would stop a run: {fault}")
    elif expectancies is not None:
        _print_mortality(sources.in_years(expectancies, source), source, notes)
        _say(f"It holds life expectancy only. {sources.NO_LIFE_TABLE}")
    elif indicators is not None:
        rows = indicators.reindex(columns=["series", *INDICATOR_KEY, "value"])
        rows = rows.astype({"series": "str"}).dropna(subset="value")
        rows = sources.one_series(rows, source.code) if source.code else rows
        _print_csv(sources.in_years(rows, source).dropna(axis="columns", how="all"))
        _say("It is an indicator, and holds no life table.")
    elif places is not None and found[0].origin.layout.endswith(("metadata", "locations")):
        _print_csv(places)
        _say("It describes places, and holds no life table or indicator.")
    else:
        raise InputError(
            f"{sources.described(found, notes)}, which holds no life table or indicator. "
            f"{sources.NO_LIFE_TABLE}"
        )


def _print_mortality(rows: pd.DataFrame, source: Source, notes: Notes) -> list[str]:
    """Print the rows, and return the reasons why they make no life tables."""
    problems, every_start = Problems(), rows["age_start"].unique()
    columns = [*INDICATOR_KEY, "draw", "age_start", "age_end", *MORTALITY_VALUES]
    columns = [name for name in columns if name in rows and rows[name].notna().any()]
    with duckdb.connect() as connection:
        for number, positions in enumerate(batches(rows)):
            connection.register("file_rows", given := batch(rows, positions, source.duplicates))
            merged = connection.sql(sql_text("staging/mortality")).to_arrow_table().to_pandas()
            with problems.gather():
                checked(merged, notes, every_start, source.duplicates)
            if not source.duplicates and (merged.filter(like="differing_") == 1).any(axis=None):
                merged = given  # with both sides of each conflict
            _print_csv(merged[columns], has_header=number == 0)
    return problems.found


def _print_csv(rows: pd.DataFrame, *, has_header: bool = True) -> None:
    """As in the marts, ages and years are whole, and an open interval has no end."""
    whole = rows.filter(["year", "age_start", "age_end"]).replace(float("inf"), float("nan"))
    rows.assign(**whole.round().astype("Int64")).to_csv(
        sys.stdout, index=False, header=has_header, lineterminator="\n"
    )


def _print_columns(file: Path, tables: list[Table]) -> None:
    _say(
        f"{file.name}: no known layout of life tables or indicators, so its columns are listed. "
        "If one is an indicator by country, name it with --code; if it is a life table that names "
        "no place, give one with --location."
    )
    for table in tables:
        try:
            table.read({"first": 0})
        except InputError as error:
            if len(tables) == 1:
                raise
            _say(str(error))
            continue
        sampled = f"; values are from the first {SAMPLE_ROWS:,}" * (table.count() > SAMPLE_ROWS)
        print(f"{table.name}: {counted(table.count(), 'row')}{sampled}")
        print_table(ColumnSummary._fields, summarise_columns(table))


def _say(sentence: str) -> None:
    print(sentence, file=sys.stderr)
