"""Sexes, years, ages or places that run across the columns, turned into columns of their own."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field

import pandas as pd

from lifeyears.notes import Notes
from lifeyears.problems import InputError
from lifeyears.readers.labels import captions
from lifeyears.readers.labels.ages import is_age
from lifeyears.readers.labels.places import country_code, country_in_any_language
from lifeyears.readers.tables.shapes.flags import unflagged
from lifeyears.readers.tables.table import Table
from lifeyears.readers.tables.wide import read_wide
from lifeyears.spelling import sex_of, sexes_of, unmarked, year_of

_FEWEST_AGES = 3


@dataclass(frozen=True)
class Column:
    """A column of values. Its header is split into the labels that it gives, and the rest."""

    position: int
    labels: Mapping[str, str] = field(default_factory=dict)
    rest: tuple[str, ...] = ()


@dataclass(frozen=True)
class Panel:
    """The columns that share a sex, year, age or place, by the names that they are read as."""

    labels: Mapping[str, str]
    text: Mapping[str, int]
    numbers: Mapping[str, int]


def year_heading(header: str) -> int | None:
    """The year of a column headed 2010, `2010 [YR2010]` as DataBank has it, or X2010 as R does."""
    return year_of(re.sub(r"(?i)^(x|y|yr)_?|\W*\[?yr\d+\W*$", "", header))


def split_headers(table: Table, positions: Iterable[int], kinds: Collection[str]) -> list[Column]:
    """Some columns, with the labels of these kinds that tell them apart.

    A word that all of them share says no more than a title, so it stays in the rest.
    """
    columns = [Column(at, {}, table.parts_of(at)) for at in positions]
    for kind, read in _READERS.items():
        if kind not in kinds:
            continue
        meanings = read({part for column in columns for part in column.rest})
        split = [_split(column, kind, meanings) for column in columns]
        labels = {column.labels[kind] for column in split if kind in column.labels}
        is_whole_header = kind == "year" and any(each.labels and not each.rest for each in split)
        if len(labels) >= (_FEWEST_AGES if kind in ("age", "location") else 2) or is_whole_header:
            columns = split
    return columns


Meanings = dict[str, tuple[str, str]]
"""For the parts of headers that give a label: that label, and what is left of the part."""


def _split(column: Column, kind: str, meanings: Meanings) -> Column:
    for at, part in reversed(list(enumerate(column.rest))):
        if part in meanings:
            label, left = meanings[part]
            rest = filter(None, (*column.rest[:at], left, *column.rest[at + 1 :]))
            return Column(column.position, {**column.labels, kind: label}, tuple(rest))
    return column


def _sexes(parts: set[str]) -> Meanings:
    """`Males`, `Sexe féminin`, `qx_male`, `Deaths, total` or, beside `qx_f`, `qx_m`."""
    found = {part: (sex, "") for part, sex in sexes_of(parts).items() if sex}
    words = {part: re.findall(r"[^\W\d_]+", part) for part in parts - found.keys()}
    letters = sexes_of(each[-1] for each in words.values() if each[1:] and len(each[-1]) == 1)
    has_letters = {"female", "male"} <= set(letters.values())
    for part, each in words.items():
        named = [word for word in each if captions.is_sex_word(word)]
        if sex := captions.sex_in(part):
            found[part] = sex, _without(part, named or list(filter(sex_of, each)))
        elif has_letters and each and (sex := letters.get(each[-1])):
            found[part] = sex, _without(part, each[-1:])
    # "Total" in "Total deaths" is a sex only beside "Male deaths".
    rests = {left.casefold() for _, left in found.values()}
    for part in words.keys() - found.keys():
        left = _without(part, [word for word in words[part] if sex_of(word) == "both"])
        if left != _without(part, []) and left.casefold() in rests:
            found[part] = "both", left
    return found if {"female", "male"} & {sex for sex, _ in found.values()} else {}


def _years(parts: set[str]) -> Meanings:
    """`2019`, `2018-20` or `gdp_2019`, but not the year of the prices in `GDP (2017 US$)`."""
    found = {}
    for part in parts:
        if year := year_heading(part):
            found[part] = str(year), ""
        elif period := captions.period_in(re.sub(r"\(.*\)", "", part)):
            found[part] = str(sum(period) // 2), _without(captions.without_periods(part), [])
    return found


def _ages(parts: set[str]) -> Meanings:
    written = {part: re.sub(r"^X(\d+)\.(\d+)$|^X(\d+)$", _as_r_had_it, part) for part in parts}
    return {part: (label, "") for part, label in written.items() if is_age(label)}


def _as_r_had_it(match: re.Match[str]) -> str:
    return "-".join(filter(None, match.groups()))


def _places(parts: set[str]) -> Meanings:
    """All of the parts, where most are countries."""
    named = [
        part
        for part in parts
        if country_in_any_language(part)
        or (part.isalpha() and part.isupper() and country_code(part))
    ]
    return {part: (unmarked(part), "") for part in parts} if 2 * len(named) > len(parts) else {}


def _without(text: str, words: Iterable[str]) -> str:
    for word in words:
        text = re.sub(rf"(?<![^\W\d_]){re.escape(word)}(?![^\W\d_])", "", text)
    return " ".join(text.split()).strip(" _.,:;-–")


_READERS = {"sex": _sexes, "year": _years, "age": _ages, "location": _places}


def read_panels(table: Table, panels: Sequence[Panel], notes: Notes) -> pd.DataFrame:
    """The panels' rows, one under another. Numbers that end in % get a column `NAME out of`."""
    text = {f"t{at}": at for panel in panels for at in panel.text.values()}
    numbers = {f"n{at}": at for panel in panels for at in panel.numbers.values()}
    units: dict[int, int] = {}
    try:
        wide = read_wide(table, text, numbers)
    except InputError:
        # Looking for flags costs a pass over the file, which most files have no need of.
        table, units = unflagged(table, numbers.values(), notes)
        wide = read_wide(table, text, numbers)
    frames = []
    for panel in panels:
        columns = {name: wide[f"t{at}"] for name, at in panel.text.items()}
        columns |= {name: wide[f"n{at}"] for name, at in panel.numbers.items()}
        scales = {f"{name} out of": units[at] for name, at in panel.numbers.items() if at in units}
        frame = pd.DataFrame(columns, copy=False).assign(row=wide["row"], **panel.labels, **scales)
        frames.append(frame.dropna(how="all", subset=list(columns)))
    return pd.concat(frames, ignore_index=len(frames) > 1)
