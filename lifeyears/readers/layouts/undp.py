"""UNDP's composite indices: a row for each country, and columns such as `hdi_1990`."""

import re

from lifeyears.notes import Notes
from lifeyears.problems import InputError, suggestion
from lifeyears.project.sources import Source
from lifeyears.readers.layouts.layout import Layout, Rows, chosen_series
from lifeyears.readers.tables.table import Table
from lifeyears.readers.tables.wide import read_wide


def read(table: Table, source: Source, notes: Notes) -> Rows:
    every = _series(table)
    if (code := chosen_series(source)) is None:
        notes.add(f"{table.name} holds many series. The HDI was used; `code` picks another.")
    if (code := (code or "hdi").casefold()) not in every:
        raise InputError(f'{table.name} holds no series "{code}". {suggestion(code, every)}')
    wide = read_wide(table, {"location": "iso3", "name": "country"}, every[code])
    # Groups of countries have codes such as ZZK.WORLD.
    wide["location"] = wide["location"].str.replace(r"^ZZ\w\.", "UNDP_", regex=True)
    rows = wide.melt(["location"], list(every[code]), "year", "value")
    is_aggregate = wide["location"].str.startswith("UNDP_")
    return Rows(
        indicators=rows.assign(series=code, year=rows["year"].astype(int)),
        places=wide[["location", "name"]].assign(is_aggregate=is_aggregate),
    )


def _series(table: Table) -> dict[str, dict[str, str]]:
    """Each series' column for each year."""
    found: dict[str, dict[str, str]] = {}
    for column in table.header:
        if match := re.fullmatch(r"(.+)[_ ](\d{4})", column.casefold()):
            found.setdefault(match[1], {})[match[2]] = column
    return found


LAYOUT = Layout(
    "UNDP composite indices",
    lambda table: table.has("iso3", "country") and "hdi" in _series(table),
    read,
    "UNDP Human Development Report Office",
    has_life_tables=False,
)
