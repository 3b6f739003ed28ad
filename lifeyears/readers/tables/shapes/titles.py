"""What a table's title, its sheet's name and its file's name say of its place, sex and year."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple, TypeVar

from lifeyears.readers.labels.captions import (
    LIFE_TABLE,
    REMARK,
    Period,
    period_in,
    place_in,
    sex_in,
    without_periods,
)
from lifeyears.readers.tables.table import Table
from lifeyears.spelling import period_of, sex_of

Value = TypeVar("Value")

_LONGEST_TITLE = 400
_LONGEST_PERIOD = 10
_ENDINGS = re.compile(r"(?i)( ?\(\d+\))?(\.(csv|tsv|txt|xls[xmb]?|ods|gz|bz2|xz|zip|parquet))+$")


class Caption(NamedTuple):
    value: str | int
    origin: str
    doubt: str = ""
    """What says otherwise, if anything does."""


def title_lines(table: Table) -> list[str]:
    """The lines above a table, but for remarks on its source and date."""
    lines = [", ".join(filter(None, row)) for row in table.above]
    return [line for line in lines if not REMARK.match(line) and len(line) < _LONGEST_TITLE]


def names_of(table: Table) -> list[tuple[str, str]]:
    """The sheet's name, and then those of the member and the file, each with what it is."""
    name = table.name.removesuffix(f"/{table.sheet}")
    files = [(_ENDINGS.sub("", each), "the file's name") for each in reversed(name.split("/"))]
    return [*([(table.sheet, "the sheet's name")] if table.sheet else []), *files]


def caption_of(
    kind: str, table: Table, lines: Sequence[str], *, countries: bool = True
) -> Caption | None:
    """The `location`, `sex` or `year` from these lines of a title, or else from a name."""
    if kind == "year":
        return _year(table, lines)
    read: Callable[[str], str | None] = partial(place_in, countries=countries)
    if kind == "sex":
        read = _sex
    elif any(LIFE_TABLE.search(line) and read(line) for line in lines):
        lines = [line for line in lines if LIFE_TABLE.search(line)]
    said = [(_agreed(lines, read, sex_of if kind == "sex" else None), "the title")]
    said += [(read(name), origin) for name, origin in names_of(table)]
    found = [(value, origin) for value, origin in said if value]
    if kind == "sex" and found and found[0][0] == "both" and table.sheet:
        # "Males and females" may head a workbook that has a sheet for each.
        found.sort(key=lambda each: each[1] != "the sheet's name")
    if not found:
        return None
    (value, origin), others = found[0], found[1:2]
    doubts = [f"{where} says {each}" for each, where in others if each not in (value, "both")]
    return Caption(value, origin, "".join(doubts) if kind == "sex" else "")


def _sex(text: str) -> str | None:
    return sex_in(text) or (sex_of(text) if text in ("F", "M") else None)


def _year(table: Table, lines: Sequence[str]) -> Caption | None:
    """A sheet called 2019 may hold 2017-2019. Where the two cannot both be right, the sheet is
    believed, since a title is the likelier to have been copied from another sheet."""
    titled = _agreed(lines, period_in, period_of)
    named = [(period, origin) for name, origin in names_of(table) if (period := period_in(name))]
    if not named:
        is_one_table = titled and titled[1] - titled[0] < _LONGEST_PERIOD
        return Caption(_middle(titled), "the title") if titled and is_one_table else None
    period, origin = named[0]
    if not titled or titled[1] - titled[0] >= _LONGEST_PERIOD:
        return Caption(_middle(period), origin)
    if titled[0] <= period[0] <= period[1] <= titled[1] or origin != "the sheet's name":
        return Caption(_middle(titled), "the title")
    doubt = f"the title says {'-'.join(map(str, dict.fromkeys(titled)))}"
    return Caption(_middle(period), origin, doubt)


def _middle(period: Period) -> int:
    return sum(period) // 2


def _agreed(
    lines: Iterable[str],
    read: Callable[[str], Value | None],
    is_bare: Callable[[str], object] | None,
) -> Value | None:
    """What all the lines say that say anything. One that says nothing else outranks the others."""
    said = {line: value for line in lines if (value := read(line))}
    bare = {value for line, value in said.items() if is_bare and is_bare(line)}
    values = bare or set(said.values())
    return values.pop() if len(values) == 1 else None


def without_shared_period(tables: list[Table]) -> list[Table]:
    """Sheets or members that are named by year, without the years of a title that they all have."""
    named = {period_in(names_of(table)[0][0]) for table in tables}
    if len(named - {None}) < 2:
        return tables
    dated = [set(table.above) for table in tables if period_in(names_of(table)[0][0])]
    shared = set.intersection(*dated)
    return [
        replace(
            table,
            above=tuple(
                (without_periods(" ".join(row)),) if row in shared else row for row in table.above
            ),
        )
        for table in tables
    ]
