"""Tables in whatever shape their publisher gave them, as ones that have a block's columns."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from uuid import uuid4

import pandas as pd

from lifeyears.problems import InputError, listed
from lifeyears.quoting import identifier
from lifeyears.readers.tables.files import Opener
from lifeyears.readers.tables.selection import is_header, mentioned
from lifeyears.readers.tables.shapes.across import Column, split_headers
from lifeyears.readers.tables.shapes.packed import unpacked
from lifeyears.readers.tables.shapes.printed import as_printed
from lifeyears.readers.tables.table import Table
from lifeyears.spelling import plain

_VALUE = "value"
_PLURALS = {"age": "ages", "sex": "sexes", "year": "years", "location": "places"}


class ShapingOpener(Opener):
    """Reshapes a file's tables only if none of them has all of `values` as it stands.

    `across` gives the block's name for each kind of label that may run across the columns: `age`,
    `sex`, `year` or `location`.
    """

    def __init__(self, opener: Opener, values: Sequence[str], across: Mapping[str, str]) -> None:
        super().__init__(opener.block, opener.connection, opener.scratch, opener.notes)
        self.unused, self.defers_to_pages = opener.unused, True
        self.values, self.across = values, across

    def tables(self, file: Path, key: str | None = None) -> list[Table]:
        tables = list(map(unpacked, super().tables(file, key)))
        if not any(map(self._is_ready, tables)):
            return [each for table in tables for each in self._shaped(table)]
        return tables

    def tables_with(
        self, file: Path, is_wanted: Callable[[Table], bool], key: str | None = None
    ) -> list[Table]:
        tables = super().tables_with(file, is_wanted, key)
        for table in tables:
            self.notes.taken |= table.page.notes.taken if table.page else {}
        return tables

    def _is_ready(self, table: Table) -> bool:
        """Not if a named column stands twice, or has its labels on their first rows alone."""
        if not _has_all(table, self.values):
            return False
        named = [table.header.index(found) for found in map(table.find, self.values) if found]
        if any(table.header.count(table.header[at]) > 1 for at in named):
            return False
        return all(all(table.sample[at][:3]) for at in named if at < min(2, len(table.sample)))

    def _shaped(self, table: Table) -> list[Table]:
        for tables in (list(map(unpacked, as_printed(table))), [table]):
            turned = (
                each if _has_all(each, self.values) else self._turned(each) for each in tables
            )
            if found := [each for each in turned if each]:
                return found
        return [table]

    def _turned(self, table: Table) -> Table | None:
        kinds = [kind for kind, name in self.across.items() if not table.has(name)]
        named = set(map(table.find, self.values))
        free = [at for at, header in enumerate(table.header) if header and header not in named]
        columns = split_headers(table, free, kinds)
        kinds = [kind for kind in kinds if any(kind in each.labels for each in columns)]
        columns = [each for each in columns if kinds and len(each.labels) == len(kinds)]
        quantities = list(dict.fromkeys(" ".join(each.rest) or _VALUE for each in columns))
        try:
            rows = _lengthened(table, columns, self.across) if columns else None
        except InputError:  # Its rows are ragged, which matters only if it is the table of data.
            return None
        if rows is None:
            return None
        known = set(map(plain, rows))
        lacking = [
            each for each in self.values if is_header(table, each) and plain(each) not in known
        ]
        if len(quantities) == 1 and lacking:
            rows = _with_quantities(rows, quantities[0], lacking)
        if not _has_all(found := _table_of(rows, table), self.values):
            return None
        self.notes.add(
            f"In {table.name} the {listed(map(_PLURALS.get, kinds))} run across the columns."
        )
        return found


def _has_all(table: Table, values: Iterable[str]) -> bool:
    """Whether each value is one of the headers, a constant, or SQL on some headers."""
    return all(
        table.has(each)
        if is_header(table, each)
        else each.isdigit() or each.startswith("'") or mentioned(table, [each])
        for each in values
    )


def _lengthened(
    table: Table, columns: list[Column], across: Mapping[str, str]
) -> pd.DataFrame | None:
    """A row for each of the columns' labels; None if something else tells two of them apart."""
    panels: dict[tuple[tuple[str, str], ...], dict[str, str]] = {}
    for each in columns:
        panel = panels.setdefault(tuple(each.labels.items()), {})
        panel[" ".join(each.rest) or _VALUE] = f"c{each.position}"
    if sum(map(len, panels.values())) < len(columns):
        return None
    turned = {f"c{each.position}": each.position for each in columns}
    beside = {name: at for at, name in enumerate(table.header) if name and f"c{at}" not in turned}
    cells = table.read(turned | {f"c{at}": at for at in beside.values()})
    cells = cells.dropna(how="all", subset=list(turned))  # Notes under the table have no values.
    sides = {name: cells[f"c{at}"] for name, at in beside.items()}
    parts = (
        sides
        | {across[kind]: label for kind, label in labels}
        | {name: cells[column] for name, column in panel.items()}
        for labels, panel in panels.items()
    )
    return pd.concat(map(pd.DataFrame, parts), ignore_index=True)


def _with_quantities(rows: pd.DataFrame, value: str, lacking: list[str]) -> pd.DataFrame:
    """The values are the quantities that some column's labels name; or else the only one."""
    wanted = {plain(each): each for each in lacking}
    for side in rows.columns.drop(value):
        names = rows[side].map(plain, na_action="ignore").map(wanted)
        if names.nunique() == len(lacking):
            chosen = rows.assign(**{side: names})[names.notna()]
            # A unit, or a total for all ages, differs between the quantities and labels no row.
            rest = [
                each
                for each in rows.columns.drop([side, value])
                if chosen.groupby(each, dropna=False)[side].nunique().max() == len(lacking)
            ]
            if rest and not chosen.duplicated([*rest, side]).any():
                return chosen.pivot(index=rest, columns=side, values=value).reset_index()
    return rows.rename(columns={value: lacking[0]}) if len(lacking) == 1 else rows


def _table_of(rows: pd.DataFrame, like: Table) -> Table:
    cells = rows.astype("str").set_axis([f"c{at}" for at in range(rows.shape[1])], axis=1)
    like.connection.register(view := f"turned {uuid4().hex}", cells)
    return Table(
        f"{like.name} (turned)",
        like.connection,
        f"(SELECT COLUMNS(*)::VARCHAR FROM {identifier(view)})",
        tuple(rows),
        ("VARCHAR",) * rows.shape[1],
        decimal=like.decimal,
        page=like.page,
    )
