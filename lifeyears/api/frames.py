"""A project given from Python, as the keys and files that a project file would have."""

import os
import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, Protocol, TypeAlias

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from lifeyears.api.mistakes import Place, refuse_misread_list, refuse_numbered_columns
from lifeyears.problems import InputError, listed


class Frame(Protocol):
    """A table of pandas, Polars, Arrow or any other library that speaks Arrow."""

    def __arrow_c_stream__(self, requested_schema: Any = None) -> object: ...


Table: TypeAlias = Frame | str | os.PathLike[str]
Tables: TypeAlias = Table | list[Table]
"""A data frame or a path, or several to stack."""

_FILE_KEYS = ("path", "files")
_INDEX_NAMES = {"indicators": ("location", "year"), "life_tables": ("age",)}
"""What the levels of an index that has no name stand for, in each kind of source."""


def as_keys(value: Any, folder: Path, place: Place = ()) -> Any:
    """The value as TOML can hold it, with each data frame saved in `folder` and named by its path.

    The files go through the readers that a project's own do, so both give the same numbers.
    """
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, str | int | float):
        return value
    if isinstance(value, pd.Interval):
        return _text(value)
    if isinstance(value, os.PathLike):
        return Path(value).as_posix()
    if isinstance(value, Mapping):
        keys = {
            _key(key): as_keys(each, folder, (*place, _key(key)))
            for key, each in value.items()
            if each is not None
        }
        if len(place) == 2:
            refuse_numbered_columns(keys, place, folder)
        return keys
    if isinstance(value, pd.Series) and place and place[-1] in _FILE_KEYS:
        value = value.infer_objects().to_frame(value.name or "value")
    if isinstance(value, pd.DataFrame) and _is_labelled_by_index(value):
        value = _with_named_index(value, place)
    if hasattr(value, "collect") and hasattr(value, "collect_schema"):  # A lazy Polars query.
        value = value.collect()
    if hasattr(value, "columns") and hasattr(value, "__arrow_c_stream__"):
        return _saved(value, folder, place)
    if isinstance(value, Iterable) and not isinstance(value, bytes):
        refuse_misread_list(value, place)
        return [as_keys(each, folder, place) for each in value]
    raise InputError(
        f"{'.'.join(place)}: a {type(value).__name__} cannot stand here. Give text, a number, a "
        "list, a dict, a path or a data frame."
    )


def _key(key: object) -> str:
    """`from` is a word of Python's own, so it is written `from_`."""
    return "from" if key == "from_" else str(key)


def _is_labelled_by_index(frame: pd.DataFrame) -> bool:
    """An index of numbers may be no more than what a filter left of the rows' positions."""
    is_text = frame.index.get_level_values(0).inferred_type == "string"
    return is_text and all(map(pd.api.types.is_numeric_dtype, frame.dtypes))


def _with_named_index(frame: pd.DataFrame, place: Place) -> pd.DataFrame:
    taken = {str(column).casefold() for column in frame.columns}
    usual = {at: it for at, it in enumerate(_INDEX_NAMES.get(place[0], ())) if it not in taken}
    return frame.rename_axis([name or usual.get(at) for at, name in enumerate(frame.index.names)])


def _saved(frame: Any, folder: Path, place: Place) -> str:
    """Messages call a table by its file's name."""
    words = [part for part in place if part not in _FILE_KEYS]
    name = re.sub(r"[^\w ]+", "_", f"the data frame of {' '.join(words)}")[:100]
    rows = _from_pandas(frame) if isinstance(frame, pd.DataFrame) else pa.table(frame)
    if twice := {name for name in rows.column_names if rows.column_names.count(name) > 1}:
        raise InputError(f"{name} has two columns named {listed(sorted(twice))}. Rename one.")
    if not rows.num_columns:
        raise InputError(f"{name} has no columns.")
    file, copy = folder / name, 1
    while file.exists():
        copy += 1
        file = folder / f"{name} ({copy})"
    with file.open("wb") as stream:
        pq.write_table(rows, stream, compression="none")
    return file.as_posix()


def _from_pandas(frame: pd.DataFrame) -> pa.Table:
    """An index that has a name is a column, and a header of several rows is joined by spaces."""
    index = [frame.index.get_level_values(at) for at, it in enumerate(frame.index.names) if it]
    columns = [(each.name, each) for each in index if each.name not in frame.columns]
    columns += frame.items()
    parts = (name if isinstance(name, tuple) else (name,) for name, _ in columns)
    names = [" ".join(str(part) for part in name if part != "") for name in parts]
    return pa.table([_column(pd.Series(values)) for _, values in columns], names)


def _column(values: pd.Series) -> pa.Array:
    """What is neither plain numbers nor plain text becomes the text that pandas prints."""
    if isinstance(values.dtype, pd.CategoricalDtype):
        values = values.astype(object)
    elif pd.api.types.is_datetime64_dtype(values) and values.equals(values.dt.normalize()):
        values = values.dt.date  # pandas has no type for a date, and gives it a midnight.
    try:
        column = pa.array(values, from_pandas=True)
        if not (pa.types.is_nested(column.type) or isinstance(column.type, pa.BaseExtensionType)):
            return column
    except (pa.ArrowException, OverflowError):
        pass
    return pa.array(
        values.astype(object).map(_text, na_action="ignore"), pa.string(), from_pandas=True
    )


def _text(value: object) -> str:
    """`pd.cut` gives its bounds decimals as soon as one of them is infinite."""
    return re.sub(r"\.0\b", "", str(value)) if isinstance(value, pd.Interval) else str(value)
