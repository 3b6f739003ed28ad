"""Arguments that are natural in a notebook, but that a project would read as something else."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow.parquet as pq

from lifeyears.problems import InputError

Place = tuple[str, ...]

_NAMING_COLUMNS = {
    *("age", "sex", "column", "weight", "household", "psu", "stratum", "size", "groups", "by"),
    *("value", "equivalence_scale", "national_line", "poor", "healthy", "score", "where"),
    *("female", "qalys", "qalys_se", "cost", "cost_se", "eligible", "uptake"),
}
_NUMBERS_IN = {"surveys": (int, str), "hrql": (int, str), "appraisal": (int,), "shortfall": (int,)}
"""The blocks that take a whole number for a constant, and the types in which they do."""


def refuse_misread_list(values: object, place: Place) -> None:
    """A column's values would be a list of SQL expressions, and a set has no first member."""
    is_column = hasattr(values, "dtype") and not isinstance(values, pd.Index)
    if is_column and _names_a_column(place):
        raise InputError(
            f"{'.'.join(place)}: give a column's name, and not its values. If it is not in the "
            "data frame yet, add it there."
        )
    if isinstance(values, set | frozenset) and {"order", "compare", "change"} & {*place[2:3]}:
        raise InputError(f"{'.'.join(place)}: a set has no order. Give a list.")


def refuse_numbered_columns(block: Mapping[str, Any], place: Place, folder: Path) -> None:
    """pandas may call a column 5, which as a weight would mean that everybody weighs 5.

    The block's data frames have been saved in `folder`.
    """
    leaves = list(_leaves(block, place))
    saved = (value for _, value in leaves if str(value).startswith(f"{folder.as_posix()}/"))
    names = {name for file in saved for name in pq.read_schema(file).names}
    for inner, value in leaves:
        is_number = isinstance(value, _NUMBERS_IN.get(place[0], ())) and str(value).isdigit()
        if is_number and str(value) in names and _names_a_column(inner):
            raise InputError(
                f"{'.'.join(inner)}: {value} is both a number and the name of a column. Write "
                f"'\"{value}\"' for the column, or {value}.0 for the number."
            )


def _names_a_column(place: Place) -> bool:
    """A place starts with a block's section and name."""
    keys = place[2:]
    if not keys or keys[0] in ("order", "reference", "missing") or keys == ("sex", "female"):
        return False
    if keys[0] == "stratum" and keys[1:]:  # An appraisal's holds labels.
        return False
    return keys[-1] in _NAMING_COLUMNS or keys[0] in ("columns", "groups")


def _leaves(value: Any, place: Place) -> Iterator[tuple[Place, Any]]:
    if isinstance(value, Mapping):
        for key, each in value.items():
            yield from _leaves(each, (*place, key))
    elif isinstance(value, list):
        for each in value:
            yield from _leaves(each, place)
    else:
        yield place, value
