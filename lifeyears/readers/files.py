"""Any file as tables: archives are unpacked, and the format is told from the contents."""

import gzip
import shutil
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import IO, Any

import duckdb

from lifeyears.problems import InputError
from lifeyears.project.block import FileBlock
from lifeyears.quoting import identifier, parquet
from lifeyears.readers.delimited import read_delimited
from lifeyears.readers.table import Table


class Opener:
    """Opens files as tables of one DuckDB connection, which last as long as it does."""

    def __init__(self, block: FileBlock, connection: duckdb.DuckDBPyConnection, scratch: Path):
        self.block, self.connection, self.scratch = block, connection, scratch
        self._numbers = count()

    def tables(self, file: Path) -> list[Table]:
        try:
            return list(self._tables(file, file.name))
        except (zipfile.BadZipFile, gzip.BadGzipFile, EOFError, PermissionError) as error:
            raise InputError(f"{file.name} cannot be read: {error}.") from None

    def _tables(self, file: Path, name: str) -> Iterator[Table]:
        with file.open("rb") as stream:
            start = stream.read(16)
        if start.startswith(b"\x1f\x8b"):
            with gzip.open(file) as stream:
                yield from self._tables(self._unpacked(stream), name)
        elif start.startswith(b"PK"):
            with zipfile.ZipFile(file) as archive:
                for member in sorted(archive.namelist()):
                    if not member.endswith("/"):
                        with archive.open(member) as stream:
                            yield from self._tables(self._unpacked(stream), f"{name}/{member}")
        elif start.startswith(b"PAR1"):
            yield self._typed(name, parquet([file]))
        elif start.startswith((b"$FL2", b"$FL3")):
            yield self._labelled(file, name, "sav")
        elif start.startswith(b"<stata_dta>") or name.lower().endswith(".dta"):
            yield self._labelled(file, name, "dta")
        else:
            yield read_delimited(file, name, self.block, self.connection, self._new_path())

    def _labelled(self, file: Path, name: str, kind: str) -> Table:
        """A Stata or SPSS file. Its columns hold codes, and special missing values are NULL."""
        import pyreadstat

        try:
            rows, details = getattr(pyreadstat, f"read_{kind}")(file, encoding=self.block.encoding)
        except (pyreadstat.ReadstatError, pyreadstat.PyreadstatError) as error:
            raise InputError(f"{name} cannot be read: {error}.") from None
        view = f"labelled {next(self._numbers)}"
        self.connection.register(view, rows)
        return self._typed(name, identifier(view), value_labels=details.variable_value_labels)

    def _typed(self, name: str, source: str, **details: Any) -> Table:
        rows = self.connection.sql(f"FROM {source}")
        positions = ", ".join(f"c{position}" for position in range(len(rows.columns)))
        return Table(
            name,
            self.connection,
            f"(FROM {source}) AS cells({positions})",
            tuple(column.strip() for column in rows.columns),
            tuple(map(str, rows.types)),
            decimal=self.block.decimal,
            **details,
        )

    def _unpacked(self, stream: IO[bytes] | gzip.GzipFile) -> Path:
        # Members get names of our own, so none can point outside the scratch folder.
        path = self._new_path()
        with path.open("wb") as target:
            shutil.copyfileobj(stream, target)
        return path

    def _new_path(self) -> Path:
        return self.scratch / str(next(self._numbers))


@contextmanager
def opening(block: FileBlock, scratch_in: Path | None = None) -> Iterator[Opener]:
    """An opener whose unpacked files, and whatever DuckDB spills, are deleted afterwards."""
    with (
        TemporaryDirectory(dir=scratch_in) as scratch,
        duckdb.connect(config={"temp_directory": f"{scratch}/spill"}) as connection,
    ):
        connection.execute("SET enable_progress_bar = false")
        yield Opener(block, connection, Path(scratch))
