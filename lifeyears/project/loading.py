"""Reading a project file, and saying what is wrong with it."""

import re
import tomllib
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from lifeyears.decoding import open_text, tidy
from lifeyears.notes import Notes
from lifeyears.problems import InputError, Problems, suggestion
from lifeyears.project.addresses import masked
from lifeyears.project.file_names import find_files
from lifeyears.project.folders import PROJECT_FILE, Folders
from lifeyears.project.model import Project

MOST_BYTES = 1_000_000

# What a line that TOML refuses may show, and the way out.
_SLIPS = {
    r"^\s*```": "Delete the line of backticks",
    r"=[^\"']*[\u2018-\u201e]|[\u2018-\u201e]\s*$": "Make the curly quotes straight",
    r'"[^"]*\\': "Write / in paths: within double quotes, a backslash starts an escape",
    r"=\s*(True|TRUE|False|FALSE)\b": "Write true and false in lower case",
    r"=\s*\d+,\d+\s*(#.*)?$": "Write a number with a decimal point and no commas",
    r"=\s*(?!true\b|false\b)[^\W\d]": "Put double quotes around text",
}


def load_project(folder: Path) -> Project:
    """Read and check a project, or raise every problem that shows without reading its data."""
    folders = Folders.of(folder)
    return parse_project(_read_text(folders.project_file), folders)


def parse_project(text: str, folders: Folders) -> Project:
    try:
        project = Project.model_validate(tomllib.loads(text), context={"folder": folders.root})
    except tomllib.TOMLDecodeError as error:
        raise InputError(_explain_syntax(error, text)) from None
    except RecursionError:
        raise InputError(f"{PROJECT_FILE} has lists or tables nested too deeply.") from None
    except ValidationError as error:
        raise InputError(*map(_explain, error.errors())) from None
    _check_across_blocks(project)
    return project.model_copy(update={"folders": folders, "text": text})


def project_text(folders: Folders) -> str:
    """The project file as `load_project` would take it now; empty if it cannot be read."""
    try:
        return _read_text(folders.project_file)
    except InputError:
        return ""


def has_been_edited(project: Project) -> bool:
    return project_text(project.folders) != project.text


def _read_text(file: Path) -> str:
    try:
        if file.stat().st_size <= MOST_BYTES:
            with open_text(file, PROJECT_FILE, None, Notes()) as stream:
                return tidy(stream.read())
    except FileNotFoundError:
        raise InputError(
            f"{file.parent} has no {PROJECT_FILE}. `lifeyears init` writes one to start from."
        ) from None
    except OSError as error:
        raise InputError(f"{file} cannot be read: {error.strerror}.") from None
    except (UnicodeError, InputError):
        raise InputError(f"{PROJECT_FILE} is in no known encoding. Save it as UTF-8.") from None
    raise InputError(
        f"{PROJECT_FILE} is over the size limit of {MOST_BYTES / 1e6:.0f} MB. Keep data in files "
        "of their own, and name them with `path`."
    )


def _explain_syntax(error: tomllib.TOMLDecodeError, text: str) -> str:
    place = re.search(r"at line (\d+)", str(error))
    line = text.split("\n")[int(place[1]) - 1] if place else text.rpartition("\n")[2]
    ways_out = (f" {way_out}." for slip, way_out in _SLIPS.items() if re.search(slip, line))
    return f"{PROJECT_FILE} is not valid TOML: {error}.{next(ways_out, '')}"


def _explain(error: Any) -> str:
    place = ".".join(part for part in error["loc"] if isinstance(part, str))
    message = error["msg"].removeprefix("Value error, ").rstrip(".")
    if error["type"] == "missing":
        message = "this key is required"
    elif error["type"] != "value_error" and isinstance(error["input"], str | int | float):
        message += f", not {error['input']!r}"
    ending = "" if message.endswith("?") else "."
    return masked(f"{PROJECT_FILE}, {place}: {message[0].lower()}{message[1:]}{ending}")


def _check_across_blocks(project: Project) -> None:
    problems = Problems()
    if not any(project.blocks()):
        problems.add(f"{PROJECT_FILE} has nothing to run. Add a block such as [life_tables.NAME].")
    for heading, block in project.blocks():
        with problems.gather(heading):
            find_files(block.paths())
        for key, section, name in block.references():
            if name not in (known := getattr(project, section)):
                problems.add(
                    f"{heading}: `{key}` names [{section}.{name}], which is not in the project "
                    f"file. {suggestion(name, known)}"
                )
    for problem in project.problems():
        problems.add(problem)
    problems.found = [masked(each) for each in problems.found]  # A `path` may be an address.
    problems.raise_any()
