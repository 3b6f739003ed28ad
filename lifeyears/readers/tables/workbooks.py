"""Excel and OpenDocument workbooks. Each sheet becomes text, and is read as any text table is."""

import csv
import datetime
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from lifeyears.problems import InputError
from lifeyears.readers.tables import cells


class Workbook:
    def __init__(self, book: CalamineWorkbook) -> None:
        self.book = book
        sheets = [each for each in book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
        self.sheets = [each.name for each in sheets]
        self.hidden = [each.name for each in sheets if each.visible != SheetVisibleEnum.Visible]

    def save(self, name: str, target: Path, decimal: str) -> None:
        """Write a sheet as tab-separated text, with a line for each of its rows."""
        sheet = self.book.get_sheet_by_name(name)
        rows = sheet.to_python(skip_empty_area=False)
        # A label that is merged down a column holds for each of its rows.
        for (top, left), (bottom, right) in sheet.merged_cell_ranges or ():
            if left == right and top < len(rows) and left < len(rows[top]):
                for row in rows[top + 1 : bottom + 1]:
                    row[left] = rows[top][left]
        with target.open("w", encoding="utf-8", newline="") as text:
            csv.writer(text, delimiter="\t").writerows(
                [_as_text(cell, decimal) for cell in row] for row in rows
            )


@contextmanager
def open_workbook(file: Path, name: str) -> Iterator[Workbook]:
    try:
        with file.open("rb") as stream, CalamineWorkbook.from_filelike(stream) as book:
            yield Workbook(book)
    except CalamineError as error:
        raise InputError(
            f"{name} cannot be read as a workbook ({error}). Save it again, with no password."
        ) from None


def _as_text(cell: Any, decimal: str) -> str:
    if isinstance(cell, float):
        if cell.is_integer():
            return str(int(cell))
        # A number's own mark is never in doubt, and a fourth decimal shows that.
        text = repr(cell)
        return (text + "0" * (text[-4:-3] == "." and cells.is_ambiguous(text))).replace(
            ".", decimal
        )
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, datetime.datetime) and cell.time() == datetime.time():
        return str(cell.date())
    return " ".join(str(cell).split())
