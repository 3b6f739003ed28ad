"""Reading a project file, and saying what is wrong with it."""

import tomllib
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from lifeyears.problems import InputError, Problems, suggestion
from lifeyears.project.block import find_files
from lifeyears.project.folders import PROJECT_FILE, Folders
from lifeyears.project.model import Project


def load_project(folder: Path) -> Project:
    """Read and check a project, or raise every problem that shows without reading its data."""
    folders = Folders.of(folder)
    text = _read_text(folders.project_file)
    try:
        project = Project.model_validate(tomllib.loads(text), context={"folder": folders.root})
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{PROJECT_FILE} is not valid TOML: {error}.") from None
    except ValidationError as error:
        raise InputError(*map(_explain, error.errors())) from None
    _check_across_blocks(project)
    return project.model_copy(update={"folders": folders, "text": text})


def _read_text(file: Path) -> str:
    try:
        return file.read_text(encoding="utf-8-sig")
    except FileNotFoundError:
        raise InputError(
            f"{file.parent} has no {PROJECT_FILE}. `lifeyears init` writes one to start from."
        ) from None
    except (OSError, UnicodeDecodeError) as error:
        raise InputError(f"{file} cannot be read: {error}.") from None


def _explain(error: Any) -> str:
    place = ".".join(part for part in error["loc"] if isinstance(part, str))
    message = error["msg"].removeprefix("Value error, ").rstrip(".")
    if error["type"] == "missing":
        message = "this key is required"
    elif error["type"] != "value_error" and isinstance(error["input"], str | int | float):
        message += f", not {error['input']!r}"
    ending = "" if message.endswith("?") else "."
    return f"{PROJECT_FILE}, {place}: {message[0].lower()}{message[1:]}{ending}"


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
        for problem in block.problems(project):
            problems.add(f"{heading}: {problem}")
    problems.raise_any()
