"""Writes the pages of docs/ that come from the code. `make docs` runs it."""

import inspect
import json
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any, Literal, get_args, get_origin

from pydantic.fields import FieldInfo

from lifeyears.contracts import MARTS
from lifeyears.contracts.table import Contract
from lifeyears.contracts.views import VIEWS
from lifeyears.project.block import Block, FileBlock
from lifeyears.project.keys import meanings
from lifeyears.project.model import Project
from lifeyears.project.schema import SCHEMA_FILE, schema_text
from lifeyears.warning_kinds import by_subject

DOCS = Path(__file__).parent.parent / "docs"

_DICTIONARY = """\
# Data dictionary

<!-- Written by `make docs` from lifeyears/contracts/. -->

The tables of results, or marts, are in the schema `marts` of `output/lifeyears.duckdb`, with some
views that put their main figures side by side. The columns in bold identify a row. What is
undefined is NULL, and a mart that a project does not use is empty.

AAD is age at death. RePLY and RCPLY are the realization of potential and of conditional potential
life years. PFLE is poverty-free and HALE is health-adjusted life expectancy.
"""
_KEYS = """\
# The project file

<!-- Written by `make docs` from lifeyears/project/. -->

This page lists every key of `lifeyears.toml`, the file that names a project's data and analyses. It
has a few keys at the top, then a block for each source, survey and analysis, under a NAME of your
choosing. An unknown key is an error. Wherever a list is allowed, one value can stand alone.

A path is a file, a folder or a glob. It starts at the project file's folder, and `~`, `${VAR}` and
`${VAR:-default}` expand.
"""
_READS_FILES = "\nIt also takes the [keys for files](#keys-for-files)."
_PROBLEMS = """\
# Common problems

<!-- Written by `make docs` from lifeyears/warning_kinds/. -->

A warning means that the run finished, but that something in the inputs looks unlikely. Each warning
has a kind, which the run prints and `marts.data_notes` records. Look the kind up here.

If the data are right as they are, name the kind in the block that the warning is about, as in
`accept = ["distant_year"]`. It then becomes a plain note. Written at the top of the project file,
`accept` holds for every block.
"""


def pages() -> dict[Path, str]:
    return {
        DOCS / "data-dictionary.md": data_dictionary(),
        DOCS / "project-file.md": project_file(),
        DOCS / "problems.md": problems(),
        DOCS / SCHEMA_FILE: schema_text(),
    }


def data_dictionary() -> str:
    parts = [_DICTIONARY]
    for heading, tables in (("Views", VIEWS), ("Marts", MARTS)):
        parts += [f"## {heading}\n", *map(_described, tables)]
    return "\n".join(parts)


def _described(table: Contract) -> str:
    rows = [
        (f"**{each.name}**" if each in table.key else each.name, each.type.lower(), each.comment)
        for each in table.columns
    ]
    return f"### {table.table}\n\n{table.description}\n\n{_table(('column', 'type', ''), rows)}"


def problems() -> str:
    parts = [_PROBLEMS]
    for subject, kinds in by_subject().items():
        rows = [(f"`{kind}`", advice) for kind, advice in sorted(kinds.items())]
        parts.append(f"## {subject}\n\n{_table(('kind', 'what it means, and what to do'), rows)}")
    return "\n".join(parts)


def project_file() -> str:
    sections = {
        name: block
        for name, field in Project.model_fields.items()
        for block in _blocks(field.annotation)
    }
    top = [row for row in keys_of(Project) if row[0].partition(".")[0] not in sections]
    parts = [_KEYS, f"## At the top\n\n{_keys(top)}"]
    for name, block in sections.items():
        is_named = get_origin(Project.model_fields[name].annotation) is dict
        heading = f"[{name}.NAME]" if is_named else f"[{name}]"
        keys = (row for row in keys_of(block) if row[0] not in FileBlock.model_fields)
        more = _READS_FILES if issubclass(block, FileBlock) else ""
        parts.append(f"## `{heading}`\n\n{block.__doc__}{more}\n\n{_keys(keys)}")
    for_files = (row for row in keys_of(FileBlock) if row[0] != "accept")
    parts.append(f"## Keys for files\n\n{_keys(for_files)}")
    return "\n".join(parts)


def _keys(keys: Iterable[tuple[str, str, str]]) -> str:
    rows = [(f"`{key}`", default, meaning) for key, default, meaning in keys]
    return _table(("key", "default", ""), rows)


def keys_of(block: type[Block], prefix: str = "") -> Iterator[tuple[str, str, str]]:
    """Each key with its default and meaning: the required first, and inner keys after their own."""
    explained = meanings(block)
    fields = {name: field for name, field in block.model_fields.items() if not field.exclude}
    depth = {
        name: sum(name in getattr(each, "model_fields", ()) for each in block.__mro__)
        for name in fields
    }
    for name in sorted(fields, key=lambda name: (not fields[name].is_required(), depth[name])):
        field = fields[name]
        key, meaning = prefix + (field.alias or name), explained.get(name, "")
        if get_origin(field.annotation) is Literal:
            choices = [json.dumps(each) for each in get_args(field.annotation)]
            if not all(each.strip('"') in meaning for each in choices):
                meaning += f" One of {', '.join(f'`{each}`' for each in choices)}."
        yield key, _default(field), meaning
        is_named = block is not Project and get_origin(field.annotation) is dict
        for inner in _blocks(field.annotation):
            yield from keys_of(inner, f"{key}.NAME." if is_named else f"{key}.")


def _blocks(annotation: Any) -> Iterator[type[Block]]:
    if inspect.isclass(annotation) and not get_args(annotation) and issubclass(annotation, Block):
        yield annotation
    for argument in get_args(annotation):
        yield from _blocks(argument)


def _default(field: FieldInfo) -> str:
    if field.is_required():
        return "required"
    value = field.get_default(call_default_factory=True)
    return "" if value in (None, [], {}) or isinstance(value, Block) else f"`{json.dumps(value)}`"


def _table(header: tuple[str, ...], rows: Sequence[tuple[str, ...]]) -> str:
    lines = [header, ("---",) * len(header), *rows]
    return "".join(
        "| " + " | ".join(cell.replace("|", r"\|") for cell in line) + " |\n" for line in lines
    )


if __name__ == "__main__":
    for path, text in pages().items():
        path.write_text(text, encoding="utf-8")
