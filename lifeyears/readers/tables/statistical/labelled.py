"""Stata, SPSS and SAS files. Columns hold codes, and any declared missing value is NULL."""

import codecs
import re
from collections.abc import Iterator, Sequence
from itertools import count
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyreadstat

from lifeyears.decoding import tidy
from lifeyears.problems import InputError, counted
from lifeyears.readers.tables.statistical.request import Request
from lifeyears.readers.tables.statistical.spooling import DAY, moments, spooled
from lifeyears.readers.tables.table import Table

_SAS = ("sas7bdat", "xport")
_YEAR_1960, _OCTOBER_1582 = -3_653 * DAY, -141_428 * DAY
# The display formats of dates: their type, their unit and the program's day zero, both in seconds.
_SAS_CALENDARS: dict[str, tuple[str, float, int]] = {
    r"DATETIME|DATEAMPM|[EB]8601DT": ("TIMESTAMP", 1, _YEAR_1960),
    r"DATE|DDMMYY|MMDDYY|YYMMDD|WEEKDAT|WORDDAT|[EB]8601DA": ("DATE", DAY, _YEAR_1960),
}
_CALENDARS: dict[str, dict[str, tuple[str, float, int]]] = {
    "dta": {r"%-?t[cC]": ("TIMESTAMP", 0.001, _YEAR_1960), r"%-?t?d": ("DATE", DAY, _YEAR_1960)},
    "sav": {
        r"DATETIME|YMDHMS|D?TIME": ("TIMESTAMP", 1, _OCTOBER_1582),
        r"[AEJS]?DATE": ("DATE", 1, _OCTOBER_1582),
    },
    **dict.fromkeys(_SAS, _SAS_CALENDARS),
}
_ARROW_TYPES = {"VARCHAR": pa.string(), "BIGINT": pa.int64(), "DOUBLE": pa.float64()}


def read_labelled(request: Request, kind: str) -> Table:
    """A `dta`, `sav`, `sas7bdat` or `xport` file. Only the columns asked for are ever loaded."""
    file = _LabelledFile(request, kind)
    details = file.details
    return Table(
        request.name,
        request.connection,
        spooled(file.chunks, request.scratch),
        tuple(map(tidy, details.column_names)),
        tuple(map(file.sql_type, details.column_names)),
        decimal=request.block.decimal,
        value_labels={
            tidy(column): {code: tidy(label).strip() for code, label in labels.items()}
            for column, labels in details.variable_value_labels.items()
        },
        variable_labels={
            tidy(column): label for column, label in details.column_names_to_labels.items() if label
        },
        row_count=details.number_rows,
    )


class _LabelledFile:
    def __init__(self, request: Request, kind: str) -> None:
        self.request, self.kind, self.encoding = request, kind, None
        if request.block.encoding and not _is_unicode(request.file, kind):
            self.encoding = codecs.lookup(request.block.encoding).name
        _, self.details = self._read(metadataonly=True, disable_datetime_conversion=True)

    def sql_type(self, column: str) -> str:
        if (stored := self.details.readstat_variable_types[column]) == "string":
            return "VARCHAR"
        if calendar := self._calendar(column):
            return calendar[0]
        return "BIGINT" if stored.startswith("int") else "DOUBLE"

    def chunks(self, positions: Sequence[int], size: int) -> Iterator[list[pa.Array]]:
        names = [self.details.column_names[at] for at in positions]
        for offset in count(step=size):
            columns = self._columns(names, row_offset=offset, row_limit=size)
            yield columns
            if len(columns[0]) < size or offset + size == self.details.number_rows:
                return

    def _columns(self, names: list[str], **rows: int) -> list[pa.Array]:
        """pyreadstat makes the dates, but it knows few of SAS's, and stops at an impossible one."""
        is_raw = self.kind in _SAS
        try:
            cells, _ = self._read(usecols=names, disable_datetime_conversion=is_raw, **rows)
        except OverflowError:
            if len(names) > 1:
                return [self._columns([name], **rows)[0] for name in names]
            is_raw = True
            cells, _ = self._read(usecols=names, disable_datetime_conversion=True, **rows)
        return [self._column(name, cells[name], is_raw=is_raw) for name in names]

    def _column(self, name: str, cells: Sequence[Any], *, is_raw: bool) -> pa.Array:
        column = pa.array(cells, from_pandas=True)
        if not (is_raw and (calendar := self._calendar(name))):
            return column.cast(_ARROW_TYPES.get(self.sql_type(name), column.type))
        sql_type, unit, day_zero = calendar
        dates = moments(np.array(cells, float) * unit + day_zero, sql_type)
        if lost := dates.null_count - column.null_count:
            self.request.notes.add(
                f'{self.request.name}: column "{name}" has {counted(lost, "date")} outside the '
                "years 1 to 9999, read as missing."
            )
        return dates

    def _calendar(self, column: str) -> tuple[str, float, int] | None:
        if self.details.readstat_variable_types[column] == "string":
            return None
        shown_as = self.details.original_variable_types.get(column) or ""
        calendars = _CALENDARS[self.kind].items()
        return next((each for pattern, each in calendars if re.match(pattern, shown_as)), None)

    def _read(self, **options: Any) -> tuple[dict[str, Any], Any]:
        reader = getattr(pyreadstat, f"read_{self.kind}")
        try:
            return reader(
                self.request.file, encoding=self.encoding, output_format="dict", **options
            )
        except (pyreadstat.ReadstatError, pyreadstat.PyreadstatError, ValueError) as error:
            if re.search(r"(year|date value).* out of range|year must be", str(error)):
                raise OverflowError from error
            is_encoding = any(word in str(error) for word in ("encoding", "codec", "character"))
            raise InputError(
                f"{self.request.name} cannot be read ({error}). "
                + ("Name its code page with `encoding`." if is_encoding else "Save it again.")
            ) from None


def _is_unicode(file: Path, kind: str) -> bool:
    """Stata's files are from version 14 on. SPSS's and SAS's say so among their first records."""
    with file.open("rb") as stream:
        start = stream.read(1 << 22)
    if kind == "sas7bdat":
        return start[70:71] == b"\x14"
    return bool(re.search(rb"<release>1(1[89]|2\d)<|\x05\0\0\0UTF-8", start))
