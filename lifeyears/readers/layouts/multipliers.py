"""An indicator that is published in thousands or millions, with a column that says so."""

import pandas as pd

from lifeyears.notes import Notes
from lifeyears.problems import InputError, counted, listed
from lifeyears.project.sources import Source
from lifeyears.readers.tables.cells import MISSING
from lifeyears.readers.tables.table import Table
from lifeyears.spelling import plain

# The power of ten in SDMX, in Statistics Canada's tables, and in the OECD's older exports.
_POWERS = ("unitmult", "scalarid", "powercodecode")
_IN_WORDS = ("scalarfactor", "powercode")
# SDMX writes _Z for "not applicable".
_NO_POWER = (*MISSING, "_z", "units")
_NAMED = {"thousands": 3, "millions": 6}
_WHOLE_NUMBER = r"^([-+]?\d\d?)(?:[.,]0*)?(?::.*)?$"


def multiplied(
    rows: pd.DataFrame, is_wanted: pd.Series, table: Table, source: Source, notes: Notes
) -> tuple[pd.DataFrame, set[int]]:
    """The rows with each wanted `value` in single units, and the positions of the columns used.

    A block that works out its own `value` may have multiplied already, so that is left alone.
    """
    names = [plain(header.partition(":")[0]) for header in table.header]
    if (at := next((at for at, name in enumerate(names) if name in _POWERS), None)) is None:
        return rows, set()
    column = f'Column "{table.header[at]}" in {table.name}'
    cells = table.read({"power": at}).set_index("row")["power"].astype("str")
    cells = cells.reindex(rows["row"]).set_axis(rows.index).where(is_wanted)
    power = cells.str.extract(_WHOLE_NUMBER, expand=False).astype(float)
    codes = cells.str.replace(r"(?<=.):.*", "", regex=True).str.lower()
    power = power.fillna(codes.map(_NAMED).astype(float))
    is_unread = cells.notna() & power.isna() & ~codes.isin(_NO_POWER)
    if source.named_columns().get("value") in table.computed:
        if is_unread.any() or power.fillna(0).any():
            notes.add(f"{column} was not applied, since `columns` works the values out.")
        return rows, set()
    if is_unread.any():
        raise InputError(
            f"{column} has {listed(map(repr, cells[is_unread].unique()))}, where a power of ten "
            "such as 3 belongs. Correct it, or multiply the values yourself, as in columns = "
            '{ value = "OBS_VALUE * 1000" }.'
        )
    for each, count in power[power != 0].value_counts().sort_index().items():
        notes.add(
            f"{column} is {each:.0f} for {counted(count, 'value')}, so each was multiplied by "
            f"{10.0**each:,.15g}."
        )
    used = {at, *(at for at, name in enumerate(names) if name in _IN_WORDS)}
    return rows.assign(value=rows["value"] * 10.0 ** power.fillna(0)), used
