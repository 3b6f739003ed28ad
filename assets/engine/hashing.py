"""Hashes of files, of values and of the code."""

import hashlib
import json
import time
from collections.abc import Iterable
from contextlib import suppress
from functools import cache, lru_cache
from importlib import resources
from importlib.metadata import version
from pathlib import Path

from lifeyears.problems import InputError
from lifeyears.project.file_names import find_files

# Some file systems keep times to two seconds, so a younger file could change unseen.
_SETTLED_SECONDS = 2
_LIBRARIES = ("duckdb", "highspy", "numpy", "pandas", "pycountry", "pyomo", "scipy", "statsmodels")


def checksum(file: Path) -> str:
    """A file's SHA-256. A process reads a file only once while nothing writes to it."""
    status = file.stat()
    if time.time() - max(status.st_ctime, status.st_mtime) < _SETTLED_SECONDS:
        return _read_checksum(file)
    return _kept_checksum(file, status.st_size, status.st_mtime_ns, status.st_ctime_ns)


def _read_checksum(file: Path) -> str:
    with file.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


@lru_cache(maxsize=50_000)
def _kept_checksum(file: Path, *_status: int) -> str:
    return _read_checksum(file)


def stamps(paths: Iterable[str]) -> set[tuple[str, int, int, int]]:
    """The names, sizes and times of the files at some paths: quick, however large they are."""
    found = set()
    for path in paths:
        with suppress(InputError, OSError):  # The step that reads a missing file reports it.
            for file in find_files([path]):
                status = file.stat()
                found.add((str(file), status.st_size, status.st_mtime_ns, status.st_ctime_ns))
    return found


def digest(value: object) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:16]


@cache
def code_version() -> str:
    """A hash of the source and of the libraries that compute, so that an upgrade rebuilds all."""
    packages = ("lifeyears", "lifeyears.assets", "lifeyears.expectations", "lifeyears.sql")
    sources = [
        _read_checksum(file)
        for package in packages
        for file in sorted(Path(str(resources.files(package))).rglob("*"))
        if "__pycache__" not in file.parts and file.is_file()
    ]
    return digest([sources, [version(name) for name in _LIBRARIES]])
