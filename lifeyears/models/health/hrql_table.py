"""A published table of weights, checked and staged in its own age bands."""

import json
from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from lifeyears.contracts.health import HRQL_WEIGHTS
from lifeyears.models.health.subgroups import as_json
from lifeyears.models.health.weight_review import review_series, review_weights
from lifeyears.models.life_tables.age_bands import band_fault
from lifeyears.models.rows import Piece
from lifeyears.models.work import Work
from lifeyears.notes import Notes
from lifeyears.problems import Problems
from lifeyears.project.health import Hrql
from lifeyears.readers.health.weight_table import WHOSE, read_weight_table
from lifeyears.spelling import JOINER

SERIES = ["labels", *WHOSE]
"""The columns that tell one run of age bands from another."""
_OLD = 80
_MOST_FAULTS = 8


def analyse(block: Hrql, work: Work) -> Iterator[Piece]:
    notes = work.notes
    groups, rows, origins = read_weight_table(block, work.files, notes, work.scratch)
    work.origins.extend(origins)
    rows = rows.assign(labels=as_json(groups)).sort_values([*SERIES, "age_start"])
    _check_bands(rows, notes)
    review_weights(rows["age_start"], rows["hrql"], "The table", notes)
    series = rows.groupby(SERIES, dropna=False).ngroup()
    review_series(rows, series, lambda at: _name(rows.loc[at].to_dict()), notes)
    if rows["hrql_se"].isna().all():
        notes.add("The table has no `hrql_se` or `sample_size`, so it adds nothing to intervals.")
    elif rows["hrql_se"].isna().any():
        notes.warn("errors_unused", "Some files have no standard errors, and are held fixed.")
    kinds = {"location": "str", "sex": "str", "year": "Int64"}
    yield HRQL_WEIGHTS, rows.drop(columns="age_end").astype(kinds)


def _check_bands(rows: pd.DataFrame, notes: Notes) -> None:
    problems, seen = Problems(), set()
    for key, own in rows.groupby(SERIES, dropna=False):
        starts, ends = own["age_start"].to_numpy(), own["age_end"].to_numpy()
        if (scheme := starts.tobytes() + ends.tobytes()) in seen:
            continue
        seen.add(scheme)
        name = _name(dict(zip(SERIES, key, strict=True)))
        # Bands of weights are as uneven as their surveys, so a bare age ends where the next starts.
        stated = np.append(np.where(np.isnan(ends[:-1]), starts[1:], ends[:-1]), ends[-1])
        if (np.diff(starts) == 0).any():
            problems.add(f"{name} has two bands from age {starts[np.diff(starts).argmin()]:g}.")
        elif len(starts) > 1 and (fault := band_fault(starts, stated, starts)):
            problems.add(f"{name} {fault}. Add or correct the band, or leave it out with `where`.")
        elif np.isfinite(ends[-1]):
            notes.warn(
                "ages_not_covered",
                f"The table stops short of age {ends[-1]:g}. Its last band stands for all older "
                "ages, who are usually less healthy.",
                only_if=ends[-1] < _OLD,
            )
        if len(problems.found) == _MOST_FAULTS:
            break
    problems.raise_any()


def _name(key: Mapping[str, object]) -> str:
    labels = [*json.loads(str(key["labels"])).values(), *(key[column] for column in WHOSE)]
    known = JOINER.join(str(label) for label in labels if pd.notna(label))
    return f"the table for {known}" if known else "the table"
