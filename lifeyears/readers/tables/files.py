"""Any file as tables: archives are unpacked, and the format is told from the contents."""

import lzma
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from functools import partial
from itertools import count
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory

import duckdb
import pyarrow as pa
import pyarrow.parquet as pq

from lifeyears.decoding import NotATable, open_text, tidy
from lifeyears.memory_database import memory_database
from lifeyears.notes import Notes
from lifeyears.problems import InputError, listed, suggestion
from lifeyears.project.block import FileBlock
from lifeyears.project.codebooks import Description, codebook_of, data_of, is_codebook
from lifeyears.project.file_names import is_document
from lifeyears.quoting import parquet
from lifeyears.readers.tables import archives, page
from lifeyears.readers.tables.body import FaultyRows
from lifeyears.readers.tables.delimited import read_delimited
from lifeyears.readers.tables.json_tables import read_json
from lifeyears.readers.tables.separators import Dialect
from lifeyears.readers.tables.statistical.dispatch import read_statistical
from lifeyears.readers.tables.statistical.request import Alternative, Request
from lifeyears.readers.tables.table import Table
from lifeyears.readers.tables.workbooks import open_workbook

MEMORY_LIMIT = "800MB"
"""What DuckDB may hold of the files before it spills to the scratch folder."""

_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_JSON = re.compile(rb'(\xef\xbb\xbf|\xff\xfe|\xfe\xff)?\s*(\{\s*["}]|\[\s*[{\[\]])')
_UNREADABLE = {
    rb"%PDF": "is a PDF. Save its table as CSV or Excel",
    rb"7z\xbc\xaf|Rar!|\x28\xb5\x2f\xfd|(?s:.{257})ustar": (
        "is an archive of a kind that cannot be read. Unpack it first"
    ),
    rb"(?i)(\xef\xbb\xbf)?\s*<(!doctype|html|\?xml|table)": (
        "is a web page or XML, perhaps from a download that failed. Save the table as CSV or Excel"
    ),
    rb"version https://git-lfs": "is a Git LFS pointer. Fetch the file with `git lfs pull`",
}
_DAMAGE = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, NotImplementedError)


@dataclass(frozen=True)
class _Part:
    """A file, or something unpacked from it, with what the project file picks from inside it."""

    file: Path
    name: str
    sheet: str | None
    member: str | None
    allowance: archives.Allowance
    depth: int = 0
    codebook: Description | None = None


class Opener:
    """Opens files as tables of one DuckDB connection, which last as long as it does."""

    def __init__(
        self, block: FileBlock, connection: duckdb.DuckDBPyConnection, scratch: Path, notes: Notes
    ) -> None:
        self.block, self.connection, self.scratch, self.notes = block, connection, scratch, notes
        self.unused = {key for key in ("sheet", "member") if getattr(block, key)}
        self.defers_to_pages = False
        """For a reader that may read a page anew. The notes on reading it as a plain table then
        stay with the page, and a fault in its rows is raised only when they are read."""
        self._numbers = count()

    def tables(self, file: Path, key: str | None = None) -> list[Table]:
        """Every table in a file. `key` is its name in `files`, by which `sheet` may pick."""
        sheet, member = (
            choice.get(key or "") if isinstance(choice, Mapping) else choice
            for choice in (self.block.sheet, self.block.member)
        )
        try:
            file = data_of(file) if is_codebook(file) else file
            part = _Part(file, file.name, sheet, member, archives.Allowance(file))
            return self._tables(replace(part, codebook=codebook_of(file)))
        except _DAMAGE as error:
            cause = getattr(error, "strerror", None) or error
            raise InputError(
                f"{file.name} cannot be read ({cause}). Fetch or save it again."
            ) from None

    def tables_with(
        self, file: Path, is_wanted: Callable[[Table], bool], key: str | None = None
    ) -> list[Table]:
        """A file's tables of data, without its codebook. If none is wanted, the first stands in."""
        if is_codebook(file):
            return []  # `find_files` lists its data file too.
        tables = self.tables(file, key)
        wanted = [table for table in tables if is_wanted(table)] or tables[:1]
        if others := [table.name for table in tables if all(table is not each for each in wanted)]:
            self.notes.add(f"Left out, for lack of the block's columns: {listed(others)}.")
        if len(wanted) > 1 and isinstance(wanted[0], Alternative):
            names = [table.name.rpartition("/")[2] for table in wanted]
            choice = f'{{ {key} = "{names[0]}" }}' if key else f'"{names[0]}"'
            raise InputError(
                f"{file.name} holds several tables with the block's columns "
                f"({listed(names)}). Name one, as in member = {choice}."
            )
        if len(wanted) > 1:
            self.notes.warn(
                "tables_stacked",
                f"{listed(table.name for table in wanted)} were stacked as one table. To use one "
                "alone, name it with `sheet` or `member`.",
            )
        return wanted

    def _tables(self, part: _Part) -> list[Table]:
        with part.file.open("rb") as stream:
            start = stream.read(512)
        for signature, decompress in archives.COMPRESSIONS.items():
            if start.startswith(signature):
                part.allowance.enter(part.depth)
                unpacked = part.allowance.unpack(decompress(part.file), self._new_path())
                return self._tables(replace(part, file=unpacked, depth=part.depth + 1))
        if start.startswith((b"PK\x03\x04", b"PK\x05\x06")):
            return self._zipped(part)
        if start.startswith(_OLD_EXCEL):
            return self._sheets(part)
        if start.startswith(b"PAR1"):
            return [self._parquet(part)]
        if tables := read_statistical(self._request(part), start):
            return tables
        if _JSON.match(start.replace(b"\0", b"")):
            return read_json(part.file, part.name, self.connection)
        for pattern, cause in _UNREADABLE.items():
            if re.match(pattern, start):
                raise NotATable(f"{part.name} {cause}.")
        return self._text(part)

    def _request(self, part: _Part) -> Request:
        pick = None
        if part.member:
            pick = partial(self._picked, choice=part.member, key="member", file=part.name)
        return Request(
            part.file,
            part.name,
            self.block,
            self.connection,
            self.scratch,
            self.notes,
            pick,
            part.codebook,
        )

    def _zipped(self, part: _Part) -> list[Table]:
        with zipfile.ZipFile(part.file) as archive:
            if min((member.header_offset for member in archive.infolist()), default=0):
                raise zipfile.BadZipFile("its list of contents is that of an archive inside it")
            part.allowance.admit(archive.infolist())
            if any(member.flag_bits & 1 for member in archive.infolist()):
                raise InputError(f"{part.name} has a password. Unpack it first.")
            if archives.is_workbook(archive):
                archives.check_extent(archive, part.name)
                return self._sheets(part)
            part.allowance.enter(part.depth)

            def read(member: str) -> list[Table]:
                # Members get names of our own, so none can point outside the scratch folder.
                file = part.allowance.unpack(archive.open(member), self._new_path())
                name, depth = f"{part.name}/{member}", part.depth + 1
                return self._tables(replace(part, file=file, name=name, member=None, depth=depth))

            members = archives.files_in(archive)
            if part.member:
                members = self._picked(members, part.member, "member", part.name)
            else:
                members = [each for each in members if not is_document(each)]
            return self._gathered(part.name, {each: partial(read, each) for each in members})

    def _sheets(self, part: _Part) -> list[Table]:
        with open_workbook(part.file, part.name) as book:

            def read(sheet: str) -> list[Table]:
                book.save(sheet, text := self._new_path(), self.block.decimal or ".")
                name = f"{part.name}/{sheet}" if len(book.sheets) > 1 else part.name
                return self._text(replace(part, file=text, name=name, sheet=sheet), Dialect("\t"))

            if part.sheet:
                sheets = self._picked(book.sheets, part.sheet, "sheet", part.name)
            else:
                sheets = [each for each in book.sheets if each not in book.hidden]
                if book.hidden:
                    self.notes.add(
                        f"{part.name}: hidden sheets were left out ({listed(book.hidden)}). "
                        "`sheet` can name one."
                    )
            return self._gathered(part.name, {each: partial(read, each) for each in sheets})

    def _gathered(self, name: str, readers: Mapping[str, Callable[[], list[Table]]]) -> list[Table]:
        """The tables among sheets or members. A ragged codebook is no fault until it is read."""
        if len(readers) == 1:
            return next(iter(readers.values()))()
        tables = []
        for read in readers.values():
            try:
                tables += read()
            except NotATable as skipped:
                if not str(skipped).endswith("is empty."):
                    self.notes.add(f"Left out: {skipped}")
            except FaultyRows as fault:
                tables.append(fault.table)
        if not tables:
            raise NotATable(f"{name} holds no table.")
        return tables

    def _text(self, part: _Part, dialect: Dialect | None = None) -> list[Table]:
        name, block, copy = part.name, self.block, self._new_path()
        notes, reopen = Notes() if self.defers_to_pages else self.notes, None
        if part.file.stat().st_size <= page.MOST_BYTES:
            reopen = partial(open_text, part.file, name, block.encoding, Notes())
        try:
            with open_text(part.file, name, block.encoding, self.notes) as text:
                table = read_delimited(
                    text, name, self.connection, copy, notes, block.decimal, dialect, reopen
                )
        except FaultyRows as fault:
            if not self.defers_to_pages:
                raise
            table = fault.table
        except UnicodeError as error:
            raise InputError(
                f"{name} has bytes that are not {getattr(error, 'encoding', block.encoding)} text. "
                "Save it as UTF-8, or name its code page with `encoding`."
            ) from None
        finally:
            if part.file.parent == self.scratch and not reopen:
                part.file.unlink()
        return [replace(table, sheet=part.sheet if dialect else None)]

    def _parquet(self, part: _Part) -> Table:
        source = parquet([part.file])
        try:
            rows = self.connection.sql(f"FROM {source}")
            # DuckDB would rename Lx for standing beside lx.
            header = pq.read_schema(part.file).names
        except (duckdb.Error, pa.ArrowException):
            raise InputError(f"{part.name} is a damaged Parquet file. Fetch it again.") from None
        positions = ", ".join(f"c{position}" for position in range(len(rows.columns)))
        return Table(
            part.name,
            self.connection,
            f"(FROM {source}) AS cells({positions})",
            tuple(tidy(column).strip() for column in header),
            tuple(map(str, rows.types)),
            decimal=self.block.decimal,
        )

    def _picked(self, names: list[str], choice: str, key: str, file: str) -> list[str]:
        """The sheets or members with this name, or else those that it matches as a pattern."""
        self.unused.discard(key)
        wanted = choice.casefold()
        for matches in (str.__eq__, fnmatchcase):
            if found := [
                name
                for name in names
                if any(
                    matches(tidy(each).strip().casefold(), wanted)
                    for each in (name, PurePosixPath(name).name)
                )
            ]:
                return found
        raise InputError(f'{file} has no {key} "{choice}". {suggestion(choice, names)}')

    def _new_path(self) -> Path:
        return self.scratch / str(next(self._numbers))


@contextmanager
def opening(
    block: FileBlock, scratch_in: Path | None = None, notes: Notes | None = None
) -> Iterator[Opener]:
    """An opener whose unpacked files, and whatever DuckDB spills, are deleted afterwards."""
    with (
        TemporaryDirectory(dir=scratch_in) as scratch,
        memory_database(Path(scratch, "spill"), memory_limit=MEMORY_LIMIT) as connection,
    ):
        opener = Opener(block, connection, Path(scratch), notes or Notes())
        yield opener
        for key in sorted(opener.unused):
            kind = "workbook" if key == "sheet" else "zip archive or R workspace"
            opener.notes.warn(
                "key_without_effect",
                f"`{key}` had no effect: it applies to no {kind} among the files.",
            )
