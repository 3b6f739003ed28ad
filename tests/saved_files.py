"""Ways to save a small table, and to read it back through the files layer."""

import io
import zipfile

import xlsxwriter

from lifeyears.notes import Notes
from lifeyears.project.block import FileBlock
from lifeyears.readers.tables.files import opening


def read_back(folder, content, text=("location",), numbers=("gdp",), **keys):
    """The rows of all of a file's tables, and the notes that reading them left."""
    file = folder / "saved"
    file.write_bytes(content if isinstance(content, bytes) else content.encode())
    notes, rows = Notes(), []
    with opening(FileBlock(**keys), notes=notes) as opener:
        for table in opener.tables_with(file, lambda table: table.has(*text, *numbers)):
            found = table.read({name: name for name in text}, {name: name for name in numbers})
            assert table.count() >= len(found)
            found = found.drop(columns="row").astype(object)
            rows += found.where(found.notna(), None).to_numpy().tolist()
    return rows, "\n".join(each.note for each in notes.taken)


def zipped(members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, member in members.items():
            archive.writestr(name, member)
    return content.getvalue()


def workbook(sheets, finish=lambda sheet: None):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"default_date_format": "d-mmm", "in_memory": True}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
            finish(sheet)
    return content.getvalue()
