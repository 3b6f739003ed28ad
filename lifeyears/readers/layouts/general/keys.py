"""The columns that say whose a value is: its place, year, sex, age, draw, series or function.

A block's `columns` decide first, then the usual English headers, then headers in other languages
and standards, and last what a column holds.
"""

import re
from collections.abc import Callable, Iterable
from itertools import pairwise

from lifeyears.project.sources import Source
from lifeyears.readers.labels.ages import age_band_of, is_age
from lifeyears.readers.labels.functions import function_of
from lifeyears.readers.labels.places import country_code, country_in_any_language
from lifeyears.readers.layouts.layout import chosen_series
from lifeyears.readers.tables.shapes.across import year_heading
from lifeyears.readers.tables.shapes.flags import is_gap, is_value
from lifeyears.readers.tables.shapes.printed import HEADING
from lifeyears.readers.tables.table import Table
from lifeyears.spelling import SEX_HEADERS, YEAR_HEADER, plain, sex_of, sexes_of, words, year_of

Keys = dict[str, list[int]]
"""The positions of each kind's columns. Places may have a code and then a name to fall back on,
and tables that stand side by side each have their own ages."""

_CODES = ("iso3", "iso3c", "iso3_code", "iso_code", "iso", "country_code")
_PLACES = (*_CODES, "country", "country_name", "entity")
_USUAL = {
    "year": ("year", "time", "period"),
    "sex": SEX_HEADERS,
    "age": ("age", "age_start", "age_group", "age_band", "x"),
    "draw": ("draw",),
    "series": ("Indicator Code", "Series Code", "series", "indicator", "Series Name"),
}
# Each is matched to the start of a header's words, without accents. The first to match wins.
_OTHER = {
    "location": (
        r"(ref area|geo|dim geo code m49|cou|country( or area| region| area)?|economy|pays"
        r"|pais(es)?|land|staat|paese|nazione)( codes?| labels?)?$",
        r"(geo name short|geography|geopolitical entity|reference area|(area|region|state|place)"
        r"( name| code)?|province|provincia|territory|territoire|territorio|regiao|regione|gebiet"
        r"|bundesland|entidad( federativa)?|comunidades.*|county|district)$",
    ),
    "year": (YEAR_HEADER,),
    "sex": (r"(dim )?(sex|gender|sexe|sexo|genero|geschlecht|sesso)( name| labels?| codes?)?$",),
    "age": (r"(\w+ ){0,3}(ages?|agegroup|edad(es)?|idades?|alter|altersgruppen?|eta)\b|x$",),
}
_MOSTLY = 0.8


def key_columns(table: Table, source: Source) -> Keys:
    named, keys = source.named_columns(), Keys()
    taken = {at for value in named.values() for at in table.named(value)}
    for kind in ("location", *_USUAL, "function"):
        if kind in named:
            keys[kind] = table.named(named[kind])
        elif found := [at for at in _usual(table, kind) if at not in taken]:
            keys[kind] = found
    taken |= {at for each in keys.values() for at in each}
    if code := chosen_series(source):
        taken |= set(table.named(code))
    for find in (_by_header, _by_content):
        for kind in ("sex", "year", "age", "location", "function"):
            # What the block says outright needs no guess at a column.
            if kind not in keys and not getattr(source, kind, None):
                free = [at for at, name in enumerate(table.header) if name != HEADING]
                free = [at for at in free if at not in taken]
                if found := find(table, kind, free + keys.get("series", []) * (kind == "function")):
                    keys[kind] = _with_twins(table, found[0])
                    taken |= set(keys[kind])
    if keys.get("location") and plain(table.header[keys["location"][0]]) == "dimgeocodem49":
        keys["location"] += table.named("GEO_NAME_SHORT")
    return keys


def has_usual_places(table: Table) -> bool:
    return bool(table.find("location", *_PLACES))


def labels_in(table: Table, position: int) -> list[str]:
    """A column's first labels, each once."""
    labels = list(dict.fromkeys(filter(None, table.sample[position])))
    return list(dict.fromkeys(codes_or_names(labels).values())) if is_sdmx(table) else labels


def codes_or_names(labels: Iterable[str]) -> dict[str, str]:
    """SDMX may write a code and its name, as `PL:Poland`. An office's own code, as in `1: Males`
    or `A04: 0-4`, says nothing, so its name stands for it."""
    codes = {label: label.partition(":")[0] for label in labels}
    names = {label: label.partition(":")[2].strip() or label for label in codes}
    for read in (sex_of, is_age, function_of):
        by_code = sum(bool(read(code)) for code in codes.values() if not code.isdecimal())
        if sum(map(bool, map(read, names.values()))) > max(by_code, len(codes) / 2):
            return names
    return codes


def is_sdmx(table: Table) -> bool:
    return table.header[0].upper() in ("DATAFLOW", "STRUCTURE")


def is_numeric(table: Table, position: int) -> bool:
    """Whether most of a column's first cells are numbers. An empty one may be."""
    cells = [cell for cell in table.sample[position][:200] if not is_gap(cell)]
    return 2 * sum(map(is_value, cells)) >= len(cells)


def _usual(table: Table, kind: str) -> list[int]:
    if kind == "location":
        names = ["location"] if _headed(table, "location") else _PLACES
        return list(dict.fromkeys(at for name in names for at in _headed(table, name)[:1]))
    for name in _USUAL.get(kind, ()):
        found = _headed(table, name)
        # A corner cell may name what runs across, as "Year" does beside 2019 and 2020.
        is_corner = kind == "year" and sum(map(bool, map(year_heading, table.header))) > 1
        if found and (is_corner or len(table.parts_of(found[0])) > 1) and kind in _HOLDS:
            found = [at for at in found if _holds(table, kind, at)]
        if found:
            return _with_twins(table, found[0])
    return []


def _headed(table: Table, name: str) -> list[int]:
    if column := table.find(name):
        return [table.header.index(column)]
    return [at for at in table.named(name) if table.parts_of(at)[-1:] and _is_own(table, at, name)]


def _is_own(table: Table, position: int, part: str) -> bool:
    """Whether a part of a header names this column, and does not span the next or the last too."""
    beside = [at for at in (position - 1, position + 1) if 0 <= at < len(table.header)]
    return not any(plain(part) in map(plain, table.parts_of(at)) for at in beside)


def _with_twins(table: Table, position: int) -> list[int]:
    """Tables that stand side by side each repeat a header. SDMX repeats one for its labels."""
    parts = table.parts_of(position)
    if not parts or is_sdmx(table):
        return [position]

    def is_twin(other: tuple[str, ...]) -> bool:
        # A last row that is only a unit, such as "years", makes no twins.
        return other == parts or (other[-1:] == parts[-1:] and not function_of(*other))

    return [at for at in range(len(table.header)) if is_twin(table.parts_of(at))]


def _by_header(table: Table, kind: str, free: list[int]) -> list[int]:
    for rank, pattern in enumerate(_OTHER.get(kind, ())):
        found = [
            at
            for at in free
            for part in table.parts_of(at)
            if re.match(pattern, _words(part, table)) and _is_own(table, at, part)
        ]
        if kind == "location":
            found = [at for at in found if not rank or not is_numeric(table, at)]
            found.sort(key=lambda at: (not _holds(table, kind, at), -len(labels_in(table, at))))
        elif kind != "sex":
            found = [at for at in found if _holds(table, kind, at)]
            found = [at for at in found if kind != "age" or not function_of(*table.parts_of(at))]
        if found:
            return found
    return []


def _words(part: str, table: Table) -> str:
    return words(part.partition(":")[0] if is_sdmx(table) else part)


def _by_content(table: Table, kind: str, free: list[int]) -> list[int]:
    """Labels stand to the left of the values, so the last column is never taken for one."""
    free = [at for at in free if at < min(len(table.header) - 1, 20) and _holds(table, kind, at)]
    if kind != "function":
        free = [at for at in free if not year_heading(table.header[at])]
    return [at for at in free if _IS_TELLING[kind](labels_in(table, at), table.sample[at], table)]


def _holds(table: Table, kind: str, position: int) -> bool:
    labels = labels_in(table, position)[:150]
    share = 0.5 if kind in ("location", "function") else _MOSTLY
    return bool(labels) and sum(map(bool, _HOLDS[kind](labels))) >= share * len(labels)


def _is_country(label: str) -> bool:
    return bool(country_in_any_language(label) or (label.isupper() and country_code(label)))


def _run_through_life(labels: list[str], *_: object) -> bool:
    starts = sorted({band[0] for band in map(age_band_of, labels) if band})
    odd_steps = sum(later - earlier not in (1, 4, 5, 10) for earlier, later in pairwise(starts))
    if len(starts) < 10 or odd_steps > 1:
        return False
    # Bare numbers that stop early may only count the rows.
    return not all(map(str.isdecimal, labels)) or (starts[0] == 0 and starts[-1] >= 60)


def _date_the_rows(labels: list[str], cells: list[str], table: Table) -> bool:
    """Years that repeat, or under which the first column's labels do, or that lead the table."""
    first = table.sample[0]
    is_needed = len(set(first)) < len(first) or cells == first
    return is_needed and all(1700 <= (year_of(label) or 0) < 2200 for label in labels)


_HOLDS: dict[str, Callable[[list[str]], Iterable[object]]] = {
    "location": lambda labels: map(_is_country, labels),
    "year": lambda labels: map(year_of, labels),
    "sex": lambda labels: sexes_of(labels).values(),
    "age": lambda labels: map(is_age, labels),
    "function": lambda labels: map(function_of, labels),
}
_IS_TELLING: dict[str, Callable[[list[str], list[str], Table], bool]] = {
    "location": lambda labels, *_: len(labels) > 1 or len(labels[0]) > 3,
    "year": _date_the_rows,
    "sex": lambda labels, *_: any(
        len(labels) > 1 or len(label) > 2
        for label, sex in sexes_of(labels).items()
        if sex in ("female", "male")
    ),
    "age": _run_through_life,
    "function": lambda labels, cells, _: len(labels) < len(cells) or len(cells) < 10,
}
