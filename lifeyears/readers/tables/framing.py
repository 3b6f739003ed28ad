"""Telling a table from what people put around it: titles, units, totals and footnotes."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import median, mode

from lifeyears.readers.labels.captions import REMARK
from lifeyears.readers.tables import cells
from lifeyears.spelling import SEX_HEADERS, plain

Row = Sequence[str]

RULES = "-=_+:"
_ROWS_SEARCHED = 60
_HEADINGS = re.compile(r"(location|country)(name|code)?|iso3|year|sex|age|value|term|coefficient")
_YEAR = re.compile(r"(19|20)\d\d")
_TOTAL = re.compile(
    r"(grand|sub)?total(s|es|e|general|geral|all.*)?|all(ages|areas|countries|groups|regions)?"
    r"|sum|summe|gesamt|insgesamt|average|mean"
)


@dataclass(frozen=True)
class Frame:
    """Where the data begin among a file's first rows."""

    above: tuple[tuple[str, ...], ...]
    header: tuple[str, ...]
    units: tuple[str, ...]
    """A row of units or descriptions under the header, if there is one."""
    has_row_names: bool
    top: int
    """The header's position."""
    start: int
    """The position of the first row that may be data."""


def find_frame(rows: Sequence[Row]) -> Frame:
    top = _header_position(rows)
    header, start = list(rows[top]), top + 1
    while start < len(rows) and is_blank(rows[start]):
        start += 1
    body = [row for row in rows[start:] if not is_blank(row)]
    if has_row_names := _lacks_row_name(header, body):
        header.insert(0, "")
    if top and filled(rows[top - 1]) > 1 and len(rows[top - 1]) == len(header):
        # A heading that spans both rows of a two-row header stands in the upper one.
        header = [lower or upper for lower, upper in zip(header, rows[top - 1], strict=True)]
    if body and len(header) > (width := mode(map(len, body))):
        while len(header) > width and not header[-1]:
            header.pop()
    has_units = len(body) > 1 and _is_units(body[0], body[1:])
    return Frame(
        above=tuple(tuple(row) for row in rows[:top] if any(row)),
        header=tuple(" ".join(name.split()) for name in header),
        units=tuple(body[0]) if has_units else (),
        has_row_names=has_row_names,
        top=top,
        start=start + has_units,
    )


def filled(row: Row) -> int:
    return len(row) - row.count("")


def is_blank(row: Row) -> bool:
    """Whether a row is empty, or only a ruled line."""
    return not "".join(row).strip(RULES)


def has_numbers(row: Row) -> bool:
    return any(map(cells.is_number, row))


def first_cell(row: Row) -> str:
    return next(filter(None, row), "")


def is_total(row: Row, header: Row, others: Sequence[Row]) -> bool:
    """A lone `Total` with nothing but numbers beside it. In many rows, it is a sex or a place."""
    label = first_cell(row)
    at = row.index(label)
    return (
        bool(_TOTAL.fullmatch(plain(label)))
        and not any(plain(name) in SEX_HEADERS for name in header[at : at + 1])
        and not any(_is_word(cell) and cell != label for cell in row)
        and not any(label in other[at : at + 1] for other in others)
    )


def is_footnote(row: Row, width: int, others: Sequence[Row], *, is_set_off: bool) -> bool:
    """Whether a row at a table's foot is prose. `is_set_off`: a blank row comes before it."""
    label = first_cell(row)
    at = row.index(label)
    is_shared = any(label in other[at : at + 1] and len(other) > 1 for other in others)
    if not _is_word(label) or is_shared:
        return False
    is_sparse = filled(row) <= median(map(filled, others or [row])) / 2
    if REMARK.match(label) and (":" in label or is_sparse or not has_numbers(row)):
        return True
    is_set_off = is_set_off and filled(row) <= 2
    if has_numbers(row):
        is_citation = _has_year(row) and not any(map(_has_year, others))
        return is_set_off and (is_citation or (is_sparse and width > 3))
    is_prose = ":" in label or len(label.split()) > 6
    if filled(row) == 1:
        return is_prose or is_set_off or len(row) < width or (is_sparse and width > 3)
    is_missing = any(cell.casefold() in cells.MISSING for cell in row)
    has_shape = len(row) == width and not is_prose and not is_set_off
    return not is_missing and not has_shape and any(map(has_numbers, others))


def _has_year(row: Row) -> bool:
    return any(map(_YEAR.fullmatch, row))


def _is_word(cell: str) -> bool:
    return bool(cell) and not cells.is_number(cell) and cell.casefold() not in cells.MISSING


def _header_position(rows: Sequence[Row]) -> int:
    """The fullest row of names above the data: titles have fewer cells, and data have numbers."""
    solid = [row for row in rows if filled(row) > 1] or [row for row in rows if any(row)]
    width = mode(map(len, solid))
    sample = solid[: 3 * _ROWS_SEARCHED]
    fullest = max(map(filled, filter(has_numbers, sample[len(sample) // 2 :])), default=width)
    typical = min(fullest, median(map(filled, sample)))
    occurrences = Counter(cell for row in sample for cell in row)

    ranks, run_of_data, has_full_names = {}, 0, False
    for position, row in enumerate(rows[:_ROWS_SEARCHED]):
        if is_blank(row):
            continue
        known = sum(occurrences[cell] == 1 and _is_heading(cell) for cell in row)
        is_wide = filled(row) + (not row[0]) > typical / 2
        is_names = _may_be_names(row, has_heading=known > 0)
        size = sum(bool(cell) and cell.casefold() not in cells.MISSING for cell in row)
        ranks[position] = (
            is_wide,
            is_names,
            min(size, fullest),
            not row[0].endswith(":"),
            len(row) == width,
            # In a narrow table, `Source,WHO` above the header is as full as the header is.
            (known, position) if known and width < 4 else (0, 0),
            position + 1 < len(rows) and any(rows[position + 1]),
            not has_numbers(row),
            len(set(row)),
        )
        has_full_names |= is_names and size >= max(4, fullest)
        run_of_data = run_of_data + 1 if is_wide and not is_names else 0
        if run_of_data > (0 if has_full_names else 2):
            break
    return max(ranks, key=ranks.__getitem__, default=rows.index(solid[0]))


def _is_heading(cell: str) -> bool:
    return bool(_HEADINGS.fullmatch(plain(cell)))


def _may_be_names(row: Row, *, has_heading: bool) -> bool:
    """A header's only numbers are years or ages."""
    numbers = [cell for cell in row if cells.is_number(cell)]
    are_years = len(numbers) > 1 and all(map(_YEAR.fullmatch, numbers))
    return not numbers or are_years or (has_heading and all(map(str.isdigit, numbers)))


def _lacks_row_name(header: Row, body: Sequence[Row]) -> bool:
    """R's write.table starts each row with its name, and gives that column no heading."""
    return (
        bool(body)
        and all(len(row) == len(header) + 1 for row in body)
        and any(row[-1] for row in body)
        and len({row[0] for row in body}) == len(body)
        and all(row[0].isdigit() for row in body)
    )


def _is_units(row: Row, body: Sequence[Row]) -> bool:
    """Words where the other rows have numbers, and no label that a row of data would have."""
    if has_numbers(row):
        return False
    over_numbers: list[str] = []
    labels: list[str] = []
    for at, cell in enumerate(row):
        if _is_word(cell):
            column = [other[at] for other in body[:200] if at < len(other)]
            if cell in column:
                return False
            is_numeric = sum(map(cells.is_number, column)) > sum(map(_is_word, column))
            (over_numbers if is_numeric else labels).append(cell)
    are_bracketed = all(cell[0] in "([" for cell in labels)
    return len(over_numbers) > 1 or (bool(over_numbers) and are_bracketed)
