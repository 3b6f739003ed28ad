"""Life tables and indicators that are in no publisher's own layout: which a table is, if either."""

from lifeyears.notes import Notes
from lifeyears.problems import InputError, counted
from lifeyears.project.sources import IndicatorSource, LifeTableSource, Source
from lifeyears.readers.labels.captions import period_in, sex_in
from lifeyears.readers.labels.functions import function_of, people_per, symbol_in
from lifeyears.readers.layouts.general import indicators, life_tables
from lifeyears.readers.layouts.general.advice import Unsettled, quoted
from lifeyears.readers.layouts.general.keys import (
    has_usual_places,
    is_numeric,
    key_columns,
    labels_in,
)
from lifeyears.readers.layouts.general.measures import life_table_panels, makes_a_table
from lifeyears.readers.layouts.general.values import VALUE, numeric_columns, split_values
from lifeyears.readers.layouts.layout import Layout, chosen_series
from lifeyears.readers.tables.framing import filled
from lifeyears.readers.tables.selection import is_header, mentioned, selected
from lifeyears.readers.tables.shapes.flags import unflagged
from lifeyears.readers.tables.shapes.packed import unpacked
from lifeyears.readers.tables.shapes.printed import HEADING, as_printed, with_own_names
from lifeyears.readers.tables.shapes.titles import caption_of, title_lines
from lifeyears.readers.tables.table import Table

# These two take any table, so `layout_of` recognises them, with the block's keys in hand.
LIFE_TABLE = Layout("own life table", lambda _: True, life_tables.read_life_table)
INDICATOR = Layout(
    "own indicator", lambda _: True, indicators.read_indicator, has_life_tables=False
)


class NothingKept(InputError):
    """`where` left no row of a table, which is a fault only if it left none of any other."""


def reshaped(table: Table, source: Source) -> list[Table]:
    """The plain tables that a page holds, under the names that the user can give in a block."""
    plain = with_own_names(unpacked(table))
    printed = [with_own_names(unpacked(each)) for each in as_printed(table)]
    return [plain] if not printed or _is_enough(plain, printed, source) else printed


def _is_enough(plain: Table, printed: list[Table], source: Source) -> bool:
    """Whether one row of the header reads the table, and the other rows change no meaning."""
    first, *others = printed
    if others or source.where or source.named_columns() or HEADING in first.header:
        return False
    names = [name for at, name in enumerate(plain.header) if any(plain.sample[at])]
    if plain.parts or first.header == plain.header or not names:
        return False
    parts = {part for each in first.parts for part in each}
    added = parts - set(plain.header)
    titles = {cell for row in plain.above if filled(row) == 1 for cell in row}
    # One sex or year above the header is a title, which is read anyway.
    is_telling = any(len(set(map(read, added)) - {None}) > 1 for read in (sex_in, period_in))
    is_telling |= any(
        people_per(part) or function_of(part) for part in added if part not in titles
    ) or any(map(symbol_in, added))
    is_filled = all(all(column[:20]) for column in plain.sample[:1])
    return set(names) <= parts and not is_telling and is_filled and bool(layout_of(plain, source))


def chosen(table: Table, source: Source, notes: Notes) -> Table:
    """The rows that `where` keeps, with a column for each expression in `columns`."""
    values = [
        value for value in source.named_columns().values() if value != VALUE or table.named(value)
    ]
    for value in values:
        if is_header(table, value) and not table.named(value) and not _is_a_rest(table, value):
            table.require(value)
    sql = [each for each in values if not is_header(table, each)] + [source.where or ""]
    numbers = [at for at in map(table.header.index, mentioned(table, sql)) if is_numeric(table, at)]
    table, _ = unflagged(table, numbers, notes)
    kept, left_out = selected(table, source.where, values)
    if left_out and left_out == table.count():
        raise _nothing_kept(table, source.where or "")
    if left_out:
        notes.add(f"`where` left out {counted(left_out, 'row')} of {table.name}.")
    return kept


def _nothing_kept(table: Table, where: str) -> NothingKept:
    names = mentioned(table, [where])
    labels = table.read({name: name for name in names if name != "row"})
    held = [f'"{name}" holds {quoted(labels[name].dropna().unique(), 20)}' for name in labels][1:]
    return NothingKept(f"`where` keeps no row of {table.name}: {'; '.join(held) or 'it is false'}.")


def _is_a_rest(table: Table, name: str) -> bool:
    """Whether a name is what headers such as `gdp_2010` and `gdp_2011` share."""
    columns = split_values(table, {}, range(len(table.header)))
    return any(name.casefold() == " ".join(each.rest).casefold() for each in columns)


def layout_of(table: Table, source: Source) -> Layout | None:
    """A table that could be either is what the block wants it for."""
    wants_life_table, code = isinstance(source, LifeTableSource), chosen_series(source)
    is_picked = (
        bool(code and indicators.coded_column(table, code)) or VALUE in source.named_columns()
    )
    if not wants_life_table:
        is_picked |= bool(source.where or source.named_columns())
    if not is_picked:
        names = _life_table_columns(table, source)
        # Any table of people may have a population or bounds; the other columns are about dying.
        is_about_dying = names - {"population", "person_years", "lower", "upper"}
        if makes_a_table(names) or (wants_life_table and is_about_dying):
            return LIFE_TABLE
        if names == {"population"} and wants_life_table and not isinstance(source, IndicatorSource):
            return LIFE_TABLE  # to go with another file's deaths
    return INDICATOR if _is_indicator(table, source) else None


def _life_table_columns(table: Table, source: Source) -> set[str]:
    keys = key_columns(table, source)
    try:
        panels = life_table_panels(table, keys, source)
    except Unsettled:
        return {"death_rate"} if "age" in keys else set()  # Reading it will say which to choose.
    panels = [each for each in panels if "age" in each.text or "age" in each.labels]
    names = {name for each in panels for name in each.numbers}
    if VALUE not in names:
        return names
    # The first rows may all be of one function, and of one that is not used.
    found = {function_of(label) or "" for label in labels_in(table, keys["function"][0])}
    return found | ({"death_rate"} if isinstance(source, LifeTableSource) else set())


def _is_indicator(table: Table, source: Source) -> bool:
    if has_usual_places(table) or (table.has("year") and len(table.header) == 2):
        return True
    keys = indicators.indicator_keys(table, source)
    numeric = [at for at in numeric_columns(table, keys) if any(table.sample[at])]
    across = {kind for each in split_values(table, keys, numeric) for kind in each.labels}
    if "location" in {*keys, *across}:
        return bool(numeric)
    is_placed = source.location or caption_of("location", table, title_lines(table))
    return bool(numeric and {"year", "sex"} & {*keys, *across} and (is_placed or len(numeric) < 4))
