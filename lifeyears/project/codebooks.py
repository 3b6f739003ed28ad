"""Which data file a DDI (Data Documentation Initiative) codebook describes, and the reverse."""

import re
from collections.abc import Iterator
from pathlib import Path, PureWindowsPath
from typing import NamedTuple
from xml.etree.ElementTree import Element

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import ParseError, iterparse

from lifeyears.problems import InputError, listed

MOST_BYTES = 200 * 10**6

_PACKED = re.compile(r"\.(gz|bz2|xz|zip)$", re.I)
_FIXED_WIDTH = (".dat", ".txt", ".asc", ".raw", ".fwf")


class Description(NamedTuple):
    codebook: Path
    part: str
    """The identifier of one data file, among those that the codebook describes."""


def is_codebook(file: Path) -> bool:
    if file.suffix.lower() != ".xml" or not file.is_file():
        return False
    with file.open("rb") as stream:
        return bool(re.search(rb"<(!DOCTYPE\s+|\w+:)?codeBook\b", stream.read(4096)))


def elements(codebook: Path, *tags: str) -> Iterator[Element]:
    """The elements with these tags, each whole and without namespaces, one in memory at a time."""
    if codebook.stat().st_size > MOST_BYTES:
        raise InputError(
            f"{codebook.name} is over the limit of {MOST_BYTES / 1e6:.0f} MB for a codebook. Make "
            "an extract with fewer variables."
        )
    try:
        with codebook.open("rb") as stream:
            for _, element in iterparse(stream):
                element.tag = element.tag.rpartition("}")[2]
                if element.tag in tags:
                    yield element
                    element.clear()
    except DefusedXmlException:
        raise InputError(
            f"{codebook.name} declares XML entities, which are never expanded. Use the codebook "
            "as its publisher gave it."
        ) from None
    except (ParseError, LookupError, ValueError) as error:
        raise InputError(f"{codebook.name} is damaged ({error}). Fetch it again.") from None


def data_of(codebook: Path) -> Path:
    """The data file beside a codebook: the one that it names, or else the one named like it."""
    described, _ = _described(codebook)
    if len(described) > 1:
        raise InputError(
            f"{codebook.name} describes several files ({listed(described.values())}). Name each "
            "data file that you need in `files`, and keep the codebook beside them."
        )
    for file in _found(codebook, described).values():
        return file
    name = next(iter(described.values()), "") or f"{codebook.stem}.dat"
    raise InputError(
        f"{codebook.name} is a codebook, but its data are not beside it. Put {name} or {name}.gz "
        "in the same folder."
    )


def codebook_of(file: Path) -> Description | None:
    """The codebook beside a fixed-width file that says where its columns lie."""
    if not _unpacked_name(file).endswith(_FIXED_WIDTH):
        return None
    for codebook in sorted(file.parent.glob("*.[xX][mM][lL]")):
        try:
            if is_codebook(codebook) and (part := _part_of(codebook, file)) is not None:
                return Description(codebook, part)
        except InputError:
            # Another file's faulty codebook is no reason to refuse this one.
            if _stem(codebook) == _stem(file):
                raise
    return None


def _part_of(codebook: Path, file: Path) -> str | None:
    """The identifier under which a codebook gives the positions of a file's columns."""
    described, has_positions = _described(codebook)
    for part, found in _found(codebook, described).items():
        if has_positions and _unpacked_name(found) == _unpacked_name(file):
            return part
    return None


def with_companions(files: list[Path]) -> list[Path]:
    """The files, with each codebook's data and each fixed-width file's codebook.

    A codebook that a pattern matches along with data files counts only if one of them needs it.
    """
    found = []
    has_data = not all(map(is_codebook, files))
    for file in files:
        if not is_codebook(file):
            description = codebook_of(file)
            found += [file, description.codebook] if description else [file]
        elif not has_data:
            found += [data_of(file), file]
    return list(dict.fromkeys(found))


def _described(codebook: Path) -> tuple[dict[str, str], bool]:
    """The name of each data file by its identifier, and whether variables have positions."""
    names: dict[str, str] = {}
    for element in elements(codebook, "fileDscr", "var"):
        if element.tag == "var":
            return names, element.find("location[@StartPos]") is not None
        # Only the last part of a path counts, so that a codebook cannot point out of its folder.
        name = PureWindowsPath(element.findtext(".//fileName", "").strip()).name
        names[element.get("ID", "")] = name
    return names, False


def _found(codebook: Path, described: dict[str, str]) -> dict[str, Path]:
    beside = sorted(each for each in codebook.parent.iterdir() if each.is_file())
    found = {}
    for part, name in (described or {"": ""}).items():
        stems = [_stem(Path(name)), *([_stem(codebook)] if len(described) <= 1 else [])]
        suffixes = [Path(_unpacked_name(Path(name))).suffix or ".dat", *_FIXED_WIDTH]
        wanted = [stem + suffix for stem in reversed(stems) for suffix in suffixes]
        if matches := [file for each in wanted for file in beside if _unpacked_name(file) == each]:
            found[part] = matches[0]
    return found


def _unpacked_name(file: Path) -> str:
    return _PACKED.sub("", file.name).lower()


def _stem(file: Path) -> str:
    return Path(_unpacked_name(file)).stem
