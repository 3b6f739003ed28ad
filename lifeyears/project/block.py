"""What the blocks of a project file share: strict keys, paths, SQL expressions and references."""

import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any, Literal, NamedTuple, Self, TypeVar

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationInfo,
    model_validator,
)
from pydantic.functional_validators import ModelWrapValidatorHandler
from pydantic_core import InitErrorDetails, PydanticCustomError, ValidationError

from lifeyears.problems import suggestion
from lifeyears.warning_kinds import known_kinds

Item = TypeVar("Item")

VARIABLE = re.compile(r"\$\{(\w+)(?::-([^}]*))?\}")


def as_list(value: Any) -> Any:
    """A key that takes a list also takes one value alone."""
    return value if isinstance(value, list | tuple) else [value]


def repeated(names: list[str]) -> str | None:
    """The first name that stands twice."""
    return next((name for name in names if names.count(name) > 1), None)


def _as_indicator(value: Any) -> Any:
    return {"indicator": value} if isinstance(value, str) else value


def _without_repeats(values: list[Item]) -> list[Item]:
    return [value for position, value in enumerate(values) if value not in values[:position]]


def _as_sql(value: Any) -> Any:
    return str(value) if isinstance(value, int | float) else value


def _known_encoding(name: str) -> str:
    try:
        b"\0\0\0\0".decode(name)
    except (LookupError, ValueError):
        raise ValueError(f'"{name}" is not an encoding. Use a name such as "cp1252"') from None
    return name


def expanded(text: str) -> str:
    """Text with the values of `${VAR}` and `${VAR:-default}`."""

    def value(match: re.Match[str]) -> str:
        name, default = match.groups()
        if (found := os.environ.get(name) or default) is None:
            raise ValueError(f"the variable {name} is not set. Set it, or write ${{{name}:-value}}")
        return found

    return VARIABLE.sub(value, text)


def _anchored(text: str, info: ValidationInfo) -> str:
    """Expand `~` and variables, and start a relative path at the project."""
    if re.search(r"[\x00-\x1f]", text):
        raise ValueError(f"{text!r} has a backslash that TOML reads as an escape. Write / in paths")
    path = os.path.expanduser(expanded(text.replace("\\", "/")))  # noqa: PTH111
    return str((info.context or {}).get("folder", Path()) / path)


OneOrMore = Annotated[
    list[Item], Field(min_length=1), BeforeValidator(as_list), AfterValidator(_without_repeats)
]
AnyNumberOf = Annotated[list[Item], BeforeValidator(as_list)]
OrIndicatorName = Annotated[Item, BeforeValidator(_as_indicator)]
"""A table with the key `indicator`, for which that key's value alone may stand."""
Text = Annotated[str, Field(min_length=1)]
Expression = Annotated[Text, BeforeValidator(_as_sql)]
Choice = Expression | dict[str, Expression]
Paths = OneOrMore[Annotated[Text, AfterValidator(_anchored)]]
Year = Annotated[int, Field(ge=1000, le=2500)]
Sex = Literal["female", "male", "both"]


class Reference(NamedTuple):
    """A block's `key` names the block `[section.name]`."""

    key: str
    section: str
    name: str


class Block(BaseModel):
    """A table of the project file. An unknown key is an error that suggests the nearest one."""

    model_config = ConfigDict(frozen=True, allow_inf_nan=False)

    def references(self) -> Iterator[Reference]:
        """The other blocks that this one needs."""
        return iter(())

    def __repr_args__(self) -> Iterator[tuple[str | None, Any]]:
        """A step is rebuilt when its block's repr changes. A default written out may matter."""
        return ((key, value) for key, value in self if key in self.model_fields_set)

    def paths(self) -> list[str]:
        """The files, folders and globs that this block reads."""
        return []

    @model_validator(mode="wrap")
    @classmethod
    def _know_every_key(cls, data: Any, validate: ModelWrapValidatorHandler[Any]) -> Any:
        known = [
            field.alias or name for name, field in cls.model_fields.items() if not field.exclude
        ]
        unknown = [key for key in data if key not in known] if isinstance(data, dict) else []
        if not unknown:
            return validate(data)
        errors = [_error((key,), f"unknown key. {suggestion(key, known)}") for key in unknown]
        try:
            validate(data)
        except ValidationError as others:
            errors += [_error(each["loc"], each["msg"], each["type"]) for each in others.errors()]
        raise ValidationError.from_exception_data(cls.__name__, errors)


def _error(place: tuple[int | str, ...], message: str, kind: Any = "unknown") -> InitErrorDetails:
    return {
        "type": PydanticCustomError(kind, "{message}", {"message": message}),
        "loc": place,
        "input": None,
    }


def _known_kind(kind: str) -> str:
    if kind not in known_kinds():
        raise ValueError(f'"{kind}" is no kind of warning. {suggestion(kind, known_kinds())}')
    return kind


class Section(Block):
    """A block with a heading of its own, under which its notes are filed."""

    accept: AnyNumberOf[Annotated[str, AfterValidator(_known_kind)]] = Field(default_factory=list)
    """The kinds of warning that you have looked into, which then become plain notes: see [Common
    problems](problems.md). Any block takes this key too, for its own warnings and those of the
    blocks that name it."""


class FileBlock(Section):
    """A block that reads tables. Its keys settle what a file's contents leave ambiguous."""

    encoding: Annotated[str, AfterValidator(_known_encoding)] | None = None
    """The code page of files that are not Unicode, such as `cp1251`. By default, Windows-1252."""
    decimal: Literal[".", ","] | None = None
    """The decimal mark, for a file whose numbers leave it open, as `1,234` does."""
    sheet: Choice | None = None
    """The sheet to read from a workbook, by name or pattern; by default, all that are visible.
    Beside `files`, it may be a table with a sheet for each of their names."""
    member: Choice | None = None
    """The file to read from a zip archive, by name or pattern; by default, all that hold tables.
    Beside `files`, it may be a table with a member for each of their names."""

    @model_validator(mode="after")
    def _choose_for_known_files(self) -> Self:
        files = getattr(self, "files", {})
        for key, choice in (("sheet", self.sheet), ("member", self.member)):
            if isinstance(choice, dict) and (
                unknown := [each for each in choice if each not in files]
            ):
                raise ValueError(
                    f'`{key}` is given for "{unknown[0]}", which `files` does not name'
                )
        return self
