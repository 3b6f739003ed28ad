"""A block to paste into the project file, with the reason for each key and the runners-up."""

import json
import re
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

import duckdb

from lifeyears.problems import InputError, listed
from lifeyears.project.block import FileBlock
from lifeyears.readers.labels.places import country_code
from lifeyears.readers.surveys.proposals import candidates, vocabulary
from lifeyears.readers.surveys.proposals.candidates import UNKNOWN, Candidate
from lifeyears.readers.surveys.proposals.columns import Column, columns_of, words
from lifeyears.readers.surveys.proposals.standards import standard_keys
from lifeyears.readers.tables.table import Table

Proposals = dict[str, list[Candidate]]
"""The candidates for each key, the likeliest first."""

_RUNNERS_UP = 3
_FEWEST_ROWS = 50
_WIDTH = 100
_DESIGN = ["weight", "psu", "stratum", "missing"]
_POVERTY = ["location", "year", "files", "from", "household"]
_WELFARE = ["welfare", "equivalence_scale"]
_OPENING = ["member", "sheet", "encoding", "decimal"]
_ABSENT = {
    "location": "Give the country's code or name.",
    "year": "Give the year of the survey.",
    "household": "No column looks like a household's identifier. Give it, or `psu`.",
    "age": "No column looks like an age.",
    "sex": "No column looks like a sex.",
    "weight": "No column looks like a sampling weight. If everybody counts equally, write 1.",
    "psu": "No column looks like a primary sampling unit, so intervals may be too narrow.",
    "stratum": "No column looks like a stratum.",
    "welfare": "No column looks like a household's income or consumption. If another file has it, "
    "add that to `files` and join it with `from`. Or give a condition as `poor`.",
    "score": "Give SQL for a person's health, from 0 to 1, or a condition that the healthy meet.",
}
_OPTIONAL = ("household", "psu", "stratum", "welfare")


def survey_block(file: Path, tables: Sequence[Table], given: FileBlock | None = None) -> str | None:
    """The block for the table that is most like a survey, or None if none is like one.

    `given` has the keys with which the file was opened, and the block repeats them.
    """
    surveys = []
    for table in tables:
        try:
            columns = columns_of(table)
        except (InputError, duckdb.DataError, duckdb.InvalidInputException):
            if len(tables) == 1:
                table.read({"first": 0})  # This says what is wrong with it.
            continue
        if columns and _is_survey(found := propose(file, columns), columns):
            surveys.append((table, found))
    if not surveys:
        return None
    table, found = max(surveys, key=lambda each: sum(map(bool, each[1].values())))
    for key in _OPENING:
        if value := getattr(given, key, None):
            found[key] = [Candidate((), value, "")]
    if len(tables) > 1:
        key = "sheet" if re.fullmatch(r"\.(xls\w?|ods)", file.suffix, re.I) else "member"
        part, *others = (each.name.partition("/")[2] for each in (table, *tables))
        reason = f"of the file's tables ({listed(others)}), it is the most like a survey"
        found[key] = [Candidate((), part, reason)]
    return "\n".join(_lines(file, found)) + "\n"


def propose(file: Path, columns: Sequence[Column]) -> Proposals:
    standard = standard_keys(file, columns)
    household, homes = candidates.households(columns), None
    size, one_a_row = candidates.sizes(columns), candidates.households(columns, is_one_a_row=True)
    age = candidates.ages(columns, None)
    is_of_households = "size" in standard or bool(size and (one_a_row or not (age or household)))
    if is_of_households:
        household = one_a_row
    elif household:
        homes = candidates.groups_of([c for c in columns if c.name in household[0].columns])
    found = {
        "location": list(_locations(file, columns)),
        "year": list(_years(file, columns)),
        "household": household,
        "size": size if is_of_households else [],
        "age": candidates.ages(columns, homes),
        "sex": candidates.sexes(columns, homes),
        "weight": candidates.weights(columns, of_households=is_of_households),
        "psu": candidates.design(columns, vocabulary.PSU, homes),
        "stratum": candidates.design(columns, vocabulary.STRATUM, homes),
        "welfare": candidates.welfare(columns, homes),
        "national_line": _mentioned([c for c in columns if c.is_number], vocabulary.LINE),
        "health": _mentioned(columns, vocabulary.HEALTH),
    }
    for key, first in standard.items():
        others = [each for each in found.get(key, []) if not {*each.columns} <= {*first.columns}]
        found[key] = [first, *others]
    return found


def _is_survey(found: Proposals, columns: Sequence[Column]) -> bool:
    """A life table has runs of rows too, and a short table of health by age may have a `weight`."""
    has_households = bool(found["household"] and candidates.named(columns, vocabulary.HOUSEHOLD))
    has_weight = bool(found["weight"]) and len(columns[0].values) >= _FEWEST_ROWS
    signs = has_households + sum(bool(found[key]) for key in ("weight", "age", "welfare"))
    return signs >= 2 and (has_households or has_weight)


def _mentioned(columns: Sequence[Column], names: vocabulary.Names) -> list[Candidate]:
    return [Candidate((each.name,), each.name, "") for each in candidates.named(columns, names)]


def _locations(file: Path, columns: Sequence[Column]) -> Iterator[Candidate]:
    for column in candidates.named(columns, vocabulary.COUNTRY):
        first = column.given.iloc[0]
        label = str(column.value_labels.get(first, first))
        if column.distinct == 1 and (code := country_code(label)):
            yield Candidate((), code, f"every row has it in {column.name}")
    for name in (file.name, file.absolute().parent.name):
        match = re.match(r"([a-z]{3}) .*(19|20)\d\d", words(name))
        if match and (code := country_code(match[1].upper())):
            yield Candidate((), code, f"the name {name} suggests it")


def _years(file: Path, columns: Sequence[Column]) -> Iterator[Candidate]:
    for column in candidates.named(columns, vocabulary.YEAR):
        if column.lies_within(1900, 2100):
            year = int(column.given.max())
            several = "; it has other years too, so keep one with `where`" * (column.distinct > 1)
            yield Candidate((), year, f"it is in the column {column.name}{several}")
    for name in (file.name, file.absolute().parent.name):
        if match := re.search(r"(?<!\d)(19[5-9]|20[0-4])\d(?!\d)", name):
            yield Candidate((), int(match[0]), f"the name {name} suggests it")


def _lines(file: Path, found: Proposals) -> Iterator[str]:
    is_of_health = (
        not found["welfare"] and not found["size"] and bool(found["health"] or found.get("score"))
    )
    name = re.sub(r"[^a-z0-9]+", "_", words(file.name.partition(".")[0])).strip("_")
    name = name if name[:1].isalpha() else f"survey_{name}".strip("_")
    yield from _comment(
        "These are proposals, from the columns' names, labels and first values. Check each against "
        f'the survey\'s documentation, and replace any "{UNKNOWN}". Paths start at the project '
        "file's folder."
    )
    yield f"[{'hrql' if is_of_health else 'surveys'}.{name}]"
    found = {
        "files": [
            Candidate((), {"households" if found["size"] else "people": file.as_posix()}, "")
        ],
        **found,
    }
    if is_of_health:
        keys = ["files", "from", "score", "age", *_DESIGN]
        found["psu"] = found["psu"] or found["household"]
    elif found["size"]:
        keys = [*_POVERTY, "rows", "size", *_DESIGN, *_WELFARE]
        found["rows"] = [Candidate((), "households", "no household has a second row")]
    else:
        keys = [*_POVERTY, "age", "sex", *_DESIGN, *_WELFARE]
    for key in [*keys, *_OPENING]:
        yield from _key(key, found.get(key, []))
    hint, subject = ("health", "`score`") if is_of_health else ("national_line", "`national_line`")
    if found[hint]:
        yield from _comment(f"For {subject}, look at {listed(c.value for c in found[hint])}.")


def _key(key: str, found: Sequence[Candidate]) -> Iterator[str]:
    if found:
        best, *others = found
        runners_up = [" with ".join(each.columns) for each in others if each.columns]
        if best.reason:
            rest = f"Runners-up: {listed(runners_up[:_RUNNERS_UP])}." if runners_up else ""
            none = "No runner-up." if best.columns else ""
            yield from _comment(f"{key}: {best.reason}. {rest or none}")
        yield f"{key} = {_toml(best.value)}"
    elif key in _ABSENT:
        yield from _comment(f"{key}: {_ABSENT[key]}")
        if key not in _OPTIONAL:
            yield f"{key} = {_toml(UNKNOWN)}"


def _comment(text: str) -> list[str]:
    """A label may hold line breaks, which would end the comment."""
    printable = "".join(each if each.isprintable() else " " for each in text)
    return textwrap.wrap(
        printable, _WIDTH, initial_indent="# ", subsequent_indent="#   ", break_on_hyphens=False
    )


def _toml(value: object) -> str:
    if isinstance(value, Mapping):
        return f"{{ {', '.join(f'{key} = {_toml(each)}' for key, each in value.items())} }}"
    return json.dumps(value, ensure_ascii=False).replace("\x7f", r"\u007f")
