"""The files that a project's paths name, and those among them that hold no data."""

import glob
import os
import re
from pathlib import Path, PurePosixPath

from lifeyears.decoding import tidy
from lifeyears.problems import Problems
from lifeyears.project.codebooks import with_companions

_DOCUMENT = re.compile(
    r".*\.(pdf|docx?|rtf|odt|pptx?|html?|xml|md|png|jpe?g|gif|do|sps|sas|r|py|dct|log)"
    r"|(.*[^a-z])?(read_?me|le[ea]me|licen[cs]e|citation)(\.[a-z]+)?",
    re.I,
)


def find_files(paths: list[str]) -> list[Path]:
    """The files that some paths name, in a fixed order. A folder's documents do not count.

    A fixed-width file and its codebook come as a pair, so that both are hashed, watched and cited.
    """
    found: list[Path] = []
    problems = Problems()
    for text in paths:
        try:
            files = with_companions(_files_at(as_stored(Path(text))))
        except OSError as error:
            problems.add(f"{os.path.normpath(text)} cannot be reached: {error.strerror}.")
            continue
        if not files:
            problems.add(
                f"no file is at {os.path.normpath(text)}. Paths start at the project file's folder."
            )
        found += files
    problems.raise_any()
    return list(dict.fromkeys(found))


def _files_at(path: Path) -> list[Path]:
    files = []
    for match in [path] if path.exists() else _glob(path):
        if match.is_dir():
            files += [each for each in _glob(match / "**" / "*") if not is_document(each.name)]
        else:
            files.append(match)
    return [file for file in files if file.is_file()]


def _glob(pattern: Path) -> list[Path]:
    # The folders that exist are taken as they are, whatever brackets their names hold.
    root = next(folder for folder in pattern.parents if folder.exists())
    names = glob.glob(str(pattern.relative_to(root)), root_dir=root, recursive=True)  # noqa: PTH207
    return [root / name for name in sorted(names) if not is_litter(name)]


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
