"""A block for a file, ready to paste. Keys are added until the file reads, each marked a guess."""

import re
import textwrap
from collections.abc import Iterator, Mapping
from pathlib import Path

from lifeyears.notes import Notes
from lifeyears.orchestration.inspecting import AnySource, source_for
from lifeyears.problems import InputError
from lifeyears.readers import sources
from lifeyears.readers.layouts import own_tables, recognition
from lifeyears.readers.layouts.general.advice import Unsettled, as_toml
from lifeyears.readers.surveys.proposals.block import survey_block
from lifeyears.readers.tables.files import opening
from lifeyears.readers.tables.table import Table
from lifeyears.spelling import unaccented

_MOST_TRIES = 8
_WIDTH = 100
_PLACEHOLDERS = {"location": "PLACE", "sex": "both"}
_REASONS = {
    "location": "the file names no place. Write its name or code.",
    "year": "the file names no year. Write the right one.",
    "sex": 'the file names no sex. Write "female", "male" or "both".',
}


def proposed_block(file: Path, given: Mapping[str, object]) -> str:
    source = source_for(file, given)
    with opening(source) as opener:
        opener.defers_to_pages = True
        tables = opener.tables(file)
        known = recognition.known_tables(tables, source, Notes())
        is_loose = all(layout is own_tables.INDICATOR for _, layout in known)
        if is_loose and (block := survey_block(file, tables, source)):
            return block
        keys, guesses = dict(given), dict[str, str]()
        for tries_left in reversed(range(_MOST_TRIES)):
            try:
                source = source_for(file, keys)
                if "sheet" in guesses:
                    opener.block = source
                    tables = opener.tables(file)
                section = _section(file, tables, source, notes := Notes())
                break
            except Unsettled as refusal:
                new = {key: each for key, each in refusal.keys.items() if keys.get(key) != each}
                if not new or not tries_left:
                    raise
                keys |= {key: _merged(key, keys.get(key), each) for key, each in new.items()}
                guesses |= {key: _REASONS.get(key) or _cause(refusal) for key in new}
    return "\n".join(_lines(file, section, keys, guesses, notes)) + "\n"


def _merged(key: str, earlier: object, value: object) -> object:
    if isinstance(earlier, Mapping) and isinstance(value, Mapping):
        return {**earlier, **value}
    return _PLACEHOLDERS.get(key, value)


def _section(file: Path, tables: list[Table], source: AnySource, notes: Notes) -> str:
    """The kind of block that reads the file with these keys."""
    known = recognition.known_tables(tables, source, notes)
    if not known:
        raise recognition.unrecognised(file, tables, source)
    if known[0][1] is own_tables.INDICATOR and not (source.code or source.columns.value):
        # A life table under unknown headers has a place and numbers too.
        refusal = recognition.unrecognised(file, tables, source)
        if isinstance(refusal, Unsettled) and refusal.is_life_table:
            raise refusal
    found = [recognition.read_contents(file, known, source, notes)]
    if sources.stacked(found, "mortality") is not None:
        return "life_tables"
    if (rows := sources.stacked(found, "indicators")) is None:
        raise InputError(f"{sources.described(found, notes)}, which needs no block of its own.")
    sources.one_series(sources.indicator_rows(rows, source, notes), source.code)
    return "indicators"


def _cause(refusal: Unsettled) -> str:
    """What a refusal found, without its list of columns and the keys that it offers."""
    sentences = re.split(r"(?<=\.) (?=[A-Z])", str(refusal))
    if any("arithmetic" in each for each in sentences):
        checks = [each for each in sentences if each.startswith("Check")]
        return " ".join(["from the arithmetic of a life table.", *checks])
    return sentences[0]


def _lines(
    file: Path, section: str, keys: Mapping[str, object], guesses: Mapping[str, str], notes: Notes
) -> Iterator[str]:
    name = re.sub(r"[^a-z0-9]+", "_", unaccented(file.name.partition(".")[0]).lower()).strip("_")
    yield f"[{section}.{name[:30].rstrip('_') if name[:1].isalpha() else 'office'}]"
    yield f"path = {as_toml(file.as_posix())}"
    for key, value in keys.items():
        if key in guesses:
            yield from _comment(f"Guessed: {guesses[key]}")
        if (key, value) != ("countries", True):
            yield f"{key} = {as_toml(value)}"
    taken = [
        each.note for each in notes.taken if re.search(r": took | was taken as per", each.note)
    ]
    if taken:
        yield from _comment(
            f"Check what needs no key. {' '.join(taken[:3])}{' ...' * bool(taken[3:])}"
        )


def _comment(text: str) -> list[str]:
    printable = "".join(each if each.isprintable() else " " for each in text)
    return textwrap.wrap(printable, _WIDTH, initial_indent="# ", subsequent_indent="# ")
