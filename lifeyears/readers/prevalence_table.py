"""A table of poverty prevalence by sex and age, for people who cannot get microdata."""

import re
from itertools import pairwise
from pathlib import Path

import numpy as np
import pandas as pd

from lifeyears.methods.prevalence import AGE_BANDS
from lifeyears.notes import Notes
from lifeyears.percent import PERCENT, doubt_errors, noted_whole, says_percent, stray_shares
from lifeyears.problems import InputError, Problems, counted, listed
from lifeyears.project.block import FileBlock
from lifeyears.readers import labels
from lifeyears.readers.tables.files import opening
from lifeyears.readers.tables.origin import Origin
from lifeyears.readers.tables.shapes.flags import unflagged
from lifeyears.readers.tables.table import Table
from lifeyears.spelling import SEX_HEADERS, plain

_PREVALENCE = re.compile(
    r"(poverty|poor)(rate|ratio|headcount(ratio|rate)?|incidence|prevalence|share)?"
    r"|headcount(ratio|rate|index)?|(share|proportion|percent(age)?)(poor|inpoverty)"
    r"|(incidence|prevalence|rate)(ofpoverty)?|atriskofpoverty(rate)?|arop|fgt0|p0"
    r"|(tasa|incidencia)de(la)?pobreza|tauxdepauvrete|armutsquote"
)
_COMMON = 0.05
_UNIT = re.compile(r"(?i)[(\[].*[)\]]|,? *(in )?(%|per ?cent)$")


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
    _review(rows.sort_values(["sex", "age_start"]), name, notes)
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
    """The column under one of the product's own names, or the only one under an everyday one."""
    if column := table.find("prevalence", "estimate", "prevalence (percent)"):
        return column
    found = [each for each in table.header if _PREVALENCE.fullmatch(plain(_UNIT.sub("", each)))]
    if len(found) > 1:
        raise InputError(
            f"{table.name} has several columns that could be the share who are poor: "
            f'{listed(found)}. Head the right one "prevalence".'
        )
    return found[0] if found else None


def _standard_error(table: Table) -> str | None:
    names = ("standarderror", "se", "stderr", "stderror")
    return next((each for each in table.header if plain(_UNIT.sub("", each)) in names), None)


def _read(table: Table, notes: Notes) -> pd.DataFrame:
    text = {"age": table.find("age_start", "age_group", "age_band", "age_range", "ages") or "age"}
    numbers = {"prevalence": table.require(_prevalence(table) or "prevalence")}
    if column := table.find(*SEX_HEADERS):
        text["sex"] = column
    if column := table.find("poverty_line", "line"):
        text["line"] = column
    if column := _standard_error(table):
        numbers["standard_error"] = column
    elif table.has("lower", "upper"):
        notes.warn(
            "errors_unused",
            f"{table.name}: bounds are not used. For an interval, add `standard_error`.",
        )

    heading = numbers["prevalence"] + table.variable_labels.get(numbers["prevalence"], "")
    has_signs = table.read({"cell": numbers["prevalence"]})["cell"].str.endswith("%").all()
    if has_signs:
        table, _ = unflagged(table, map(table.header.index, numbers.values()), Notes())
    rows = labels.without_all_ages(table.read(text, numbers), "age", table.name, notes)
    rows = labels.without_unknown_ages(rows, "age", table.name, notes)
    if rows.empty:
        raise InputError(f"{table.name} has no rows of data.")
    rows = rows.assign(
        sex=labels.sexes(rows["sex"], table.name) if "sex" in rows else "both",
        **labels.age_bands(rows["age"], table.name),
    )
    columns = ["row", "line", "sex", "age_start", "age_end", "prevalence", "standard_error"]
    rows = rows.reindex(columns=columns).astype({"line": object})
    # All of a table's lines decide together, as the lowest may be under 1% at every age.
    is_stated = has_signs or says_percent(heading)
    whole = PERCENT if is_stated else noted_whole(rows["prevalence"], table.name, notes)
    rows[["prevalence", "standard_error"]] /= whole
    return rows


def _review(rows: pd.DataFrame, name: str, notes: Notes) -> None:
    share, error, age = rows["prevalence"], rows["standard_error"], rows["age_start"]
    labels.doubt_band_numbers(age, rows["age_end"], name, notes)
    doubt_errors(share, error, name, notes)
    starts = np.unique(age)
    widths = np.diff(starts)
    is_hole = (widths[:-2] == widths[2:]) & (widths[1:-1] >= 2 * widths[2:])
    if is_hole.any() and rows["age_end"].isna().all():
        start, following = starts[1 + is_hole.argmax() :][:2]
        notes.warn(
            "ages_not_covered",
            f"In {name} the band from age {start:g} is wider than those beside it, so a row may be "
            f"missing. If it is not, label the band {start:g}-{following - 1:g}.",
        )
    if (strays := stray_shares(share, error, rows["sex"])).size:
        first = strays.index[0]
        found = f"a prevalence at age {age[first]:g} of {strays.iat[0]}"
    elif (share[age == 0] == 0).all() and share.median() > _COMMON:
        found = f"no poor children, though the usual prevalence is {share.median():.0%}"
    else:
        return
    notes.warn(
        "implausible_prevalence",
        f"{name} has {found}. Check its scale, and that it does not stand for a missing value.",
    )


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
