"""Arrays of draws × places that go to a temporary file when they would crowd the memory.

Tables are drawn a place at a time, a frontier needs all the places of one draw, and an interval all
the draws of one place. So each array is written in blocks along one axis, and read along the other.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from io import BufferedRandom
from math import prod
from pathlib import Path
from tempfile import TemporaryFile

import numpy as np

from lifeyears.methods import Array

_NUMBERS_IN_MEMORY = 64_000_000
_NUMBERS_AT_ONCE = 1_500_000
_NUMBERS_AT_ONCE_ON_DISK = 8_000_000
"""A block of places lies in a piece for each draw, and a disk is slow to give small pieces."""
_BYTES_IN_A_NUMBER = 8


@dataclass(frozen=True)
class _OnDisk:
    """Not a memory map, whose pages would count as the program's own."""

    file: BufferedRandom
    shape: tuple[int, ...]

    def __setitem__(self, block: tuple[slice, slice], values: Array) -> None:
        for start, row in zip(self._starts(*block), values, strict=True):
            self.file.seek(start)
            self.file.write(row.tobytes())

    def __getitem__(self, block: tuple[slice, slice]) -> Array:
        starts = self._starts(*block)
        values = np.empty((len(starts), len(range(self.shape[1])[block[1]]), *self.shape[2:]))
        for start, row in zip(starts, values, strict=True):
            self.file.seek(start)
            self.file.readinto(row)
        return values

    def _starts(self, draws: slice, places: slice) -> list[int]:
        """Where in the file the block starts, in each of its draws."""
        first, size = places.start or 0, _BYTES_IN_A_NUMBER * prod(self.shape[2:])
        return [(draw * self.shape[1] + first) * size for draw in range(self.shape[0])[draws]]


DrawsByPlace = Array | _OnDisk


@contextmanager
def draws_by_place(shape: tuple[int, ...], scratch: Path | None) -> Iterator[DrawsByPlace]:
    """An empty array, to be written and read by a slice of draws and a slice of places."""
    if prod(shape) <= _NUMBERS_IN_MEMORY:
        yield np.empty(shape)
        return
    with TemporaryFile(dir=scratch) as file:
        yield _OnDisk(file, shape)


def blocks_of_places(shape: tuple[int, ...]) -> list[slice]:
    draws, places, *rest = shape
    numbers = _NUMBERS_AT_ONCE if prod(shape) <= _NUMBERS_IN_MEMORY else _NUMBERS_AT_ONCE_ON_DISK
    return blocks(places, numbers // prod([max(draws, 1), *rest]))


def blocks(count: int, size: int) -> list[slice]:
    size = max(size, 1)
    return [slice(start, start + size) for start in range(0, count, size)]
