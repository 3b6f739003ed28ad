"""Refusals that come with the keys that would read the table."""

import json
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager

from lifeyears.problems import InputError, listed
from lifeyears.readers.layouts.layout import MORTALITY_VALUES
from lifeyears.readers.tables.table import Table

_COLUMNS_SHOWN = 45


class Unsettled(InputError):
    """A refusal that some keys of the block would lift. `inspect --block` tries them."""

    def __init__(self, problem: str, keys: Mapping[str, object] = {}) -> None:
        super().__init__(problem)
        self.keys = keys

    @property
    def is_life_table(self) -> bool:
        """Whether the keys name the columns of a life table."""
        columns = self.keys.get("columns")
        return isinstance(columns, Mapping) and not columns.keys().isdisjoint(MORTALITY_VALUES)


def as_toml(value: object) -> str:
    if isinstance(value, Mapping):
        return f"{{ {', '.join(f'{key} = {as_toml(each)}' for key, each in value.items())} }}"
    if isinstance(value, str) and '"' in value and "'" not in value and value.isprintable():
        return f"'{value}'"
    return json.dumps(value, ensure_ascii=False).replace("\x7f", r"\u007f")


def written(keys: Mapping[str, object]) -> str:
    return listed((f"{key} = {as_toml(value)}" for key, value in keys.items()), None)


def quoted(names: Iterable[str], most: int = 12) -> str:
    return listed((f'"{name}"' for name in names), most)


def columns_found(table: Table) -> str:
    return f"Its columns are {quoted(filter(None, table.header), _COLUMNS_SHOWN)}."


@contextmanager
def listing_columns(table: Table) -> Iterator[None]:
    """End a refusal with the table's columns, and with the key that recodes one."""
    try:
        yield
    except InputError as error:
        *others, last = error.problems
        if "which is not understood" in last:
            last += " Or give `columns` a SQL expression that recodes it, or use `where`."
        if not any(each in last for each in ("Its columns are", "on its columns", "on line")):
            last += f" {columns_found(table)}"
        error.args = error.problems = (*others, last)
        raise
