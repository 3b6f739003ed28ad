"""A header of several rows: where it starts, and which of its cells stand over each column."""

from collections.abc import Sequence
from itertools import groupby, pairwise

from lifeyears.readers.labels.captions import REMARK
from lifeyears.readers.tables.framing import Row, filled, first_cell

Parts = tuple[str, ...]

_MOST_ROWS = 8
_LONGEST_NAME = 250


def split_off_titles(rows: Sequence[Row], *, is_aligned: bool) -> tuple[list[Row], list[Row]]:
    """The rows above some data, as titles and then the header. A lone cell may be in both.

    In text that is aligned with spaces, a cell's number does not tell which columns it spans.
    """
    header: list[Row] = []
    waiting: list[Row] = []
    top, is_set_off = len(rows), False
    for at, row in reversed(list(enumerate(rows))):
        if not any(row):
            is_set_off = True
            continue
        if max(map(len, row)) > _LONGEST_NAME or len(header) + len(waiting) >= _MOST_ROWS:
            break
        if row[0] and filled(row) == 1:
            # "Age" may have a row to itself, between two rows that name the other columns.
            if len(waiting) > 1 or len(row[0]) > 20 or any(each[0] for each in header):
                break
            waiting.insert(0, row)
        elif header and _is_title(row, header, is_set_off=is_set_off, is_aligned=is_aligned):
            break
        else:
            header[:0], waiting, top = [row, *waiting], [], at
        is_set_off = False
    lone = [row for row in header if filled(row) == 1]
    return [row for row in [*rows[:top], *lone] if any(row)], header


def _is_title(row: Row, below: list[Row], *, is_set_off: bool, is_aligned: bool) -> bool:
    if is_aligned:
        return filled(row) != len(_repeats(below[-1]))
    if filled(row) == 1:
        return is_set_off
    if REMARK.match(first_cell(row)) or row[0].endswith(":"):
        return True
    # A sentence that was split at its commas fills the first cells, and no others.
    is_sentence = all(row[: filled(row)]) and filled(row) < max(map(filled, below))
    return is_sentence and any(each[0] for each in below)


def parts_over_columns(header: Sequence[Row], has_data: Sequence[bool]) -> list[Parts]:
    """Each column's cells, top down. A merged cell holds its text in its first column alone, and
    spans the columns up to the next cell of its own row or of a higher one."""
    width = len(has_data)
    rows = [[*row, *[""] * width][:width] for row in header]
    groups = max(map(_repeats, rows), key=len)
    rows = [*(_over_groups(row, groups) for row in rows[:-1]), rows[-1]]
    columns: list[list[str]] = [[] for _ in has_data]
    edges = {at for at in range(width) if not has_data[at] and not any(row[at] for row in rows)}
    for level, row in enumerate(rows):
        spanning = ""
        for at, cell in enumerate(row):
            if cell or at in edges:
                has_parts = any(lower[at] not in ("", cell) for lower in rows[level + 1 :])
                spanning = cell if has_parts and (at or filled(row) > 1) else ""
            columns[at].append(cell or spanning)
        edges |= {at for at, cell in enumerate(row) if cell}
    return [tuple(part for part, _ in groupby(filter(None, column))) for column in columns]


def _repeats(row: Row) -> list[range]:
    """The runs of columns under which a row says the same again, as `qx lx qx lx` does."""
    names = [cell.casefold() for cell in row]
    first = next((name for at, name in enumerate(names) if name and name in names[at + 1 :]), None)
    starts = [at for at, name in enumerate(names) if name == first]
    steps = {end - start for start, end in pairwise(starts)}
    if len(steps) != 1 or (step := steps.pop()) < 2:
        return []
    runs = [range(start, start + step) for start in starts]
    said = {tuple(filter(None, names[run.start : run.stop])) for run in runs}
    return runs if len(said) == 1 else []


def _over_groups(row: list[str], groups: list[range]) -> list[str]:
    """A row with one cell for each run of columns has it at the run's start, even if centred."""
    if not groups:
        return row
    start = 0 if filled(row) == len(groups) else groups[0].start
    cells = list(filter(None, row[start:]))
    if len(cells) != len(groups):
        return row
    moved = [*row[:start], *[""] * (len(row) - start)]
    for group, cell in zip(groups, cells, strict=True):
        moved[group.start] = cell
    return moved
