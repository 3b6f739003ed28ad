"""How a file is read: its rows on stdout, and its layout and any notes on stderr."""

import re
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

import pandas as pd
from pydantic import ValidationError

from lifeyears.models.life_tables.building import build_life_tables
from lifeyears.models.life_tables.source_stacks import batches, merged_rows
from lifeyears.notes import Notes
from lifeyears.orchestration.querying import print_table
from lifeyears.problems import InputError, Problems, counted, listed
from lifeyears.project.sources import (
    IndicatorColumns,
    IndicatorSource,
    LifeTableColumns,
    LifeTableSource,
    Source,
)
from lifeyears.readers import sources
from lifeyears.readers.layouts import own_tables, recognition
from lifeyears.readers.layouts.general.advice import Unsettled
from lifeyears.readers.layouts.layout import INDICATOR_KEY, MORTALITY_VALUES
from lifeyears.readers.surveys.proposals.block import survey_block
from lifeyears.readers.tables.columns import SAMPLE_ROWS, ColumnSummary, summarise_columns
from lifeyears.readers.tables.files import opening
from lifeyears.readers.tables.table import Table

_FAULTS_SHOWN = 10


class _AnyColumns(LifeTableColumns, IndicatorColumns):
    pass


class AnySource(LifeTableSource, IndicatorSource):
    provider: None = None
    columns: _AnyColumns = _AnyColumns()


def source_for(file: Path, keys: Mapping[str, object]) -> AnySource:
    """A block with these keys that reads the file as a life table or as an indicator."""
    if not file.is_file():
        raise InputError(
            f"{file} is {'a folder. Name one file' if file.exists() else 'not there'}."
        )
    try:
        source = AnySource.model_validate({"path": "file", **keys})
    except ValidationError as error:
        faults = (f"{_option(each['loc'][0])}: {each['msg']}." for each in error.errors())
        raise InputError(*faults) from None
    return source.model_copy(update={"path": [str(file)]})


@contextmanager
def naming_options(keys: list[str]) -> Iterator[None]:
    """End a refusal that names some of these keys with the options that stand for them."""
    try:
        yield
    except InputError as error:
        named = [key for key in keys if re.search(rf"`{key}`|\b{key} = ", str(error))]
        if not named:
            raise
        *others, last = error.problems
        options = listed(map(_option, named))
        raise InputError(*others, f"{last} In this command, use {options}.") from None


def inspect_file(file: Path, keys: Mapping[str, object]) -> None:
    source, notes = source_for(file, keys), Notes()
    with opening(source, None, notes) as opener:
        opener.defers_to_pages = True
        tables = opener.tables(file)
        known = recognition.known_tables(tables, source, notes)
        if not (contents := _read(file, tables, known, source, notes)):
            return
    _say(f"{file.name}: {contents.origin.layout}")
    sources.warn_of_missing_pages(contents.parts, notes)
    _print_rows([contents], source, notes)
    for note in dict.fromkeys(each.note for each in notes.taken):
        _say(f"Note: {note}")


def _read(
    file: Path, tables: list[Table], known: recognition.Known, source: AnySource, notes: Notes
) -> recognition.Contents | None:
    """What a life table or an indicator holds. Of any other table, the columns are printed."""
    is_loose = all(layout is own_tables.INDICATOR for _, layout in known)
    is_asked = source.code or source.named_columns()
    if is_loose and not is_asked and survey_block(file, tables, source):
        _print_columns(tables, f"{file.name} looks like a survey. These are its columns")
        return None
    opening = f"These are the columns of {file.name}"
    if any(not layout.name.endswith("series metadata") for _, layout in known):
        try:
            return recognition.read_contents(file, known, source, notes)
        except Unsettled as refusal:
            if not refusal.keys.keys() & {"location", "code", "columns"} and refusal.keys:
                raise
            lack = "a place (--location)" if "location" in refusal.keys else "a choice of column"
            opening = f"To be read, {file.name} needs {lack}. These are its columns"
    _print_columns(
        [each for table in tables for each in own_tables.reshaped(table, source)], opening
    )
    return None


def _option(key: object) -> str:
    return f"--{key}".replace("_", "-").replace("--columns", "--column")


def _print_rows(found: list[recognition.Contents], source: AnySource, notes: Notes) -> None:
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
        rows = sources.indicator_rows(indicators, source, notes).dropna(subset="value")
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
    for number, positions in enumerate(batches(rows)):
        with problems.gather():
            build_life_tables(rows.iloc[positions], notes, every_start, source.duplicates)
        merged = merged_rows(rows.iloc[positions], source.duplicates)
        _print_csv(merged.reindex(columns=columns), has_header=number == 0)
    return problems.found


def _print_csv(rows: pd.DataFrame, *, has_header: bool = True) -> None:
    """As in the marts, ages and years are whole, and an open interval has no end."""
    whole = rows.filter(["year", "age_start", "age_end"]).replace(float("inf"), float("nan"))
    rows.assign(**whole.round().astype("Int64")).to_csv(
        sys.stdout, index=False, header=has_header, lineterminator="\n"
    )


def _print_columns(tables: list[Table], opening: str) -> None:
    _say(f"{opening}. Add --block for a block to paste into the project file.")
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
