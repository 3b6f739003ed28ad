"""Compressed files and archives, and the limits on what they may unpack to."""

import bz2
import gzip
import lzma
import re
import zipfile
from collections.abc import Callable
from io import BufferedIOBase
from pathlib import Path
from typing import IO

from lifeyears.problems import InputError
from lifeyears.project.file_names import is_litter

MOST_BYTES = 20 * 10**9
MOST_GROWTH = 300
"""How many times its own size a file may unpack to, once past ALWAYS_ALLOWED. Data reach 30."""
ALWAYS_ALLOWED = 250 * 10**6
MOST_MEMBERS = 10_000
MOST_DEPTH = 4
MOST_CELLS = 200 * 10**6

COMPRESSIONS: dict[bytes, Callable[[Path], BufferedIOBase]] = {
    b"\x1f\x8b": gzip.GzipFile,
    b"BZh91AY": bz2.BZ2File,
    b"\xfd7zXZ": lzma.LZMAFile,
}


class Allowance:
    """What one file may still unpack to, however deeply its archives are nested."""

    def __init__(self, file: Path) -> None:
        self.name = file.name
        self.most_bytes = min(MOST_BYTES, max(ALWAYS_ALLOWED, MOST_GROWTH * file.stat().st_size))
        self.bytes = self.members = 0

    def enter(self, depth: int) -> None:
        if depth >= MOST_DEPTH:
            raise self._refusal(f"has archives nested more than {MOST_DEPTH} deep")

    def admit(self, members: list[zipfile.ZipInfo]) -> None:
        """Refuse by an archive's own list of contents, before anything is unpacked."""
        self.members += len(members)
        if self.members > MOST_MEMBERS:
            raise self._refusal(f"holds more than {MOST_MEMBERS:,} files")
        self._check(self.bytes + sum(member.file_size for member in members))

    def unpack(self, stream: IO[bytes] | BufferedIOBase, target: Path) -> Path:
        with stream, target.open("wb") as unpacked:
            while chunk := stream.read(1 << 20):
                self.bytes += unpacked.write(chunk)
                self._check(self.bytes)
        return target

    def _check(self, size: int) -> None:
        if size > self.most_bytes:
            raise self._refusal(f"unpacks to more than {self.most_bytes / 1e6:,.0f} MB")

    def _refusal(self, cause: str) -> InputError:
        return InputError(
            f"{self.name} {cause}, which is over the limit. If you trust it, unpack it yourself "
            "and point at the files that you need."
        )


def files_in(archive: zipfile.ZipFile) -> list[str]:
    """The members, in a fixed order, without folders and what operating systems leave behind."""
    return sorted(
        member.filename
        for member in archive.infolist()
        if not member.is_dir() and not is_litter(member.filename)
    )


def is_workbook(archive: zipfile.ZipFile) -> bool:
    return bool({"xl/workbook.xml", "xl/workbook.bin", "content.xml"} & {*archive.namelist()})


def check_extent(archive: zipfile.ZipFile, name: str) -> None:
    """A sheet is held in memory out to its last cell, even if that is a stray one far away."""
    for member in archive.namelist():
        if member.startswith("xl/worksheets/"):
            with archive.open(member) as sheet:
                match = re.search(rb'<dimension ref="\w+:([A-Z]+)(\d+)"', sheet.read(4096))
            if match:
                width = sum(26**at * (code - 64) for at, code in enumerate(match[1][::-1]))
                if width * int(match[2]) > MOST_CELLS:
                    raise InputError(
                        f"{name} has a sheet that reaches to cell {match[1].decode()}"
                        f"{int(match[2])}, over the limit of {MOST_CELLS:,} cells. Delete the "
                        "rows and columns beyond its table."
                    )
