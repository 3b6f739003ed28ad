"""A table of poverty prevalence by sex and age, for people who cannot get microdata."""

import re
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import numpy as np
import pandas as pd

from lifeyears.methods.prevalence import AGE_BANDS
from lifeyears.notes import Notes
from lifeyears.percent import PERCENT, noted_whole
from lifeyears.problems import InputError, Problems, counted, listed
from lifeyears.project.block import FileBlock
from lifeyears.readers import labels
from lifeyears.readers.tables.files import opening
from lifeyears.readers.tables.origin import Origin
from lifeyears.readers.tables.table import Table

_PERCENT = re.compile(r"%|per ?cent", re.I)


def read_prevalence(
    block: FileBlock, files: list[Path], line: str, notes: Notes
) -> tuple[pd.DataFrame, list[Origin]]:
    """One line's `sex`, `age_start`, `prevalence` and `standard_error`, as shares."""
    parts, origins = [], []
    with opening(block, notes=notes) as opener:
        for file in files:
            tables = opener.tables_with(file, lambda table: bool(_prevalence(table)))
            found = [_read(table, notes) for table in tables]
            origins.append(Origin(file, "table of prevalence", sum(map(len, found))))
            parts += found
    rows, name = pd.concat(parts, ignore_index=True), listed(file.name for file in files)
    rows = rows[rows["line"].fillna(line) == line]
    if rows.empty:
        raise InputError(f'{name} has no row for the line "{line}".')
    sexes = set(rows["sex"])
    if sexes == {"both"}:
        notes.add(f"{name} has both sexes together, so each sex takes that prevalence.")
    elif not sexes >= {"female", "male"}:
        raise InputError(f"{name} has rows for {listed(sorted(sexes))} only. Add the other sex's.")
    _refuse_faults(rows, name)
    if np.isfinite(end := rows["age_end"][rows["age_start"].idxmax()]):
        notes.warn(
            "ages_not_covered",
            f"{name} stops short of age {end:g}. Its last band stands for all older ages.",
            only_if=end < AGE_BANDS[-1],
        )
    if rows["standard_error"].notna().any():
        notes.add(
            f"{name} does not say how its errors are correlated. All ages and both sexes move "
            "together in each draw, which gives PFLE the widest interval that they allow, and the "
            "gap between the sexes the narrowest. A share of 0 or 1 stays put."
        )
    return rows, origins


def _prevalence(table: Table) -> str | None:
    return table.find("prevalence", "estimate", "prevalence (percent)")


def _read(table: Table, notes: Notes) -> pd.DataFrame:
    text = {"age": table.find("age_start", "age_group") or "age"}
    numbers = {"prevalence": table.require(_prevalence(table) or "prevalence")}
    if column := table.find("sex", "gender"):
        text["sex"] = column
    if column := table.find("poverty_line", "line"):
        text["line"] = column
    if column := table.find("standard_error", "se", "std_err", "std_error"):
        numbers["standard_error"] = column
    elif table.has("lower", "upper"):
        notes.warn(
            "errors_unused",
            f"{table.name}: bounds are not used. For an interval, add `standard_error`.",
        )

    heading = numbers["prevalence"] + table.variable_labels.get(numbers["prevalence"], "")
    has_signs = table.read({"cell": numbers["prevalence"]})["cell"].str.endswith("%").all()
    if has_signs:
        table = _without_percent_signs(table)
    rows = labels.without_all_ages(table.read(text, numbers), "age", table.name, notes)
    if rows.empty:
        raise InputError(f"{table.name} has no rows of data.")
    rows = rows.assign(
        sex=labels.sexes(rows["sex"], table.name) if "sex" in rows else "both",
        **labels.age_bands(rows["age"], table.name),
    )
    columns = ["row", "line", "sex", "age_start", "age_end", "prevalence", "standard_error"]
    rows = rows.reindex(columns=columns).astype({"line": object})
    # All of a table's lines decide together, as the lowest may be under 1% at every age.
    is_stated = has_signs or _PERCENT.search(heading)
    whole = PERCENT if is_stated else noted_whole(rows["prevalence"], table.name, notes)
    rows[["prevalence", "standard_error"]] /= whole
    return rows


def _without_percent_signs(table: Table) -> Table:
    bare = (f"regexp_replace(c{at}::TEXT, ' ?% *$', '') AS c{at}" for at in range(len(table.types)))
    relation = f"(SELECT {', '.join(bare)} FROM {table.rows()})"
    return replace(table, relation=relation, types=("VARCHAR",) * len(table.types))


def _refuse_faults(rows: pd.DataFrame, name: str) -> None:
    share, error = rows["prevalence"], rows["standard_error"]
    bands = np.unique(rows["age_start"])
    following = rows["age_start"].map(dict(pairwise(bands)))
    faults = {
        "with no prevalence": share.isna(),
        "with a prevalence outside 0 to 100%": (share < 0) | (share > 1),
        "with no standard error, while others have one": error.isna() & error.notna().any(),
        "with a standard error that is negative, or too large for its prevalence": (error < 0)
        | ((error**2 >= share * (1 - share)) & (share > 0) & (share < 1)),
        "whose sex and age an earlier row has too": rows.duplicated(["sex", "age_start"]),
        "whose ages do not end where the next band starts": (rows["age_end"] - following).abs() > 0,
    }
    problems = Problems()
    for fault, found in faults.items():
        if found.any():
            problems.add(
                f"{name} has {counted(found.sum(), 'row')} {fault}, the first at data row "
                f"{rows['row'][found].iloc[0]}. Correct it."
            )
    for sex, own in rows.groupby("sex"):
        if lacking := sorted({0, *bands} - set(own["age_start"])):
            problems.add(
                f"{name} lacks the {sex} band from age {listed(map(int, lacking))}. Add it."
            )
    problems.raise_any()
