"""Group data for HALE: a row for each group and age band, under the user's own headers."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from lifeyears.notes import Notes
from lifeyears.problems import Problems, counted, suggestion
from lifeyears.project.health import Hale
from lifeyears.readers import labels
from lifeyears.readers.health import totals, weight_columns
from lifeyears.readers.health.joined_files import joined_table
from lifeyears.readers.health.shapes import ShapingOpener
from lifeyears.readers.health.stated_values import (
    compare_rates,
    compare_sample_sizes,
    stated_expectancy,
    stated_year,
)
from lifeyears.readers.health.weight_columns import Fault
from lifeyears.readers.health.withheld import HOW_TO_ASSUME, with_assumed_counts
from lifeyears.readers.labels.all_ages import compare_with_all_ages
from lifeyears.readers.labels.groups import joined, one_spelling
from lifeyears.readers.multipliers import unheeded_multiplier
from lifeyears.readers.tables.files import Opener, opening
from lifeyears.readers.tables.kept_rows import kept, no_rows
from lifeyears.readers.tables.origin import Origin
from lifeyears.readers.tables.selection import is_header, mentioned
from lifeyears.readers.tables.shapes.flags import unflagged
from lifeyears.readers.tables.table import Table
from lifeyears.spelling import SEX_HEADERS, plain

_ACROSS = {**dict.fromkeys(SEX_HEADERS, "sex"), "year": "year"}
_COUNTS = ("deaths", "population")
_MORTALITY = ("deaths", "death_rate", "death_probability")
_VALUES = ["age_start", "age_end", "population", *_MORTALITY, "stated_expectancy", "stated_year"]


@dataclass(frozen=True)
class GroupData:
    labels: pd.DataFrame
    """Each row's label in the columns of `groups`, of `by` and of the weights."""
    values: pd.DataFrame
    """The same rows' ages (`age_end` is exclusive), counts, rates and weights."""
    origins: list[Origin]


def read_groups(
    block: Hale,
    files: list[Path],
    variables: Sequence[str],
    notes: Notes,
    scratch_in: Path | None,
    *,
    wants_sex: bool = False,
) -> GroupData:
    """The rows that `where` keeps. `variables` are the columns that the weights need.

    With `wants_sex`, a column of sexes is read too, if there is one.
    """
    names = list(dict.fromkeys([*block.groups, *block.by, *variables]))
    parts, problems = [], Problems()
    tables: list[tuple[Path | None, Table]]
    with opening(block, scratch_in, notes) as opener:
        if block.files:
            table, origins = joined_table(block, names, opener)
            tables = [(None, table)]
        else:
            tables, origins = _chosen_tables(block, files, names, opener), []
        sex = tables[0][1].find(*SEX_HEADERS) if wants_sex else None
        if sex and sex.casefold() not in map(str.casefold, names):
            names.append(sex)
        text = {f"label{number}": name for number, name in enumerate(names)}
        for file, table in tables:
            with problems.gather():
                parts.append((file, _read(table, block, text, notes)))
    problems.raise_any()
    origins = origins or [
        Origin(file, "group data", sum(len(rows) for own, rows in parts if own == file))
        for file in files
    ]
    if not (found := [rows for _, rows in parts if len(rows)]):
        raise no_rows(files, block.where)
    rows = pd.concat(found, ignore_index=True)
    spelled = {name: one_spelling(rows[alias], name, notes) for alias, name in text.items()}
    data = GroupData(pd.DataFrame(spelled, rows.index), _values(rows, block, notes), origins)
    for column in block.groups if block.has_population else ():
        is_part = ~totals.total_groups(data.labels[column], data.values, column, notes)
        data = GroupData(data.labels[is_part], data.values[is_part], origins)
    return data


def _chosen_tables(
    block: Hale, files: list[Path], names: list[str], opener: Opener
) -> list[tuple[Path | None, Table]]:
    """The files' tables with the rows that `where` keeps, and a column for each expression."""
    wanted = list(dict.fromkeys([*names, *block.named.values()]))

    def is_data(table: Table) -> bool:
        found = (table.has(each) or bool(mentioned(table, [each])) for each in wanted)
        return 2 * sum(found) > len(wanted)

    chosen: list[tuple[Path | None, Table]] = []
    problems, notes = Problems(), opener.notes
    across = {"age": block.named["age"]} | {
        kind: name for name in names if (kind := _ACROSS.get(plain(name)))
    }
    opener = ShapingOpener(opener, wanted, across)
    for file in files:
        with problems.gather():
            for table in opener.tables_with(file, is_data):
                _require_columns(table, block, names)
                if block.suppressed is not None:
                    counts = [block.named[key] for key in _COUNTS if key in block.named]
                    added = mentioned(table, [sql for sql in counts if not is_header(table, sql)])
                    table = with_assumed_counts(table, added, block.suppressed, notes, signs=True)
                table = kept(table, block.where, block.named.values(), notes)
                if doubt := unheeded_multiplier(table, table.computed):
                    notes.warn("doubtful_scale", doubt)
                chosen.append((file, table))
    problems.raise_any()
    return chosen


def _require_columns(table: Table, block: Hale, names: list[str]) -> None:
    problems = Problems()
    headers = [value for value in block.named.values() if is_header(table, value)]
    for column in (*block.groups, *block.by, *headers):
        with problems.gather():
            table.require(column)
    for column in names:
        if column not in (*block.groups, *block.by) and not table.has(column):
            problems.add(
                f'[hrql.{block.hrql}] has terms for "{column}", and {table.name} has no such '
                f"column. Give both one name. {suggestion(column, table.header)}"
            )
    problems.raise_any()


def _read(table: Table, block: Hale, text: dict[str, str], notes: Notes) -> pd.DataFrame:
    headers = dict(block.named)
    age = headers.pop("age")
    if "deaths" in headers and "death_rate" in headers:
        del headers["death_rate"]
        notes.add("Death rates are `deaths` over `population`; the `death_rate` column is unused.")
    counts = [headers[key] for key in _COUNTS if key in headers]
    table = with_assumed_counts(table, counts, block.suppressed, notes)
    numbers = {key: each for key, each in headers.items() if key not in weight_columns.KEYS}
    positions = {key: table.header.index(table.require(each)) for key, each in numbers.items()}
    bare, units = unflagged(table, positions.values(), notes)
    rows = bare.read({**text, "age": age}, numbers)
    for key, at in positions.items():
        rows[key] /= units.get(at, 1)
    every = rows.join(weight_columns.read_weights(table, headers, block.percent, notes))
    rows = labels.without_all_ages(every, "age", table.name, notes)
    rows = labels.without_unknown_ages(rows, "age", table.name, notes)
    if rows.empty:
        return rows
    group = joined(rows[list(text)].fillna("?"))
    rows = _with_bands(rows, group, table.name, notes)
    if block.suppressed is not None and "deaths" in rows:
        rows = _with_blanks_assumed(rows, block.suppressed, table.name, notes)
    problems = Problems()
    for name, found, fault in _faults(rows, [*text, *numbers], group):
        if found.any():
            first, (what, _, mend) = found.idxmax(), fault.partition(". ")
            problems.add(
                f'column "{(text | headers)[name]}" in {table.name} has '
                f"{counted(found.sum(), 'row')} with {what}, the first at data row "
                f'{rows["row"][first]} (the group "{group[first]}", age {rows["age"][first]}). '
                + mend
            )
    problems.raise_any()
    compare_with_all_ages(every, rows, list(text), table.name, notes)
    compare_rates(table, rows, block.named, notes)
    if "sample_size" in rows:
        compare_sample_sizes(rows, table.name, notes)
    year = np.nan if block.year_column else stated_year(table)
    return rows.assign(stated_expectancy=stated_expectancy(table), stated_year=year)


def _with_bands(rows: pd.DataFrame, group: pd.Series, file: str, notes: Notes) -> pd.DataFrame:
    bands = labels.age_bands(rows["age"], file, [group])
    if "age_end" in rows:
        ends = _exclusive(bands["age_start"], rows["age_end"], file, notes)
        bands["age_end"] = ends.fillna(bands["age_end"])
    return totals.without_wider_bands(rows.assign(**bands), group, file, notes)


def _with_blanks_assumed(rows: pd.DataFrame, count: float, file: str, notes: Notes) -> pd.DataFrame:
    if (is_blank := rows["deaths"].isna() & (rows["population"] > 0)).any():
        notes.add(
            f"{file} has no deaths given in {counted(int(is_blank.sum()), 'row')}. Each is taken "
            f"as withheld, and as {count:g}, the value of `suppressed`."
        )
    return rows.assign(deaths=rows["deaths"].mask(is_blank, count))


def _faults(rows: pd.DataFrame, names: list[str], group: pd.Series) -> Iterator[Fault]:
    is_empty = rows["population"] == 0 if "population" in rows else pd.Series(False, rows.index)
    for name in names:
        missing, mend = rows[name].isna(), "Fill it in, or leave the group out with `where`."
        if name == "deaths":
            mend = f"{HOW_TO_ASSUME}, or 0 if a blank means none."
        if name == "death_probability":  # Everybody dies in the last band, so it may go unsaid.
            missing &= rows["age_start"] < rows["age_start"].groupby(group).transform("max")
        if name != "age_end":
            yield name, missing & ~(is_empty & (name in _MORTALITY)), f"no value. {mend}"
        if not name.startswith("label"):
            yield name, rows[name] < 0, "a negative value. Correct it."
    yield from weight_columns.weight_faults(rows, weight_columns.children_in(rows, group))
    rescale = 'If they are per 1,000 or per 100,000, divide them by that, as in "rate / 1000".'
    if "death_probability" in rows:
        yield "death_probability", rows["death_probability"] > 1, f"a value above 1. {rescale}"
        return
    if "deaths" in rows:
        mend = "Correct the population, or merge the band with its neighbour."
        yield "deaths", is_empty & (rows["deaths"] > 0), f"deaths but zero population. {mend}"
        name, rate = "deaths", (rows["deaths"] / rows["population"]).mask(is_empty)
        mend = 'If the population is in thousands, multiply it by 1,000, as in "people * 1000".'
    else:
        name, rate, mend = "death_rate", rows["death_rate"], rescale
    # Rates pass 1 by chance among the very old, but not by much, and not in many rows.
    if rows["age"].nunique() > 1 and ((rate > 1).mean() > 0.15 or rate.max() > 10):
        yield name, rate > 1, f"more than one death per person-year. {mend}"


def _exclusive(starts: pd.Series, ends: pd.Series, file: str, notes: Notes) -> pd.Series:
    """The age after each band, whether the file gives that or the last age inside it."""
    known = starts.unique()
    at_next_start = (ends > starts) & ends.isin(known)
    if at_next_start.sum() <= ((ends + 1).isin(known) & ~at_next_start).sum():
        return ends + 1
    notes.add(f"In {file} each band ends where the next starts, so `age_end` is read as exclusive.")
    return ends.where(ends > starts, starts + 1).where(ends.notna())


def _values(rows: pd.DataFrame, block: Hale, notes: Notes) -> pd.DataFrame:
    values = rows.reindex(columns=_VALUES).astype(float).join(weight_columns.as_weights(rows))
    if "deaths" in rows:
        values["deaths"] = values["deaths"].fillna(0)
        values["death_rate"] = values["deaths"] / values["population"]
    # A spreadsheet writes 0 for the rate of a band in which nobody lives.
    for column in ("death_rate", "death_probability"):
        values.loc[(values["population"] == 0) & (values[column] == 0), column] = np.nan
    if not block.has_weights:
        notes.add("No quality of life is given, so every year counts in full.")
    return values
