"""A page's rows as blocks of data, each with the header and the headings that stand above it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import groupby, pairwise
from statistics import median

from lifeyears.readers.labels.ages import age_band_of, is_age
from lifeyears.readers.labels.captions import REMARK, period_in, sex_in
from lifeyears.readers.tables.framing import Row, filled, first_cell, is_blank, is_footnote
from lifeyears.readers.tables.shapes.flags import is_gap, is_value
from lifeyears.readers.tables.shapes.header_rows import split_off_titles
from lifeyears.spelling import year_of

_SAMPLE_ROWS = 300


@dataclass
class Block:
    header: list[Row]
    headings: list[str]
    rows: list[Row] = field(default_factory=list)


@dataclass(frozen=True)
class Arrangement:
    titles: list[Row]
    blocks: list[Block]
    remarks: int
    """How many rows of footnotes were left out."""


def arrangement_of(rows: Sequence[Row], *, is_aligned: bool) -> Arrangement | None:
    """None where no header stands above any numbers."""
    rows = [() if is_blank(row) else row for row in rows]
    margin = min((row.index(first_cell(row)) for row in rows if row), default=0)
    rows = [row[margin:] for row in rows]
    if (start := _first_data(rows)) is None:
        return None
    sample = [row for row in rows[start : start + _SAMPLE_ROWS] if _has_values(row)]
    numeric = {at for at in range(1, max(map(len, sample))) if _is_numeric(sample, at)}
    # The rows between the header and the first number are headings, or data that have no values.
    while start and not any(_cells(rows[start - 1], numeric)):
        start -= 1
    above = [row for row in rows[:start] if not _numbers_the_columns(row)]
    titles, header = split_off_titles(above, is_aligned=is_aligned)
    if not header:
        return None
    if is_aligned:
        titles = [(" ".join(row),) for row in titles]
    body = _Body(header, sample, numeric, is_aligned)
    blocks = body.blocks(rows[start:])
    if not blocks:
        return None
    if len(blocks) > 1 and not blocks[0].headings and (count := len(blocks[1].headings)):
        blocks[0].headings = [_text(row) for row in titles[-count:]]
    return Arrangement(titles, blocks, body.remarks)


class _Body:
    """Tells the data under a header from the headings, further headers and remarks among them."""

    def __init__(
        self, header: list[Row], sample: list[Row], numeric: set[int], is_aligned: bool
    ) -> None:
        self.header, self.sample, self.numeric = header, sample, numeric
        self.is_aligned, self.remarks = is_aligned, 0
        self.width = max(map(_reach, sample))
        self.names = {cell for row in header for cell in _cells(row, numeric) if _is_word(cell)}
        self.lead = min(numeric, default=1)
        self.axes = {tuple(row[: self.lead]) for row in header if _has_values(row)}
        labels = [row[0] for row in sample if row[0]]
        self.is_label = next(
            (
                test
                for test in (is_age, year_of)
                if 2 * sum(bool(test(label)) for label in labels) > len(labels)
            ),
            None,
        )

    def blocks(self, rows: Sequence[Row]) -> list[Block]:
        rows = self._without_footer(list(rows))
        labels = [row[0] for row in rows if _has_values(row)]
        has_repeats = len(set(labels)) < len(labels)
        blocks = [Block(self.header, [])]
        for is_data, group in groupby(rows, self._is_data):
            run = list(group)
            if is_data:
                blocks[-1].rows += run
                continue
            header, lines = blocks[-1].header, [row for row in run if row]
            if any(map(self._is_names, run)):
                lines, found = split_off_titles(run, is_aligned=self.is_aligned)
                header = found or header
            elif not (self.is_label or has_repeats or any(map(_names_a_part, lines))):
                blocks[-1].rows += [row for row in lines if not REMARK.match(first_cell(row))]
                continue
            headings = [_text(row) for row in lines if not REMARK.match(first_cell(row))]
            self.remarks += len(lines) - len(headings)
            if headings or header != blocks[-1].header:
                blocks.append(Block(header, headings))
        return [block for block in blocks if block.rows]

    def _is_data(self, row: Row) -> bool:
        if not row or _numbers_the_columns(row) or self._is_names(row):
            return False
        label = first_cell(row)
        if row[0] and self.is_label and self.is_label(label):
            return True
        if filled(row) == 1:
            return not _is_word(label) and not period_in(label)
        if _is_remark(row):
            return False
        # Where the first column holds ages or years, other words there start a sentence.
        is_sentence = any(map(_is_word, _cells(row, self.numeric))) or 2 * filled(row) <= self.width
        return not (self.is_label and _is_word(row[0]) and is_sentence and all(row[: filled(row)]))

    def _is_names(self, row: Row) -> bool:
        if filled(row) < 2:
            return False
        if _has_values(row):
            return tuple(row[: self.lead]) in self.axes and _is_axis(row)
        words = list(filter(_is_word, _cells(row, self.numeric)))
        return bool(self.names.intersection(words)) or (
            len(words) > 1 and all(sex_in(word) or period_in(word) for word in words)
        )

    def _without_footer(self, rows: list[Row]) -> list[Row]:
        """All that follows the last full row of numbers, but for rows that go on like the data."""
        width = max(map(len, self.sample))
        while rows:
            row, others = rows[-1], [each for each in rows[-200:-1] if each]
            is_set_off = () in map(tuple, rows[-12:]) and not _has_values(row)
            if row and self._is_data(row):
                is_numbered_note = is_set_off and any(map(_is_word, _cells(row, self.numeric)))
                if not is_numbered_note and not is_footnote(row, width, others, is_set_off=False):
                    break
            self.remarks += bool(rows.pop())
        return rows


def _first_data(rows: Sequence[Row]) -> int | None:
    """The first row of values that is neither a title, such as `Year:,2019`, nor a header."""
    valued = [at for at, row in enumerate(rows[:_SAMPLE_ROWS]) if _has_values(row)]
    if not valued:
        return None
    usual = median(_reach(rows[at]) for at in valued)
    top = next(at for at, row in enumerate(rows) if _reach(row) >= usual - 1)
    for at, following in pairwise([*(each for each in valued if each >= top), None]):
        assert at is not None
        row = rows[at]
        columns = {each for each, cell in enumerate(row) if each and is_value(cell)}
        has_own_names = any(
            "" not in (names := _cells(above, columns)) and len(set(names)) == len(columns) > 1
            for above in rows[max(top, at - 3) : at]
        )
        if _numbers_the_columns(row) or _is_remark(row):
            continue
        goes_on = following and all(map(_is_year, _cells(rows[following], columns)))
        if has_own_names or not following or not _is_axis(row) or goes_on:
            return at
        if any(_is_year(cell) for cell in _cells(rows[following], {min(columns)})):
            return at
    return None


def _is_axis(row: Row) -> bool:
    """Whether a row's numbers are years, or ages in order, and so may head the columns."""
    numbers = [cell for cell in row[1:] if is_value(cell)]
    if numbers and all(map(_is_year, numbers)):
        return True
    bands = [age_band_of(cell) for cell in row if is_value(cell) or age_band_of(cell)]
    starts = [band[0] for band in bands if band]
    return len(bands) == len(starts) > 3 and all(
        later == starts[0] != earlier or later - earlier in (1, 4, 5, 10)
        for earlier, later in pairwise(starts)
    )


def _numbers_the_columns(row: Row) -> bool:
    return (
        len(row) > 3
        and row[0] in ("1", "(1)")
        and filled(row) > 3
        and all(cell.strip("()") == str(at) for at, cell in enumerate(filter(None, row), start=1))
    )


def _is_remark(row: Row) -> bool:
    label = first_cell(row)
    return bool(REMARK.match(label)) and (":" in label or not _has_values(row))


def _names_a_part(row: Row) -> bool:
    return bool(sex_in(_text(row)) or period_in(_text(row)))


def _has_values(row: Row) -> bool:
    """Whether a number follows a row's first cell, or else only signs for missing ones do."""
    _, *others = [cell for cell in row if cell] or [""]
    return any(map(is_value, reversed(others))) or bool(row and row[0] and _are_gaps(others))


def _are_gaps(cells: list[str]) -> bool:
    # The letters that stand for a missing number also head columns: x for age, F for women.
    return bool(cells) and is_gap(cells[-1]) and not cells[-1].isalpha()


def _is_numeric(rows: list[Row], at: int) -> bool:
    column = [row[at] for row in rows if at < len(row)]
    return sum(map(is_value, column)) > sum(map(_is_word, column))


def _is_word(cell: str) -> bool:
    return bool(cell) and not is_value(cell) and (cell.isalpha() or not is_gap(cell))


def _is_year(cell: str) -> bool:
    return 1700 <= (year_of(cell) or 0) < 2200


def _cells(row: Row, positions: set[int]) -> list[str]:
    return [row[at] if at < len(row) else "" for at in sorted(positions)]


def _reach(row: Row) -> int:
    return next((at for at in range(len(row), 0, -1) if row[at - 1]), 0)


def _text(row: Row) -> str:
    return ", ".join(filter(None, row))
