"""An indicator in any shape: long, or with its years, sexes or places across the columns."""

import re

import pandas as pd

from lifeyears.notes import Notes
from lifeyears.problems import counted, listed
from lifeyears.project.sources import Source
from lifeyears.readers.labels.captions import stands_alone
from lifeyears.readers.layouts.general import rows as general_rows
from lifeyears.readers.layouts.general.advice import Unsettled, quoted, written
from lifeyears.readers.layouts.general.dimensions import check_dimensions
from lifeyears.readers.layouts.general.keys import Keys, has_usual_places, key_columns
from lifeyears.readers.layouts.general.values import (
    VALUE,
    candidates,
    headed_value,
    numeric_columns,
    split_values,
)
from lifeyears.readers.layouts.layout import INDICATOR_KEY, TITLED, Rows, chosen_series
from lifeyears.readers.multipliers import multiplied, multiplier_columns, stated_multiplier
from lifeyears.readers.tables.shapes.across import Column
from lifeyears.readers.tables.shapes.titles import title_lines
from lifeyears.readers.tables.table import Table
from lifeyears.spelling import plain, year_of

_NO_VALUE = re.compile(r"(?i)year|code|(^|[_ ])id$")


def read_indicator(table: Table, source: Source, notes: Notes) -> Rows:
    keys = indicator_keys(table, source)
    rows = read_values(table, keys, source, notes)
    rows, totals = general_rows.located(rows, table, keys, source, notes)
    return Rows(indicators=rows, places=totals)


def indicator_keys(table: Table, source: Source) -> Keys:
    """An indicator has no ages: those are one more dimension, or the values themselves."""
    keys = key_columns(table, source)
    return {kind: at for kind, at in keys.items() if kind in (*INDICATOR_KEY, "series")}


def read_values(table: Table, keys: Keys, source: Source, notes: Notes) -> pd.DataFrame:
    """`value`, and the labels that the table gives, with its places as they are written."""
    columns = value_columns(table, keys, source, notes)
    panels = [general_rows.panel_of(keys, {"value": column}) for column in columns]
    rows = general_rows.read_rows(table, keys, panels, source, notes).dropna(subset="value")
    rows = _without_early_years(rows, table, notes)
    rows = general_rows.understood(rows, table, keys, source, notes)
    is_wanted = pd.Series(True, rows.index)
    if (code := chosen_series(source)) and "series" in rows:
        is_wanted = rows["series"].str.casefold() == code.casefold()
    used = general_rows.used_by(panels)
    if source.named_columns().get(VALUE) not in table.computed:
        rows = rows.assign(value=multiplied(rows["value"], rows["row"][is_wanted], table, notes))
        used.update(multiplier_columns(table))
    elif said := stated_multiplier(table):
        notes.add(f"{said}, which was not applied, since `columns` works the values out.")
    wanted = rows[is_wanted]
    if "age" in rows:
        raise Unsettled(f"{table.name} has a column for each age. Name one in `columns`.")
    check_dimensions(wanted, ["series", *INDICATOR_KEY], ["value"], table, used, source, notes)

    captions = general_rows.captions_for(rows, table, panels, source)
    is_plain = all(len(parts) < 2 for parts in table.parts) and all(
        each.labels.keys() <= {"year"} for each in panels
    )
    if is_plain and (has_usual_places(table) or source.location):
        # "Female employment, 2010" may be meant as a measure of the place in any year.
        titled = {
            kind: captions.pop(kind)
            for kind in TITLED
            if kind in captions
            and not any(stands_alone(captions[kind].value, line) for line in title_lines(table))
        }
        rows = rows.assign(**{TITLED[kind]: each.value for kind, each in titled.items()})
    rows = general_rows.with_captions(rows, captions, table, notes)
    return rows.drop(columns=["row", "value out of"], errors="ignore")


def value_columns(table: Table, keys: Keys, source: Source, notes: Notes) -> list[Column]:
    """The column of values, or one for each of the years, sexes or places that run across."""
    across = split_values(table, keys, numeric_columns(table, keys))
    labelled = [column for column in across if column.labels]
    bare = [column for column in labelled if not column.rest]
    named, code = source.named_columns().get(VALUE), chosen_series(source)
    if named and (positions := table.named(named)):
        found = [column for column in across if column.position in positions]
        return _apart(found or [Column(positions[0])], table)
    if any("year" in column.labels for column in bare) or (named and bare):
        return _apart(bare, table)
    if code and (column := coded_column(table, code)):
        return [Column(table.header.index(column))]
    if wanted := named or code:
        found = [each for each in across if plain(wanted) in map(plain, _names(each))]
        if found or named:
            return _apart(found, table) or [Column(table.header.index(table.require(wanted)))]

    others = candidates(table, keys)
    has_series = "series" in keys
    if len(others) > 1 and (at := headed_value(table)) is not None and (has_series or not code):
        others = [at]
    if len(others) == 1:
        if code and not has_series and others[0] != headed_value(table):
            notes.warn(
                "unknown_name",
                f'{table.name} has no column "{code}", so "{table.header[others[0]]}" was used.',
            )
        return [Column(others[0])]
    if code and not has_series:
        table.require(code)
    rests = {column.position: " ".join(column.rest) for column in across}
    names = list(dict.fromkeys(rests.get(at, table.header[at]) for at in others))
    if labelled and len(set(map(plain, names))) == 1:
        return _apart(labelled, table)
    keys_to_add = (
        {"code": _likeliest(names)} if names and all(names) else {"columns": {VALUE: VALUE}}
    )
    raise Unsettled(
        f"{table.name} should have one column of values, and has "
        f"{listed(filter(None, names), 20) or 'none'}. Name the one to use with `code` or "
        f"`columns`, as in {written(keys_to_add)}.",
        keys_to_add if names else {},
    )


def coded_column(table: Table, code: str) -> str | None:
    """The column that `code` names, also where DataBank heads it "Population [SP.POP.TOTL]"."""
    bracketed = (each for each in table.header if each.casefold().endswith(f"[{code.casefold()}]"))
    return table.find(code) or next(bracketed, None)


def _likeliest(names: list[str]) -> str:
    """A file of poverty measures is brought for its headcount. A year or an id is no value."""
    return min(names, key=lambda name: (plain(name) != "headcount", bool(_NO_VALUE.search(name))))


def _names(column: Column) -> list[str]:
    return [*column.rest, " ".join(column.rest)]


def _apart(columns: list[Column], table: Table) -> list[Column]:
    """The columns, of which no two may hold different values under the same labels."""
    first: dict[tuple[tuple[str, str], ...], Column] = {}
    for column in columns:
        twin = first.setdefault(tuple(column.labels.items()), column)
        if not table.are_same(twin.position, column.position):
            names = [table.header[each.position] for each in (twin, column)]
            keys = {"columns": {VALUE: names[0]}}
            raise Unsettled(
                f"{table.name} has more than one column for the same values: {quoted(names)}. "
                f"Name the one to use, as in {written(keys)}.",
                keys,
            )
    return list(first.values())


def _without_early_years(rows: pd.DataFrame, table: Table, notes: Notes) -> pd.DataFrame:
    """In a series that reaches back centuries, 1 and 730 are years, and not slips for 2001."""
    if "year" not in rows:
        return rows
    labels = rows["year"].dropna().unique()
    early = [label for label in labels if label.isdecimal() and len(label) < 4]
    if not early or min((year_of(label) or 9999 for label in labels), default=9999) > 1750:
        return rows
    is_early = rows["year"].isin(early)
    notes.add(f"{table.name}: left out {counted(int(is_early.sum()), 'row')} before the year 1000.")
    return rows[~is_early]
