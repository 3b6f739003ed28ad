"""Eurostat's first column, `unit,sex,geo\\time`, as a column for each of its labels."""

import re
from dataclasses import replace

from lifeyears.readers.tables.table import Table

_PACKED = re.compile(r"(\w[\w ]*(?:,[\w ]+){0,30})\\[\w ]+")


def unpacked(table: Table) -> Table:
    """What follows the backslash names the other columns' headers, and so no column of its own."""
    if not any(map(_PACKED.fullmatch, table.header)):
        return table
    columns: list[tuple[str, tuple[str, ...], str]] = []
    for at, header in enumerate(table.header):
        if (match := _PACKED.fullmatch(header)) and table.types[at] == "VARCHAR":
            names = match[1].split(",")
            for number, name in enumerate(names, start=1):
                cell = f"nullif(split_part(c{at}, ',', {number}), '')" if names[1:] else f"c{at}"
                columns.append((cell, (name.strip(),), "VARCHAR"))
        else:
            columns.append((f"c{at}", table.parts_of(at), table.types[at]))
    cells, parts, types = zip(*columns, strict=True)
    selected = ", ".join(f"{cell} AS c{at}" for at, cell in enumerate(cells))
    return replace(
        table,
        relation=f"(SELECT {selected} FROM {table.rows()})",
        header=tuple(map(" ".join, parts)),
        parts=parts,
        types=types,
    )
