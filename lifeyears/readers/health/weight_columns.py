"""Columns of quality of life or of prevalence, with their errors, in whichever file they stand."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from lifeyears.notes import Notes
from lifeyears.percent import PERCENT, SHARES, doubt_errors, says_percent, whole_of
from lifeyears.problems import InputError
from lifeyears.readers.tables.shapes.flags import unflagged
from lifeyears.readers.tables.table import Table

KEYS = ("hrql", "prevalence", "hrql_se", "sample_size")
Fault = tuple[str, pd.Series, str]
"""A quantity, its faulty rows, and "what they have. The remedy.\""""

_HINT = "If the column runs to 100, set percent = true."


def read_weights(
    table: Table, headers: Mapping[str, str], is_percent: bool, notes: Notes
) -> pd.DataFrame:
    """Those of `KEYS` that `headers` names, on the scale to 1, by the table's own row numbers."""
    if not (named := {key: headers[key] for key in KEYS if key in headers}):
        return pd.DataFrame()
    texts = table.read(named).drop(columns="row")
    signs = {key: texts[key].astype("str").str.contains("%", na=False) for key in named}
    table, _ = unflagged(
        table, (table.header.index(table.require(each)) for each in named.values()), notes
    )
    values = table.read({}, named).drop(columns="row").astype(float)
    signed = set()
    for key in named.keys() - {"sample_size"}:
        if not (has_sign := signs[key].reindex(values.index)).any():
            continue
        signed.add(key)
        if (bare := values[key][~has_sign & (values[key].abs() > 0)]).size and not is_percent:
            raise InputError(
                f'column "{named[key]}" in {table.name} has percent signs, but none on '
                f"{bare.iloc[0]:g} in data row {bare.index[0] + 1}. Write all its cells alike. "
                + _HINT
            )
    key = "prevalence" if "prevalence" in named else "hrql"
    heading = named[key] + table.variable_labels.get(named[key], "")
    is_large = whole_of(values[key]) == PERCENT
    whole = PERCENT if is_percent or key in signed else SHARES
    # SQL that divides a column of percent by 100 has the word in its text too.
    is_said = whole == SHARES and says_percent(heading) and "100" not in heading
    if is_said and is_large:
        whole = PERCENT
        notes.add(f'Column "{named[key]}" in {table.name} is read as percent, as its header says.')
    elif is_said:
        notes.warn(
            "doubtful_scale",
            f'Column "{named[key]}" in {table.name} has no value above 1, so it is read as shares, '
            f"whatever its header says. {_HINT}",
        )
    elif is_percent and key not in signed and not is_large and values[key].any():
        notes.warn(
            "doubtful_scale",
            f'`percent` is true, but column "{named[key]}" in {table.name} goes no higher than '
            f"{values[key].max():g}%. If it holds shares, leave `percent` out.",
        )
    values[key] /= whole
    if "hrql_se" in values:
        values["hrql_se"] /= PERCENT if "hrql_se" in signed else whole
        doubt_errors(values[key], values["hrql_se"], table.name, notes)
    return values


def weight_faults(rows: pd.DataFrame, is_child: pd.Series) -> Iterator[Fault]:
    """Children may lack a weight, and the other rows may not."""
    for key in filter(rows.__contains__, KEYS):
        lacking = rows[key].isna() & ~is_child
        yield key, lacking, "no value. Fill it in, or leave the group out with `where`."
        if key != "hrql":
            yield key, rows[key] < 0, "a negative value. Correct it."
    if "hrql" in rows:
        yield "hrql", rows["hrql"] > 1, f"a weight above 1, which is full health. {_HINT}"
        yield "hrql", rows["hrql"] < -2, "a weight far below 0, which is death. Correct it."
    if "prevalence" in rows:
        yield "prevalence", rows["prevalence"] > 1, f"a value above 1, which is 100%. {_HINT}"
    if "hrql_se" in rows:
        mend = "Put it on the scale of the weights: `percent` applies to both."
        yield "hrql_se", rows["hrql_se"] > 1, f"a value above 1. {mend}"
    if "sample_size" in rows:
        empty = (rows["sample_size"] == 0) & ~is_child
        yield "sample_size", empty, "no respondents. Widen the age band."


def children_in(rows: pd.DataFrame, series: pd.Series) -> pd.Series:
    """The rows that are younger than the first of their series to have a weight."""
    if (key := next(filter(rows.__contains__, KEYS[:2]), None)) is None:
        return pd.Series(False, rows.index)
    first = rows["age_start"].where(rows[key].notna()).groupby(series).transform("min")
    return rows["age_start"] < first


def as_weights(rows: pd.DataFrame) -> pd.DataFrame:
    """The columns `hrql` and `hrql_se`, from whichever of `KEYS` the rows have."""
    weights = rows.reindex(columns=["hrql", "hrql_se"]).astype(float)
    if "prevalence" in rows:
        weights["hrql"] = 1 - rows["prevalence"]
    if "sample_size" in rows:
        weights["hrql_se"] = np.sqrt(rows["prevalence"] * weights["hrql"] / rows["sample_size"])
    return weights.assign(hrql_se=weights["hrql_se"].where(weights["hrql"].notna()))
