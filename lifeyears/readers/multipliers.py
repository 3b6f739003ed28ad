"""Values that are published in thousands or millions, with a column that says so."""

import math
import re
from collections.abc import Iterable

import pandas as pd

from lifeyears.notes import Notes
from lifeyears.problems import InputError, counted, listed
from lifeyears.readers.tables.cells import MISSING
from lifeyears.readers.tables.selection import mentioned
from lifeyears.readers.tables.table import Table
from lifeyears.spelling import plain

# The power of ten in SDMX, in Statistics Canada's tables, and in the OECD's older exports.
_POWERS = ("unitmult", "scalarid", "powercodecode")
_IN_WORDS = ("scalarfactor", "powercode")
# SDMX writes _Z for "not applicable".
_NO_POWER = (*MISSING, "_z", "units")
_NAMED = {"thousands": 3, "millions": 6}
_WHOLE_NUMBER = r"^([-+]?\d\d?)(?:[.,]0*)?(?::.*)?$"
_RESCALES = re.compile(r"[*/]\s*\d|\d\s*\*")


def multiplier_columns(table: Table) -> list[int]:
    """The column of powers of ten, if there is one, and then any that puts them in words."""
    names = [plain(header.partition(":")[0]) for header in table.header]
    powers = [at for at, name in enumerate(names) if name in _POWERS][:1]
    return powers and powers + [at for at, name in enumerate(names) if name in _IN_WORDS]


def multiplied(
    values: pd.Series, rows: pd.Series, table: Table, notes: Notes, *, at_most: float = math.inf
) -> pd.Series:
    """The values in single units. `rows` has the number in the table of each that is wanted."""
    if not (found := multiplier_columns(table)):
        return values
    column = f'Column "{table.header[found[0]]}" in {table.name}'
    cells = _cells(table, found[0]).reindex(rows).set_axis(rows.index)
    power = _powers(cells).clip(upper=at_most)
    if power.isna().any():
        raise InputError(
            f"{column} has {listed(map(repr, cells[power.isna()].unique()))}, where a power of ten "
            "such as 3 belongs. Correct it, or multiply the values yourself in `columns`, as in "
            '"OBS_VALUE * 1000".'
        )
    for each, count in power[power != 0].value_counts().sort_index().items():
        notes.add(
            f"{column} is {each:.0f} for {counted(count, 'value')}, so each was multiplied by "
            f"{10.0**each:,.15g}."
        )
    return values * 10.0 ** power.reindex(values.index, fill_value=0)


def stated_multiplier(table: Table) -> str | None:
    """The opening of a sentence, if a column says that some values are not in single units."""
    for at in multiplier_columns(table)[:1]:
        cells = _cells(table, at)
        if (said := cells[_powers(cells) != 0]).size:
            return f'Column "{table.header[at]}" in {table.name} has {listed(said.unique())}'
    return None


def unheeded_multiplier(table: Table, sql: Iterable[str | None]) -> str | None:
    """What to tell a block whose SQL neither rescales a value nor looks at the multiplier."""
    text = " ".join(filter(None, sql))
    if _RESCALES.search(text) or not (said := stated_multiplier(table)):
        return None
    if {table.header[at] for at in multiplier_columns(table)} & {*mentioned(table, [text])}:
        return None
    return (
        f"{said}, a power of ten that was not applied, since it may be meant for any of the "
        'values. Multiply those that it is for in `columns`, as in population = "people * 1000".'
    )


def _cells(table: Table, position: int) -> pd.Series:
    return table.read({"power": position}).set_index("row")["power"].astype("str")


def _powers(cells: pd.Series) -> pd.Series:
    """NaN where a cell is not understood."""
    codes = cells.str.replace(r"(?<=.):.*", "", regex=True).str.lower()
    power = cells.str.extract(_WHOLE_NUMBER, expand=False).astype(float)
    return power.fillna(codes.map(_NAMED).astype(float)).mask(
        cells.isna() | codes.isin(_NO_POWER), 0
    )
