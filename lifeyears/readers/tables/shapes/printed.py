"""A page that was laid out for print, as plain tables with one name for each column."""

from collections import Counter
from dataclasses import replace
from itertools import pairwise
from uuid import uuid4

import pyarrow as pa

from lifeyears.notes import Notes
from lifeyears.problems import counted
from lifeyears.quoting import identifier
from lifeyears.readers.labels.captions import period_in, sex_in
from lifeyears.readers.tables.shapes.blocks import Block, arrangement_of
from lifeyears.readers.tables.shapes.flags import is_value
from lifeyears.readers.tables.shapes.header_rows import Parts, parts_over_columns
from lifeyears.readers.tables.table import Table
from lifeyears.spelling import JOINER, year_of

HEADING = "heading"
"""The column that gives each row the headings under which it stood."""


def as_printed(table: Table) -> list[Table]:
    """A table for each different header on the page. None if a second look adds nothing."""
    if not table.page or _is_plain(table):
        return []
    is_aligned = bool(table.page.dialect.gap)
    found = arrangement_of(table.page.rows(), is_aligned=is_aligned)
    if not found or not all(_is_regular(block, is_aligned) for block in found.blocks):
        return []
    bodies: dict[tuple[Parts, ...], list[list[str]]] = {}
    has_headings, is_filled_down = any(block.headings for block in found.blocks), False
    for block, heading in zip(found.blocks, _headings(found.blocks), strict=True):
        parts, rows = _columns(block)
        is_filled_down |= _fill_down(rows)
        if has_headings:
            parts, rows = (*parts, (HEADING,)), [[*row, heading] for row in rows]
        bodies.setdefault(parts, []).extend(rows)

    notes = Notes()
    if found.remarks:
        notes.add(f"{table.name}: left out {counted(found.remarks, 'row')} of remarks.")
    if is_filled_down:
        notes.add(f"{table.name}: a label that is written once holds for the rows under it.")
    whole = replace(
        table,
        above=tuple(map(tuple, found.titles)),
        variable_labels={},
        page=replace(table.page, reopen=None, notes=notes),
    )
    tables = [_table(whole, parts, rows) for parts, rows in bodies.items()]
    is_same = [each.header for each in tables] == [table.header] and any(table.sample)
    return [] if is_same and not is_filled_down else tables


def _is_plain(table: Table) -> bool:
    """Whether one row of different names, with nothing above it, stands on rows with labels."""
    return (
        not table.above
        and not table.variable_labels
        and len(set(table.header)) == len(table.header)
        and all(table.header[1:])
        and all(column and all(column[:20]) for column in table.sample[:3])
    )


def _is_regular(block: Block, is_aligned: bool) -> bool:
    """A row with a cell too many or too few may have its values under the wrong names."""
    width = max(map(len, block.header))
    if any(any(row[width:]) for row in block.rows):
        return False
    short = [row for row in block.rows if len(row) < width]
    if is_aligned or not short:
        return not short
    # Some programs write no empty cells at the end of a row, so a table may taper off.
    lengths = [len(row) for row in block.rows]
    return len(short) > 1 and lengths == sorted(lengths, reverse=True)


def _headings(blocks: list[Block]) -> list[str]:
    """A heading holds until another of its kind: `2019` goes on over `Males` and `Females`."""
    current: list[str] = []
    found = []
    for block in blocks:
        new = {kind for line in block.headings for kind in _kinds(line)}
        current = [line for line in current if not _kinds(line) & new] + block.headings
        found.append(JOINER.join(current[-4:]))
    return found


def _kinds(line: str) -> set[str]:
    named = {"sex": sex_in(line), "year": period_in(line)}
    return {kind for kind, value in named.items() if value} or {"other"}


def _columns(block: Block) -> tuple[tuple[Parts, ...], list[list[str]]]:
    """A block's names and rows, without empty columns and the flags beside a column of numbers."""
    width = max(map(len, block.header))
    rows = [[*row, *[""] * width][:width] for row in block.rows]
    columns = list(zip(*rows, strict=True))
    parts = parts_over_columns(block.header, list(map(any, columns)))
    kept = []
    for at, column in enumerate(columns):
        is_unnamed = not parts[at] or (at > 0 and set(parts[at]) <= set(parts[at - 1]))
        is_flags = at > 0 and is_unnamed and not any(map(is_value, column))
        if not (is_flags and max(map(len, column)) < 4 and any(map(is_value, columns[at - 1]))):
            kept += [at] * (any(column) or not is_unnamed)
    return tuple(parts[at] for at in kept), [[row[at] for at in kept] for row in rows]


def _fill_down(rows: list[list[str]]) -> bool:
    """Repeat the labels, in the first columns, that stand only on the first of their rows."""
    is_changed = False
    for at in range(len(rows[0]) - 2):
        column = [row[at] for row in rows]
        labels = list(filter(None, column))
        if any(is_value(label) and not year_of(label) for label in labels):
            break
        if column[0] and len(rows) > 3 and not any(map(all, pairwise(column))):
            for above, row in pairwise(rows):
                row[at] = row[at] or above[at]
            is_changed = True
    return is_changed


def _table(whole: Table, parts: tuple[Parts, ...], rows: list[list[str]]) -> Table:
    columns = [pa.array([row[at] or None for row in rows], pa.string()) for at in range(len(parts))]
    view = f"page {uuid4().hex}"
    whole.connection.register(view, pa.table(columns, [f"c{at}" for at in range(len(parts))]))
    return replace(
        whole,
        relation=identifier(view),
        header=tuple(map(" ".join, parts)),
        parts=parts,
        types=("VARCHAR",) * len(parts),
        row_count=len(rows),
    )


def with_own_names(table: Table) -> Table:
    """A name for every column, by which a block can ask for it: `qx`, `qx (2)`, `column 3`."""
    seen: Counter[str] = Counter()
    names: list[str] = []
    for at, name in enumerate(table.header):
        seen[name] += 1
        names.append(name + f" ({seen[name]})" * (seen[name] > 1) if name else f"column {at + 1}")
    if tuple(names) == table.header:
        return table
    return replace(table, header=tuple(names), parts=tuple(map(table.parts_of, range(len(names)))))
