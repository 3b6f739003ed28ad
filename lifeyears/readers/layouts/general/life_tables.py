"""A life table in any shape, with its columns scaled to one person."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from lifeyears.notes import Notes
from lifeyears.problems import InputError, counted, listed
from lifeyears.project.sources import Source
from lifeyears.readers import labels
from lifeyears.readers.labels.all_ages import compare_with_all_ages
from lifeyears.readers.labels.functions import UNUSED, function_of
from lifeyears.readers.layouts.general import rows as general_rows
from lifeyears.readers.layouts.general.advice import quoted
from lifeyears.readers.layouts.general.dimensions import check_dimensions
from lifeyears.readers.layouts.general.keys import key_columns
from lifeyears.readers.layouts.general.measures import life_table_panels
from lifeyears.readers.layouts.general.scales import multiplied_out, per_person
from lifeyears.readers.layouts.general.values import VALUE
from lifeyears.readers.layouts.layout import MORTALITY_KEY, MORTALITY_VALUES, Rows, rates_per
from lifeyears.readers.multipliers import multiplier_columns, unheeded_multiplier
from lifeyears.readers.tables.table import Table

_TABLE = ["location", "year", "sex", "draw"]


def read_life_table(table: Table, source: Source, notes: Notes) -> Rows:
    keys = key_columns(table, source)
    panels = life_table_panels(table, keys, source)
    rows = general_rows.read_rows(
        replace(table, gives_categories=True), keys, panels, source, notes
    )
    is_by_row = VALUE in rows
    said = {
        name: " ".join(table.parts_of(at)) for each in panels for name, at in each.numbers.items()
    }
    if is_by_row:
        rows, said = _by_function(rows, table, notes)
    for name in said.keys() & {"death_rate", "death_probability", "survivors"}:
        if not function_of(said[name]) and name not in source.named_columns():
            notes.add(f"{table.name}: took its values for {name}, from its title or name.")
    values = [name for name in MORTALITY_VALUES if name in rows]
    is_spread = is_by_row or len(panels) > 1
    if is_spread:  # One table may be shorter than the one beside it.
        rows = rows[rows["age"].notna() | rows[values].notna().any(axis=1)]
    every, rows = rows, labels.without_all_ages(rows, "age", table.name, notes)
    if len(rows) < len(every):
        whose = list(rows.filter(["location", "year", "sex"]))
        compare_with_all_ages(every, rows, whose, table.name, notes, may_overlap=True)
    rows = labels.without_unknown_ages(rows, "age", table.name, notes)
    rows, totals = general_rows.located(rows, table, keys, source, notes)
    rows = general_rows.understood(rows, table, keys, source, notes)
    rows = _in_bands(_without_empty_tables(rows, values, table, notes), values, table)
    used = general_rows.used_by(panels, but="function")
    if multipliers := multiplier_columns(table):
        if (is_by_row or len(said) == 1) and not table.computed:
            rows = multiplied_out(rows, said, table, source, notes)
            used.update(multipliers)
        elif doubt := unheeded_multiplier(table, table.computed):
            notes.warn("doubtful_scale", doubt, only_if=not rates_per(source))
    check_dimensions(rows, [*MORTALITY_KEY, "age_end"], values, table, used, source, notes)
    if is_by_row:
        rows = _side_by_side(rows, values)
    rows = _with_one_ending(rows, values, table, notes, drops_blanks=is_spread)
    rows = per_person(rows, said, table, source, notes)
    captions = general_rows.captions_for(rows, table, panels, source)
    rows = general_rows.with_captions(rows, captions, table, notes)
    return Rows(mortality=rows.filter([*MORTALITY_KEY, "age_end", *values]), places=totals)


def _by_function(
    rows: pd.DataFrame, table: Table, notes: Notes
) -> tuple[pd.DataFrame, dict[str, str]]:
    """Each value under the function that its row names, and the label of each function."""
    meanings = {label: function_of(label) for label in rows["function"].dropna().unique()}
    if unknown := [label for label, name in meanings.items() if not name]:
        notes.add(f"{table.name}: left out the rows of {quoted(unknown)}, which are not used.")
    said = {name: label for label, name in meanings.items() if name and name != UNUSED}
    if "survivors" in said and "population" not in said:
        said.pop("deaths", None)  # the table's own d
    rows = rows.assign(function=rows["function"].map(meanings))
    rows = rows[rows["function"].isin(list(said))]
    spread = {name: rows[VALUE].where(rows["function"] == name) for name in said}
    if f"{VALUE} out of" in rows:
        raise InputError(f"{table.name} mixes functions and percent signs. Remove the signs.")
    return rows.drop(columns=VALUE).assign(**spread), said


def _side_by_side(rows: pd.DataFrame, values: list[str]) -> pd.DataFrame:
    """One row for each age. Rows that repeat a function stay apart, to be compared later."""
    key = [name for name in (*MORTALITY_KEY, "age_end") if name in rows]
    repeat = rows.groupby([*key, "function"], dropna=False).cumcount().rename("repeat")
    merged = rows.groupby([*key, repeat], dropna=False, sort=False)[[*values, "age", "row"]].first()
    return merged.reset_index()


def _tables(rows: pd.DataFrame) -> list[pd.Series]:
    return [rows[name] for name in _TABLE if name in rows] or [pd.Series(0, rows.index)]


def _without_empty_tables(
    rows: pd.DataFrame, values: Sequence[str], table: Table, notes: Notes
) -> pd.DataFrame:
    is_filled = rows[list(values)].notna().any(axis=1)
    if is_filled.all() or not is_filled.any():
        return rows
    is_kept = is_filled.groupby(_tables(rows), dropna=False).transform("any")
    if not is_kept.all():
        empty = rows[~is_kept].filter(_TABLE).drop_duplicates().astype("str").fillna("")
        notes.add(
            f"{table.name}: left out {counted(len(empty), 'table')} with no values "
            f"({listed(map(' '.join, empty.to_numpy()), 4)})."
        )
    return rows[is_kept]


def _in_bands(rows: pd.DataFrame, values: list[str], table: Table) -> pd.DataFrame:
    within = [*_tables(rows), rows[values].notna().any(axis=1)]
    bands = labels.age_bands(rows["age"], table.name, within)
    return rows.assign(**bands)


def _with_one_ending(
    rows: pd.DataFrame, values: list[str], table: Table, notes: Notes, *, drops_blanks: bool
) -> pd.DataFrame:
    """Tables that share their rows end at different ages, so each has blanks after its last, and
    may have the other's open band, such as Eurostat's 85 and over beside ages up to 95."""
    is_open, is_filled = np.isinf(rows["age_end"]), rows[values].notna().any(axis=1)
    if not drops_blanks and rows.loc[is_open, "age_start"].nunique() < 2:
        return rows

    def oldest(which: pd.Series) -> pd.Series:
        ages = rows["age_start"].where(which)
        return ages.groupby(_tables(rows), dropna=False).transform("max")

    last, last_open = oldest(is_filled), oldest(is_filled & is_open)
    has_finer = rows["age_start"] <= oldest(is_filled & ~is_open)
    is_subtotal = is_open & has_finer & (~is_filled | (rows["age_start"] < last_open))
    if (is_subtotal & is_filled).any():
        ages = quoted(rows.loc[is_subtotal & is_filled, "age"].unique())
        notes.add(f"{table.name}: left out {ages}, where finer ages go on to a later open band.")
    # An open band may have no probability, since everybody dies in it.
    is_closing = is_open & last_open.isna() & (rows["age_start"] > last)
    is_closing &= rows["age_start"] <= last + 5
    is_beyond = ~is_filled & (rows["age_start"] >= last) & ~is_closing & drops_blanks
    return rows[~is_subtotal & ~is_beyond]
