"""A file of published HRQL coefficients: `term`, `coefficient`, and perhaps `standard_error`."""

from pathlib import Path

import numpy as np
import pandas as pd

from lifeyears.notes import Notes
from lifeyears.problems import InputError, Problems, listed
from lifeyears.project.health import Hrql
from lifeyears.readers.labels.ages import age_band_of
from lifeyears.readers.labels.groups import label_key
from lifeyears.readers.tables.files import opening
from lifeyears.readers.tables.origin import Origin
from lifeyears.readers.tables.table import Table
from lifeyears.spelling import plain

CONSTANT = "constant"
AGE = "age"


def read_coefficients(
    block: Hrql, files: list[Path], notes: Notes
) -> tuple[pd.DataFrame, list[Origin]]:
    """Columns `term`, `estimate`, `standard_error`, and an age term's `age_start` and `age_end`."""
    parts, origins = [], []
    with opening(block, notes=notes) as opener:
        for file in files:
            found = list(map(_read, opener.tables_with(file, lambda table: table.has("term"))))
            origins.append(Origin(file, "HRQL coefficients", sum(map(len, found))))
            parts += found
    rows, names = pd.concat(parts, ignore_index=True), listed(file.name for file in files)
    # A variable keeps the spelling of its first term.
    variable, equals, level = (rows["term"].str.partition("=")[part] for part in range(3))
    rows["term"] = variable.groupby(variable.map(plain)).transform("first") + equals + level
    keys = variable.map(plain) + equals + level.map(label_key)
    if (repeated := rows["term"][keys.duplicated()]).size:
        raise InputError(f"{names} repeats the term {listed(map(repr, repeated))}. Keep one.")
    if CONSTANT not in set(rows["term"]):
        raise InputError(f"{names} has no term `constant`. Add the regression's intercept.")
    return rows, origins


def _read(table: Table) -> pd.DataFrame:
    numbers = {"estimate": table.find("coefficient", "estimate", "coef") or "coefficient"}
    if error := table.find("standard_error", "std_error", "std_err", "se"):
        numbers["standard_error"] = error
    rows = table.read({"term": "term"}, numbers).reindex(
        columns=["row", "term", "estimate", "standard_error"]
    )
    if rows.empty:
        raise InputError(f"{table.name} has no rows of data.")
    terms, problems = rows["term"].fillna("").map(_term), Problems()
    for faulty, fault in (
        (terms.isna(), "is not understood. Write terms as constant, age=20 or SES=IMD Q2"),
        (rows["estimate"].isna(), "has no coefficient. Write 0 for a reference level"),
        (rows["standard_error"] < 0, "has a negative standard error. Correct it"),
    ):
        for row, term in rows.loc[faulty, ["row", "term"]].fillna("").to_numpy()[:5]:
            problems.add(f'the term "{term}" in data row {row} of {table.name} {fault}.')
    problems.raise_any()
    bands = [_age_band(text) or (np.nan, np.nan) for text in rows["term"]]
    starts, ends = np.array(bands, float).T
    return rows.drop(columns="row").assign(term=terms, age_start=starts, age_end=ends)


def _term(text: str) -> str | None:
    variable, _, level = (part.strip() for part in text.partition("="))
    if not level:
        return CONSTANT if plain(variable) in (CONSTANT, "intercept", "cons", "const") else None
    if plain(variable) == AGE:
        band = _age_band(text)
        return f"{AGE}={band[0]:g}" if band else None
    return f"{variable}={level}" if variable else None


def _age_band(term: str) -> tuple[float, float] | None:
    variable, _, level = term.partition("=")
    return age_band_of(level) if plain(variable) == AGE else None
