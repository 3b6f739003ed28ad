"""SAS transport files (.xpt), which are made of 80-byte cards and may hold several data sets."""

import re
from dataclasses import replace
from pathlib import Path
from tempfile import mkdtemp

from lifeyears.problems import InputError
from lifeyears.readers.tables.statistical.labelled import read_labelled
from lifeyears.readers.tables.statistical.request import Request
from lifeyears.readers.tables.table import Table

_CARD = 80
_AT_ONCE = _CARD * 2**16
_DATA_SET = re.compile(rb"HEADER RECORD\*{7}MEMB(ER|V8)  HEADER RECORD!{7}")


def read_transport(request: Request) -> list[Table]:
    """Data sets are copied apart, or pyreadstat would take the second for rows of the first."""
    size = request.file.stat().st_size
    if size % _CARD:
        raise InputError(
            f"{request.name} is cut short or damaged: a SAS transport file's size is a multiple of "
            f"{_CARD} bytes. Fetch it again."
        )
    starts = _starts(request.file)
    if len(starts) <= 1:
        return [read_labelled(request, "xport")]
    tables = {}
    folder = Path(mkdtemp(dir=request.scratch))
    with request.file.open("rb") as stream:
        library = stream.read(starts[0])
        for start, end in zip(starts, [*starts[1:], size], strict=True):
            head = stream.read(min(3 * _CARD, end - start))
            with (file := folder / str(start)).open("wb") as copy:
                copy.write(library + head)
                while chunk := stream.read(min(_AT_ONCE, end - stream.tell())):
                    copy.write(chunk)
            name = head[2 * _CARD + 8 :][: 32 if b"MEMBV8" in head else 8].decode("latin-1").strip()
            part = replace(request, file=file, name=f"{request.name}/{name}")
            tables[name] = read_labelled(part, "xport")
    return request.chosen(tables)


def _starts(file: Path) -> list[int]:
    starts = []
    with file.open("rb") as stream:
        while chunk := stream.read(_AT_ONCE):
            offset = stream.tell() - len(chunk)
            starts += [offset + match.start() for match in _DATA_SET.finditer(chunk)]
    return [start for start in starts if start % _CARD == 0]
