"""The known layouts of life tables and indicators, and the reading of a file in any of them."""

import re
from dataclasses import dataclass, replace
from itertools import chain
from pathlib import Path

import pandas as pd

from lifeyears.notes import Notes
from lifeyears.problems import InputError, listed
from lifeyears.project.file_names import is_document
from lifeyears.project.sources import IndicatorSource, LifeTableSource, Source
from lifeyears.readers.labels.captions import without_periods
from lifeyears.readers.layouts import (
    gbd,
    hmd,
    own_tables,
    un_bulk,
    un_packages,
    un_workbook,
    undp,
    who_cross_table,
    who_records,
    world_bank,
)
from lifeyears.readers.layouts.general import proposals
from lifeyears.readers.layouts.general.advice import Unsettled, listing_columns, written
from lifeyears.readers.layouts.general.dimensions import clashing
from lifeyears.readers.layouts.general.indicators import coded_column
from lifeyears.readers.layouts.general.keys import has_usual_places, is_numeric
from lifeyears.readers.layouts.general.values import split_values
from lifeyears.readers.layouts.layout import (
    INDICATOR_KEY,
    MORTALITY_KEY,
    MORTALITY_VALUES,
    Layout,
    Rows,
    chosen_series,
    given_keys,
)
from lifeyears.readers.layouts.series_titles import series_title
from lifeyears.readers.tables.origin import Origin
from lifeyears.readers.tables.shapes.flags import is_value
from lifeyears.readers.tables.shapes.titles import without_shared_period
from lifeyears.readers.tables.table import Table

# The first that recognises a table reads it. One that none recognises goes to `own_tables`.
LAYOUTS = [
    *who_records.LAYOUTS,
    who_cross_table.LAYOUT,
    *un_bulk.LAYOUTS,
    un_workbook.LAYOUT,
    *un_packages.LAYOUTS,
    *gbd.LAYOUTS,
    hmd.LAYOUT,
    undp.LAYOUT,
    *world_bank.LAYOUTS,
]
_EXAMPLES = {"location": "BOL", "year": 2019, "sex": "female"}

Known = list[tuple[Table, Layout]]


@dataclass(frozen=True)
class Contents:
    """What a file holds, table by table."""

    origin: Origin
    parts: list[Rows]
    agreed: set[str]
    """The block's keys that supplied a column, or that say only what the file says."""


def known_tables(tables: list[Table], source: Source, notes: Notes) -> Known:
    """A file's tables that are to be read, with the rows and columns that the block asks for."""
    # DataBank's "Series - Metadata" repeats the data, and then goes on as another table.
    data = [table for table in tables if "Series - Metadata" not in table.name] or tables
    known: Known = []
    unfit: list[tuple[Table, InputError]] = []
    for whole in data:
        layout = None if source.named_columns() else _publishers_layout(whole)
        for table in [whole] if layout else own_tables.reshaped(whole, source):
            try:
                if not (layout and layout.name.endswith(("metadata", "locations"))):
                    table = own_tables.chosen(table, source, notes)
            except InputError as error:
                unfit.append((table, error))
                continue
            if found := layout or own_tables.layout_of(table, source):
                known.append((table, found))
    known = _without_remarks(known, source)
    _refuse_unfit(unfit, known, source)
    for table, _ in known:
        notes.taken |= table.page.notes.taken if table.page else {}
    used = [table.name for table, _ in known]
    if used and (others := [table.name for table in tables if table.name not in used]):
        notes.add(f"Left out, as holding nothing to use: {listed(others)}.")
    dated = without_shared_period([table for table, _ in known])
    return [(table, layout) for table, (_, layout) in zip(dated, known, strict=True)]


def _publishers_layout(table: Table) -> Layout | None:
    return next((layout for layout in LAYOUTS if layout.recognises(table)), None)


def _without_remarks(known: Known, source: Source) -> Known:
    """Almost any sheet of remarks could pass for an indicator, so of those only one counts, with
    any that have the same columns: the first that has the block's series, or else any numbers."""
    loose = [table for table, layout in known if layout is own_tables.INDICATOR]
    if len(loose) < len(known):
        return [each for each in known if each[1] is not own_tables.INDICATOR]
    if len(loose) < 2:
        return known
    code = chosen_series(source)
    first = max(
        loose,
        key=lambda table: (
            bool(code and coded_column(table, code)),
            any(any(column) and is_numeric(table, at) for at, column in enumerate(table.sample)),
            has_usual_places(table),
        ),
    )
    return [each for each in known if _shape(each[0]) == _shape(first)]


def _shape(table: Table) -> set[tuple[str, ...]]:
    """A table's headers, without the years and sexes in them."""
    columns = split_values(table, {}, range(len(table.header)))
    return {tuple(without_periods(part) for part in each.rest[-1:]) for each in columns}


def _refuse_unfit(unfit: list[tuple[Table, InputError]], known: Known, source: Source) -> None:
    """A sheet of notes may lack what `where` and `columns` name. A sheet of data may not."""
    has_data = any(not layout.name.endswith("metadata") for _, layout in known)
    for table, error in sorted(unfit, key=lambda each: -_size(each[0])):
        is_data = any(_shape(table) <= _shape(each) for each, _ in known if len(table.header) > 1)
        bare = source.model_copy(update={"where": None, "columns": type(source.columns)()})
        is_data |= own_tables.layout_of(table, bare) is own_tables.LIFE_TABLE
        if not has_data or (is_data and not isinstance(error, own_tables.NothingKept)):
            with listing_columns(table):
                raise error


def _size(table: Table) -> int:
    return sum(map(is_value, chain.from_iterable(table.sample)))


def read_contents(file: Path, known: Known, source: Source, notes: Notes) -> Contents:
    agreed: set[str] = set()
    parts = []
    for table, layout in known:
        if layout.has_life_tables or isinstance(source, IndicatorSource):
            with listing_columns(table):
                rows = layout.read(table, source, notes)
                parts.append((table.name, _completed(rows, table, source, agreed)))
    if known[0][1] is own_tables.LIFE_TABLE and not source.duplicates:
        _refuse_rival_sheets(parts, source)
    row_count = sum(table.count() for table, _ in known)
    origin = Origin(file, layout_names(known), row_count, known[0][1].licence)
    if isinstance(source, IndicatorSource):
        data = (table for table, layout in known if not layout.name.endswith("metadata"))
        titles = (series_title(table, source.code) for table in data)
        origin = origin._replace(title=next(filter(None, titles), None))
    return Contents(origin, [rows for _, rows in parts], agreed)


def _refuse_rival_sheets(parts: list[tuple[str, Rows]], source: Source) -> None:
    frames = [(name, each.mortality) for name, each in parts if each.mortality is not None]
    if len(frames) < 2:
        return
    rows = pd.concat((each.assign(part=name) for name, each in frames), ignore_index=True)
    key, values = (list(rows.filter(names)) for names in (MORTALITY_KEY, MORTALITY_VALUES))
    clashes = clashing(rows, key, values)
    if len(names := list(clashes["part"].unique())) > 1:
        first = clashes.iloc[0]
        given = listed(f"`{name}`" for name in given_keys(source) if name != "location")
        raise Unsettled(
            f"{listed(names, 3)} give different tables for {first['location']}, {first['year']}, "
            f"{first['sex']}. Pick one with `sheet` or `member`"
            + (f", leave out {given} if each has its own in its title" if given else "")
            + ', or say which to keep with duplicates = "first" or "last".',
            {"sheet": names[0].rpartition("/")[2]},
        )


def layout_names(known: Known) -> str:
    return listed(dict.fromkeys(layout.name for _, layout in known))


def unrecognised(file: Path, tables: list[Table], source: Source) -> InputError:
    """Why a file gave nothing: the keys that would read its fullest table, or its rows' fault."""
    found = [each for table in tables for each in own_tables.reshaped(table, source)]
    if not found:
        return InputError(f"{file.name} holds no table.")
    table = max(found, key=_size)
    try:
        table.read({"first": 0})
        table = own_tables.chosen(table, source, Notes())
    except InputError as fault:
        return fault
    as_life_table = isinstance(source, LifeTableSource)
    refusal = proposals.unrecognised(table, source, as_life_table=as_life_table)
    if isinstance(source, IndicatorSource) and as_life_table and not refusal.keys:
        return proposals.unrecognised(table, source, as_life_table=False)
    return refusal


def is_documentation(file: Path) -> bool:
    """Whether a file in a folder of downloads is plainly not a table."""
    pattern = r"(?i)read_?me|citation|licen[cs]e|codebook|metadata|index\.json|\.toml$"
    return is_document(file.name) or bool(re.search(pattern, file.name))


def _completed(rows: Rows, table: Table, source: Source, agreed: set[str]) -> Rows:
    """The rows with the block's keys in place of the columns that they lack."""
    given = given_keys(source)

    def filled(part: pd.DataFrame | None, needed: list[str]) -> pd.DataFrame | None:
        if part is None or part.empty:
            return None
        part = part.assign(**{name: value for name, value in given.items() if name not in part})
        agreed.update(name for name, value in given.items() if (part[name] == value).all())
        if lacking := [name for name in needed if name not in part]:
            keys = {name: _EXAMPLES[name] for name in lacking}
            named = listed(name.replace("location", "place") for name in lacking)
            raise Unsettled(
                f"{table.name} names no {named}. Say what all its rows share, such as with "
                f"{written(keys)}, or name the {'columns' if lacking[1:] else 'column'} with "
                f"{written({'columns': dict.fromkeys(lacking, '...')})}.",
                keys,
            )
        return part

    return replace(
        rows,
        mortality=filled(rows.mortality, INDICATOR_KEY),
        expectancies=filled(rows.expectancies, INDICATOR_KEY),
        indicators=filled(rows.indicators, ["location"]),
    )
