"""Which of the files in a folder or an archive may hold data, by their names."""

import re
from pathlib import Path, PurePosixPath

from lifeyears.decoding import tidy

_DOCUMENT = re.compile(
    r".*\.(pdf|docx?|rtf|odt|pptx?|html?|xml|md|png|jpe?g|gif|do|sps|sas|r|py|dct|log)"
    r"|(.*[^a-z])?(read_?me|le[ea]me|licen[cs]e|citation)(\.[a-z]+)?",
    re.I,
)


def is_litter(name: str) -> bool:
    """Whether a file is one that an operating system or an open spreadsheet leaves behind."""
    path = PurePosixPath(name)
    return (
        "__MACOSX" in path.parts
        or path.name.startswith((".", "~$"))
        or path.name.lower() in ("thumbs.db", "desktop.ini")
    )


def is_document(name: str) -> bool:
    return bool(_DOCUMENT.fullmatch(PurePosixPath(name).name))


def as_stored(path: Path) -> Path:
    """A path as the disk spells it: macOS stores an accent apart from its letter."""
    if path.exists() or path == path.parent:
        return path
    folder = as_stored(path.parent)
    siblings = sorted(folder.iterdir()) if folder.is_dir() else []
    return next((each for each in siblings if tidy(each.name) == path.name), folder / path.name)
