"""The objects in an R file, as `rdata` parses them, but with their vectors left on the disk.

The library would hold the whole file, and several hundred bytes for each string. Functions and
promises are parsed only in order to step over them: nothing is evaluated.
"""

import os
import struct
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
import numpy.typing as npt
from rdata.parser import RData, RObject, RObjectType, parse_data
from rdata.parser._parser import BYTECODE_SPECIAL_SET, Parser, parse_r_object_info

from lifeyears.problems import InputError

MOST_OBJECTS = 1_000_000
"""Each column, attribute and element of a list is one. A data frame has a few for each column."""
MOST_BYTES_WHOLE = 20 * 10**6
"""The limit for the forms that must be held whole: those of `ascii = TRUE` and `xdr = FALSE`."""
SAVE_ALONE = "In R, save the data frame alone with saveRDS()."

Text = tuple[int, bytes | None]
"""A string's flags, which tell its encoding, and its bytes. NA has none."""

_STRING_HEAD = struct.Struct(">ii")
_BYTECODE_PARTS = {kind.value for kind in BYTECODE_SPECIAL_SET}
_UNKNOWN_TO_RDATA = (24, 250, 252)
"""Raw bytes, the base namespace and a promise's unset value, all of which a workspace may hold."""
_HAS_ATTRIBUTES, _HAS_NAME = 1 << 9, 1 << 10
_TYPE_AND_PARTS = 0xFF | _HAS_ATTRIBUTES | _HAS_NAME
_NAMED_PAIR = RObjectType.LIST.value | _HAS_NAME
_FAULTS = (AssertionError, EOFError, LookupError, TypeError, ValueError, struct.error)


@dataclass(frozen=True)
class Stored:
    """Where a vector lies in the file. A vector of strings has no `dtype`."""

    file: Path
    offset: int
    length: int
    dtype: np.dtype[Any] | None = None

    def __len__(self) -> int:
        return self.length

    def numbers(self, start: int, stop: int) -> npt.NDArray[Any]:
        assert self.dtype is not None
        offset = self.offset + start * self.dtype.itemsize
        values = np.fromfile(self.file, self.dtype.newbyteorder(">"), stop - start, offset=offset)
        return values.astype(self.dtype)

    def texts(self, size: int) -> Iterator[list[Text]]:
        """The file is closed between chunks, as a wide table has more columns than may be open."""
        offset = self.offset
        for start in range(0, self.length, size):
            with self.file.open("rb") as stream:
                stream.seek(offset)
                chunk = list(_texts(stream, min(size, self.length - start)))
                offset = stream.tell()
            yield chunk


def parse(file: Path, name: str) -> RData:
    try:
        with file.open("rb") as stream, warnings.catch_warnings(action="ignore"):
            start = stream.read(7)
            if start.startswith((b"X\n", b"RDX")):
                stream.seek(2 if start.startswith(b"X") else 7)
                return _Skimmer(file, name, stream).parse_all()
            if file.stat().st_size > MOST_BYTES_WHOLE:
                raise InputError(
                    f"{name} is not in R's usual binary form, and is over the limit of "
                    f"{MOST_BYTES_WHOLE / 1e6:.0f} MB for the others. {SAVE_ALONE}"
                )
            return parse_data(file.read_bytes(), expand_altrep=False)
    except InputError:
        raise
    except (NotImplementedError, RecursionError, MemoryError):
        raise InputError(f"{name} holds R objects that cannot be read. {SAVE_ALONE}") from None
    except _FAULTS:
        raise InputError(f"{name} is a damaged R file, or is cut short. {SAVE_ALONE}") from None


class _Skimmer(Parser):
    def __init__(self, file: Path, name: str, stream: BinaryIO) -> None:
        super().__init__(expand_altrep=False)
        self.file, self.name, self.stream = file, name, stream
        self.size, self.objects = file.stat().st_size, 0

    def parse_R_object(
        self, reference_list: Any = None, bytecode_rep_list: Any = None, info_int: int | None = None
    ) -> RObject:
        lists = ([] if reference_list is None else reference_list, bytecode_rep_list)
        self.objects += 1
        if self.objects > MOST_OBJECTS:
            raise InputError(
                f"{self.name} holds more than {MOST_OBJECTS:,} R objects, which is over the limit. "
                f"{SAVE_ALONE} Leave out its columns of lists."
            )
        if info_int not in _BYTECODE_PARTS:
            flags = self.parse_int()
            if flags & _TYPE_AND_PARTS == _NAMED_PAIR:
                return self._pairs(flags, lists)
            if flags & 0xFF in _UNKNOWN_TO_RDATA:
                if flags & 0xFF == RObjectType.RAW.value:
                    self._parse_array(np.uint8)
                if flags & _HAS_ATTRIBUTES:
                    self.parse_R_object(*lists)
                return RObject(parse_r_object_info(RObjectType.NILVALUE.value), None, None)
            self.stream.seek(-4, os.SEEK_CUR)
        return super().parse_R_object(*lists, info_int)

    def _pairs(self, flags: int, lists: tuple[Any, Any]) -> RObject:
        """In a loop: the library's recursion gives out at a workspace of some 500 objects."""
        pairs = []
        while flags & _TYPE_AND_PARTS == _NAMED_PAIR:
            pairs.append((flags, self.parse_R_object(*lists), self.parse_R_object(*lists)))
            flags = self.parse_int()
        self.stream.seek(-4, os.SEEK_CUR)
        rest = self.parse_R_object(*lists)
        for flags, name, value in reversed(pairs):
            rest = RObject(parse_r_object_info(flags), (value, rest), None, name)
        return rest

    def parse_int(self) -> int:
        return int(struct.unpack(">i", self.stream.read(4))[0])

    def parse_string(self, length: int) -> bytes:
        return self.stream.read(self._within_file(length))

    def parse_nullable_int_array(self, **_: Any) -> Any:
        return self._parse_array(np.int32)

    def parse_nullable_bool_array(self, **_: Any) -> Any:
        return self._parse_array(np.int32)

    def _parse_array_values(self, dtype: npt.DTypeLike, length: int) -> Any:
        vector = Stored(self.file, self.stream.tell(), length, np.dtype(dtype))
        self.stream.seek(self._within_file(length * np.dtype(dtype).itemsize), os.SEEK_CUR)
        return vector

    def _parse_vector_value(self, *lists: Any) -> Any:
        start = self.stream.tell()
        length = self._within_file(self.parse_int())
        if not length or self.parse_int() & 0xFF != RObjectType.CHAR.value:
            self.stream.seek(start)
            return super()._parse_vector_value(*lists)
        self.stream.seek(start + 4)
        for _ in _texts(self.stream, length, self.size):
            pass
        return Stored(self.file, start + 4, length)

    def _within_file(self, length: int) -> int:
        if not 0 <= length <= self.size - self.stream.tell():
            raise EOFError
        return length


def _texts(stream: BinaryIO, count: int, longest: int = 2**31) -> Iterator[Text]:
    read, unpack, string = stream.read, _STRING_HEAD.unpack, RObjectType.CHAR.value
    for _ in range(count):
        flags, length = unpack(read(8))
        if flags & 0xFF != string or length > longest:
            raise EOFError
        yield flags >> 12, read(length) if length >= 0 else None
