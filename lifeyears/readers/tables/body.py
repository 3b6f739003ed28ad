"""The rows under a text table's header, made regular: no footer, no totals, all of one width."""

import csv
import io
import re
from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from typing import BinaryIO

from lifeyears.notes import Notes
from lifeyears.problems import InputError, counted, listed
from lifeyears.readers.tables import framing
from lifeyears.readers.tables.separators import Dialect
from lifeyears.readers.tables.table import Table


class FaultyRows(InputError):
    """A table whose header could be read and whose rows cannot. `table` fails when it is read."""

    table: Table


class Body:
    """Copies the rows under the header. Blocks of regular rows go through without being parsed."""

    def __init__(
        self,
        name: str,
        header: tuple[str, ...],
        dialect: Dialect,
        target: BinaryIO,
        line: int,
        header_line: str,
    ) -> None:
        self.name, self.header, self.dialect, self.target = name, header, dialect, target
        self.line, self.row_count = line, 0
        self.left_out: dict[str, list[int]] = defaultdict(list)
        self.short: list[int] = []
        separator = dialect.separator
        self._skeleton = (separator * (len(header) - 1) + "\n").encode()
        self._filling = bytes(set(range(256)) - set(f'{separator}"\n'.encode()))
        self._loose_quote = f'{separator} "'.encode()
        self._trimmings = f'{framing.RULES} "'.replace(separator, "").encode()
        self._no_data = [
            self._bare(dialect.separated(header_line).encode()),
            b"\n" + self._skeleton,
        ]

    def write(self, blocks: Iterator[str]) -> None:
        block = self.dialect.separated(next(blocks))
        for following in blocks:
            if not (self.row_count and self._copy(block)):
                self._mend(block, is_last=False)
            block = self.dialect.separated(following)
        self._mend(block, is_last=True)

    def report(self, notes: Notes) -> None:
        for what, lines in self.left_out.items():
            notes.add(f"{self.name}: {what} was left out ({_lines(lines)}).")
        if self.short:
            notes.warn(
                "short_rows",
                f"{self.name} has {counted(len(self.short), 'row')} with fewer cells than its "
                f"header ({_lines(self.short)}). The cells that they lack were taken to be the "
                "last ones, and empty.",
            )

    def _copy(self, block: str) -> bool:
        """Copy a block if each line, cut down to its unquoted separators, is like the header."""
        content = block.encode()
        skeleton = content.translate(None, self._filling)
        line_count = skeleton.count(b"\n")
        if _unquoted(skeleton, line_count) != self._skeleton * line_count:
            return False
        if b'"' in content and self._loose_quote in content:
            return False
        if self.dialect.separator != "\t" and b"\t" in content:
            return False
        if self._may_have_no_data.search(b"\n" + content):
            bare = self._bare(content)
            if any(line in bare for line in self._no_data):
                return False
        self.target.write(content)
        self.line += line_count
        self.row_count += line_count
        return True

    @cached_property
    def _may_have_no_data(self) -> re.Pattern[bytes]:
        """The first few characters of those lines, which are quicker to seek than `_bare` is."""
        trimmings = b"[%b]*" % re.escape(self._trimmings)
        starts = (
            trimmings.join(re.escape(bytes([code])) for code in line[1:6]) for line in self._no_data
        )
        return re.compile(b"\n%b(?:%b)" % (trimmings, b"|".join(starts)))

    def _bare(self, lines: bytes) -> bytes:
        """Lines in which a ruled row is empty, and the header the same however it is quoted."""
        return b"\n" + lines.translate(None, self._trimmings)

    def _mend(self, block: str, *, is_last: bool) -> None:
        rows = self._parse(block)
        if is_last and len(self.header) > 1:
            self._drop_footer(rows)
        if not self.row_count and len(rows) > 2:
            first, *others = rows
            if self._is_total(first, rows[first], [rows[line] for line in others]):
                del rows[first]
        width = len(self.header)
        for line, row in rows.items():
            if len(row) != width:
                is_cut = is_last and not block.endswith("\n") and line == self.line
                rows[line] = self._fitted(row, line, may_be_cut=is_cut)
        text = io.StringIO()
        writer = csv.writer(text, delimiter=self.dialect.separator, lineterminator="\n")
        writer.writerows(kept := [row for row in rows.values() if row])
        self.target.write(text.getvalue().encode())
        self.row_count += len(kept)

    def _parse(self, block: str) -> dict[int, list[str]]:
        """The rows that are not blank, by the line on which each starts."""
        reader = self.dialect.split(io.StringIO(block), strict=True)
        rows, before, header = {}, self.line, list(self.header)
        try:
            for untrimmed in reader:
                row = list(map(str.strip, self._unwrapped(untrimmed)))
                if row == header:
                    self.left_out["a repeat of the header"].append(self.line + 1)
                elif not framing.is_blank(row):
                    rows[self.line + 1] = row
                self.line = before + reader.line_num
        except csv.Error:
            raise FaultyRows(
                f"{self.name} has a quote on line {self.line + 1:,} that is not closed at the end "
                'of its cell. Close it, and write any quote inside the cell as "".'
            ) from None
        return rows

    def _unwrapped(self, row: list[str]) -> list[str]:
        """Excel puts quotes around a whole line when it has opened a file as one column."""
        if len(row) == 1 and row[0].count(self.dialect.separator) >= len(self.header) - 1 > 1:
            inner = next(self.dialect.split([row[0].replace("\n", " ")]))
            if len(inner) == len(self.header) and framing.has_numbers(inner):
                return inner
        return row

    def _drop_footer(self, rows: dict[int, list[str]]) -> None:
        lines = list(rows)[-200:]
        gaps = [line for line in lines[1:][-30:] if line - 1 not in rows]
        while len(lines) > 1:
            line = lines.pop()
            row, others = rows[line], list(rows.values())[:-1][-500:]
            is_set_off = 0 < len(gaps) < 4 and line >= gaps[0]
            if framing.is_footnote(row, len(self.header), others, is_set_off=is_set_off):
                self.left_out["a footer"].insert(0, line)
            elif not self._is_total(line, row, others):
                return
            del rows[line]

    def _is_total(self, line: int, row: list[str], others: list[list[str]]) -> bool:
        if found := framing.is_total(row, self.header, others):
            self.left_out[f'the total row "{framing.first_cell(row)}"'].append(line)
        return found

    def _fitted(self, row: list[str], line: int, *, may_be_cut: bool) -> list[str]:
        width = len(self.header)
        if row[0].startswith("#") and not framing.has_numbers(row):
            self.left_out["a comment"].append(line)
            return []
        shape = f"{counted(len(row), 'cell')} on line {line:,}, under a header of {width}"
        if any(row[width:]):
            raise FaultyRows(
                f"{self.name} has {shape}. Name every column, and put quotes around any cell "
                "that holds the separator, such as a name or a number with a comma."
            )
        if len(row) < width and any(self.header[len(row) :]):
            if self.dialect.gap:
                raise FaultyRows(f'{self.name} has {shape}. Write "." for each missing value.')
            if may_be_cut and not self.short:
                raise FaultyRows(
                    f"{self.name} ends with {shape}, as if it were cut off. Fetch it again, or "
                    "complete that row."
                )
            self.short.append(line)
        return [*row, *[""] * width][:width]


def _unquoted(skeleton: bytes, line_count: int) -> bytes:
    """Lines without what they have in quotes. Where all are alike, one does for the rest."""
    first = skeleton[: skeleton.find(b"\n") + 1]
    if line_count > 1 and skeleton == first * line_count and first.count(b'"') % 2 == 0:
        return _unquoted(first, 1) * line_count
    return b"".join(skeleton.replace(b'""', b"").split(b'"')[::2])


def _lines(numbers: list[int]) -> str:
    return f"line{'s' * (len(numbers) > 1)} {listed(numbers, 3)}"
