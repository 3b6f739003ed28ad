"""A function's keyword arguments as a project's blocks, and the blocks' own words as its help."""

import inspect
import textwrap
from collections.abc import Callable, Mapping
from typing import Any, TypeAlias, TypeVar

from lifeyears.api.frames import Tables
from lifeyears.api.projects import analyse
from lifeyears.api.results import Results
from lifeyears.problems import InputError, suggestion
from lifeyears.project.block import Block
from lifeyears.project.keys import meanings
from lifeyears.project.model import Project

Function = TypeVar("Function", bound=Callable[..., Any])
Keys: TypeAlias = Mapping[str, Any]
Names: TypeAlias = str | list[str]
Source: TypeAlias = Tables | Keys
"""A source's data, or a dict of its block's keys with the data as `path`."""

NAME = "main"
_SHARED = {
    "name": "The name of the analysis in the marts, which also names its random streams.",
    "keep_draws": "Whether to keep the draws for `Results.draws`.",
}


class Call:
    """The arguments that a function was given, which become a project as they are taken."""

    def __init__(self, function: Callable[..., Any], arguments: Mapping[str, Any]) -> None:
        self.given = {key: value for key, value in arguments.items() if value is not None}
        if unknown := self.given.pop("unknown"):
            known = [key for key in inspect.signature(function).parameters if key != "unknown"]
            raise InputError(
                *(
                    f'{function.__name__} has no key "{it}". {suggestion(it, known)}'
                    for it in unknown
                )
            )
        self.name = self.given.pop("name", NAME)
        self.project: dict[str, Any] = {}

    def take(self, block: type[Block]) -> dict[str, Any]:
        """The arguments that are keys of a block."""
        return {key: self.given.pop(key) for key in block.model_fields if key in self.given}

    def add(self, section: str, name: str, keys: Keys) -> str:
        if name in self.project.setdefault(section, {}):
            raise InputError(f'two of the {section} are named "{name}". Rename the one you named.')
        self.project[section][name] = keys
        return name

    def add_source(self, section: str, name: str, source: Source, data_key: str = "path") -> str:
        return self.add(
            section, name, source if isinstance(source, Mapping) else {data_key: source}
        )

    def add_indicators(self, sources: Mapping[str, Source], option: str) -> list[Keys]:
        """Indicators by name, each as the table that names it, with its value of `option`."""
        if not isinstance(sources, Mapping):
            raise InputError('give each indicator a name, as in {"gdp": data}.')
        named: list[Keys] = []
        for name, source in sources.items():
            keys = dict(source) if isinstance(source, Mapping) else {"path": source}
            named.append({"indicator": name, option: keys.pop(option, None)})
            self.add("indicators", name, keys)
        return named

    def analyse(self) -> Results:
        """What is left of the arguments is `analyse`'s own."""
        if stray := sorted(self.given.keys() - {"draws", "seed", "keep_draws"}):
            raise InputError(f"`{stray[0]}` describes data that were not given. Leave it out.")
        return analyse(self.project, **self.given)


def explained(*blocks: type[Block]) -> Callable[[Function], Function]:
    """Add to a function's docstring each argument that it does not name, in its block's words."""

    def explain(function: Function) -> Function:
        known = meanings(Project) | _SHARED
        for block in reversed(blocks):
            known |= meanings(block)
        text = inspect.cleandoc(function.__doc__ or "")
        lines = [
            textwrap.fill(f"{key}: {known[key]}", 96, subsequent_indent="    ")
            for key in inspect.signature(function).parameters
            if key in known and f"\n{key}: " not in text
        ]
        function.__doc__ = "\n".join([text, *lines])
        return function

    return explain
