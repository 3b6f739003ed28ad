"""What parts the cells of a text table."""

import csv
import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from _csv import Reader

_SEPARATORS = "\t;|,"
_GAPS = (r"[ \t]*\t[ \t]*|  +", r"[ \t]+")


@dataclass(frozen=True)
class Dialect:
    separator: str
    gap: str | None = None
    """In text that is aligned with spaces, the pattern of the gap between two cells."""

    def separated(self, text: str) -> str:
        """Lines with the separator alone between cells, and no space outside a cell's quotes."""
        if self.gap:
            text = "\n".join(line.strip() for line in text.split("\n"))
            if '"' not in text:
                return re.sub(self.gap, self.separator, text)
            return re.sub(f'("[^"\n]*")|{self.gap}', lambda gap: gap[1] or self.separator, text)
        if '"' in text and re.search('" ', text):  # `in` is quick for one character only.
            return re.sub(f'" +(?={re.escape(self.separator)}|\n)', '"', text)
        return text

    def split(self, lines: Iterable[str], *, strict: bool = False) -> "Reader":
        return csv.reader(lines, delimiter=self.separator, skipinitialspace=True, strict=strict)


def find_dialect(lines: list[str]) -> Dialect:
    """The separator that splits the most lines into the same number of cells."""
    if lines and (declared := re.match(r'"?sep=(.)', lines[0], re.I)):
        return Dialect(declared[1])
    widths = {each: _widths(Dialect(each), lines) for each in _SEPARATORS}
    widths[","] = _widths(Dialect(","), _without_decimal_commas(lines))
    best = max(widths, key=lambda each: _regularity(widths[each]))
    if widths[best].total() * 2 > len(lines):
        return Dialect(best)
    aligned = {gap: _regularity(_widths(Dialect("\t", gap), lines)) for gap in _GAPS}
    gap = max(aligned, key=aligned.__getitem__)
    if aligned[gap] > 2 * widths[best].total():
        return Dialect("\t", gap)
    return Dialect(best if widths[best] else ",")


def _widths(dialect: Dialect, lines: list[str]) -> Counter[int]:
    rows = dialect.split(map(dialect.separated, lines))
    try:
        return Counter(len(row) for row in rows if len(row) > 1)
    except csv.Error:  # Under another separator, a very wide row is one overlong cell.
        return Counter()


def _regularity(widths: Counter[int]) -> int:
    return max(widths.values(), default=0)


def _without_decimal_commas(lines: list[str]) -> list[str]:
    """`District 12,2000` may be two aligned cells, but not under a line with as many commas."""
    kept, commas_above = [], 0
    for line in lines:
        continues = line.count(",") == commas_above and not re.search(r"[\t;|]|  ", line)
        if is_kept := continues or not _has_decimal_commas(line):
            kept.append(line)
        commas_above = re.sub(r'"[^"]*"', "", line).count(",") if is_kept else 0
    return kept


def _has_decimal_commas(line: str) -> bool:
    """Whether every comma stands between digits, in a line that something else may separate."""
    return bool(re.search(r"[\t;|]|\S +[-\d]+,\d", line)) and not re.search(r"\D,|,\D", line)
