"""A published table of quality-of-life weights or of prevalence, in its own age bands."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from lifeyears.notes import Notes
from lifeyears.problems import InputError, Problems, counted, listed
from lifeyears.project.health import Hrql
from lifeyears.readers import labels
from lifeyears.readers.health import totals, weight_columns
from lifeyears.readers.health.shapes import ShapingOpener
from lifeyears.readers.health.weight_columns import Fault
from lifeyears.readers.labels.groups import joined, one_spelling
from lifeyears.readers.labels.places import country_code
from lifeyears.readers.tables.files import opening
from lifeyears.readers.tables.kept_rows import kept, no_rows
from lifeyears.readers.tables.origin import Origin
from lifeyears.readers.tables.selection import is_header, mentioned
from lifeyears.readers.tables.table import Table
from lifeyears.spelling import SEX_HEADERS, plain

WHOSE = ["location", "sex", "year"]
_USUAL = {
    "age": ("age", "age_start", "age_group", "age_band", "ages"),
    "sex": SEX_HEADERS,
    "year": ("year", "time_period"),
    "location": ("location", "iso3", "country_code", "country", "geo"),
    "prevalence": ("prevalence", "prevalence (percent)"),
    "hrql": ("hrql", "utility", "eq5d"),
    "hrql_se": ("hrql_se", "standard_error", "se"),
    "sample_size": ("sample_size",),
}


def read_weight_table(
    block: Hrql, files: list[Path], notes: Notes, scratch_in: Path | None
) -> tuple[pd.DataFrame, pd.DataFrame, list[Origin]]:
    """Each row's labels in `groups`; and its `WHOSE`, `age_start`, `age_end`, `hrql` and `hrql_se`.

    Ages below the first that has a weight are left out.
    """
    named = block.columns.model_dump(exclude_none=True)

    def is_data(table: Table) -> bool:
        given = (table.has(each) or mentioned(table, [each]) for each in named.values())
        return all(given) and bool("age" in named or table.find(*_USUAL["age"]))

    parts: list[pd.DataFrame] = []
    origins = []
    with opening(block, scratch_in, notes) as opener:
        across = {kind: named.get(kind, kind) for kind in ("age", *WHOSE)}
        shaping = ShapingOpener(opener, [*named.values(), *block.groups.values()], across)
        for file in files:
            found = [_read(table, block, notes) for table in shaping.tables_with(file, is_data)]
            origins.append(Origin(file, "table of health weights", sum(map(len, found))))
            parts += filter(len, found)
    if not parts:
        raise no_rows(files, block.where)
    rows = pd.concat(parts, ignore_index=True)
    groups = {
        name: one_spelling(rows[f"label{number}"], name, notes)
        for number, name in enumerate(block.groups)
    }
    values = rows.reindex(columns=[*WHOSE, "age_start", "age_end", "hrql", "hrql_se"])
    return pd.DataFrame(groups, rows.index), values, origins


def _read(table: Table, block: Hrql, notes: Notes) -> pd.DataFrame:
    headers = _headers(table, block)
    groups = {f"label{number}": sql for number, sql in enumerate(block.groups.values())}
    problems = Problems()
    for value in (*headers.values(), *groups.values()):
        if is_header(table, value):
            with problems.gather():
                table.require(value)
    problems.raise_any()
    table = kept(table, block.where, [*headers.values(), *groups.values()], notes)
    text = groups | {key: headers[key] for key in ("age", *WHOSE) if key in headers}
    rows = table.read(text).join(weight_columns.read_weights(table, headers, block.percent, notes))
    rows = labels.without_all_ages(rows, "age", table.name, notes)
    rows = labels.without_unknown_ages(rows, "age", table.name, notes)
    if rows.empty:
        return rows
    if "location" in rows and not block.columns.location and _is_one_region(rows["location"]):
        del rows["location"], text["location"]
    whose = [alias for alias in text if alias != "age"]
    series = joined(rows[whose].fillna("?"))
    rows = rows.assign(**labels.age_bands(rows["age"], table.name, [series]))
    labels.doubt_band_numbers(rows["age_start"], rows["age_end"], table.name, notes)
    rows = _without_empty_series(rows, series, table.name, notes)
    rows = totals.without_wider_bands(rows, series, table.name, notes)
    is_child = weight_columns.children_in(rows, series)
    for name, found, fault in _faults(rows, whose, is_child):
        if found.any():
            what, _, mend = fault.partition(". ")
            problems.add(
                f'column "{(groups | headers)[name]}" in {table.name} has '
                f"{counted(found.sum(), 'row')} with {what}, the first at data row "
                f"{rows['row'][found.idxmax()]}. {mend}"
            )
    problems.raise_any()
    rows = rows[~is_child]
    if "sex" in rows:
        rows["sex"] = labels.sexes(rows["sex"], table.name)
    if "year" in rows:
        rows["year"] = labels.years(rows["year"], table.name)
    _refuse_repeats(rows, whose, table, set(text.values()) | set(headers.values()))
    return rows[[*whose, "age_start", "age_end"]].join(weight_columns.as_weights(rows))


def _headers(table: Table, block: Hrql) -> dict[str, str]:
    """The block's `columns`, and the usual headers for those that it leaves out."""
    headers: dict[str, str] = block.columns.model_dump(exclude_none=True)
    taken = set(map(plain, [*headers.values(), *block.groups.values()]))
    rivals = {"hrql": "prevalence", "prevalence": "hrql", "hrql_se": "sample_size"}
    for key, names in _USUAL.items():
        column = table.find(*names)
        if key == "sample_size" and ("hrql_se" in headers or "prevalence" not in headers):
            continue
        if column and plain(column) not in taken and not {key, rivals.get(key)} & headers.keys():
            headers[key] = column
    if "age" not in headers or not headers.keys() & {"hrql", "prevalence"}:
        raise InputError(
            f"{table.name} has the columns {listed(filter(None, table.header), 30)}. Name the ages "
            'and the weights, as in columns = { age = "band", prevalence = "limited" }, or with '
            "`hrql` in place of `prevalence` if 1 is full health."
        )
    return headers


def _is_one_region(places: pd.Series) -> bool:
    """A lone name such as England says where a table is from, and chooses nothing."""
    return places.nunique() == 1 and not country_code(places.dropna().iloc[0])


def _without_empty_series(
    rows: pd.DataFrame, series: pd.Series, file: str, notes: Notes
) -> pd.DataFrame:
    """Publishers list every place and year, and leave those with no survey blank."""
    has_value = rows.filter(["hrql", "prevalence"]).notna().any(axis=1)
    is_kept = has_value.groupby(series).transform("any")
    if is_kept.all() or not is_kept.any():
        return rows
    empty = series[rows.index[~is_kept]].unique()
    notes.add(f"{file} has no value at any age for {listed(empty)}, which is left out.")
    return rows[is_kept]


def _faults(rows: pd.DataFrame, whose: list[str], is_child: pd.Series) -> Iterator[Fault]:
    for alias in whose:
        yield alias, rows[alias].isna(), "no value. Fill it in, or leave it out with `where`."
    yield from weight_columns.weight_faults(rows, is_child)


def _refuse_repeats(rows: pd.DataFrame, whose: list[str], table: Table, used: set[str]) -> None:
    """Name the file's other columns that tell apart two rows for one age."""
    key = [*whose, "age_start", "age_end"]
    if not (is_repeat := rows.duplicated(key)).any():
        return
    cell = rows.groupby(key, dropna=False).ngroup()
    twins = rows.index[cell == cell[is_repeat.idxmax()]]
    others = {name: at for at, name in enumerate(table.header) if name and name not in used}
    cells = table.read({f"c{at}": at for at in others.values()}).reindex(twins) if others else None
    differing = [
        f'"{name}" ({listed(cells[f"c{at}"].dropna().unique(), 4)})'
        for name, at in others.items()
        if cells is not None and cells[f"c{at}"].nunique() > 1
    ]
    raise InputError(
        f"{table.name} has several rows for age {rows['age'][twins[0]]}, such as data rows "
        f"{listed(np.asarray(rows['row'][twins]), 4)}. "
        + (f"They differ in {listed(differing, 4)}. " if differing else "")
        + "Keep one with `where`, or name the column that tells them apart in `groups`, or as "
        "`sex`, `year` or `location` in `columns`."
    )
