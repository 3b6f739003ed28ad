"""Which of a table's columns holds which column of a life table."""

import re
from collections import defaultdict
from collections.abc import Collection, Mapping

import numpy as np

from lifeyears.project.sources import Source
from lifeyears.readers.labels.functions import UNUSED, function_of, symbol_in
from lifeyears.readers.layouts.general.advice import Unsettled, quoted, written
from lifeyears.readers.layouts.general.arithmetic import first_numbers, is_radix
from lifeyears.readers.layouts.general.keys import Keys
from lifeyears.readers.layouts.general.rows import nearest, panel_of
from lifeyears.readers.layouts.general.values import (
    VALUE,
    candidates,
    headed_value,
    numeric_columns,
    split_values,
)
from lifeyears.readers.layouts.layout import MORTALITY_VALUES, found_columns, given_keys
from lifeyears.readers.tables.shapes.across import Column, Panel
from lifeyears.readers.tables.shapes.titles import names_of, title_lines
from lifeyears.readers.tables.table import Table

_USUAL = {name: (name,) for name in MORTALITY_VALUES} | {
    "death_rate": ("death_rate", "mx", "nmx", "mortality_rate"),
    "death_probability": ("death_probability", "qx", "nqx"),
    "years_lived": ("years_lived", "ax", "nax"),
    "life_expectancy": ("life_expectancy", "ex"),
    "population": ("population", "pop", "exposure"),
}
_NAMED, _HEADED, _SYMBOL, _WORDS = range(4)
"""How sure a column's meaning is: the block names it, it has a usual header, and so on."""
_LONGEST_SHARE_OF_A_BAND = 7
"""Those who die in a band live about half of it. A column `a(x)` of more is an annuity."""

Claims = dict[str, list[tuple[int, Column]]]


def makes_a_table(names: Collection[str]) -> bool:
    has_rates = any(name in names for name in ("death_rate", "death_probability", "survivors"))
    return has_rates or {"deaths", "population"} <= set(names)


def life_table_panels(table: Table, keys: Keys, source: Source) -> list[Panel]:
    """A panel for each sex, year or age across the columns; one alone for a plain table."""
    named = {name: at for name, at in source.named_columns().items() if name in MORTALITY_VALUES}
    sure = {
        table.header.index(header): (_HEADED, name)
        for name, header in found_columns(table, **_USUAL).items()
    }
    sure |= {at: (_NAMED, name) for name, value in named.items() for at in table.named(value)}
    columns = split_values(table, keys, sorted({*numeric_columns(table, keys), *sure}))
    for name, value in named.items():
        same = [each for each in columns if " ".join(each.rest).casefold() == value.casefold()]
        sure |= {each.position: (_NAMED, name) for each in same if each.labels}
    unnamed = next((name for name in named if (_NAMED, name) not in sure.values()), None)

    groups: dict[tuple[object, ...], Claims] = defaultdict(lambda: defaultdict(list))

    def claim(column: Column, rank: int, name: str) -> None:
        age = nearest(keys["age"], column.position) if "age" in keys else None
        groups[age, *column.labels.items()][name].append((rank, column))

    for column in columns:
        rank, meaning = sure.get(column.position) or _meaning(column)
        if meaning and meaning != UNUSED and (rank == _NAMED or meaning not in named):
            claim(column, rank, meaning)
    is_by_row = "function" in keys and not named
    if unnamed or not any(map(makes_a_table, groups.values())):
        subject = unnamed or (VALUE if is_by_row else None if groups else _subject(table))
        if subject and (found := _unexplained(table, keys, columns)):
            if subject == VALUE:
                groups.clear()
            for column in found:
                claim(column, _NAMED, subject)

    chosen = [_settled(claims, table) for claims in _wanted(list(groups.values()), source)]
    keys = {kind: at for kind, at in keys.items() if kind != "series"}
    if not any(VALUE in each for each in chosen):
        keys.pop("function", None)
    return [panel_of(keys, each) for each in chosen if each]


def _meaning(column: Column) -> tuple[int, str | None]:
    symbols = [letter for part in column.rest if (letter := symbol_in(part))]
    # S(x) is the survivors in French tables, and a ratio of them in the UN's.
    rank = _SYMBOL if symbols and symbols[-1] not in "Ss" else _WORDS
    return rank, function_of(*column.rest)


def _unexplained(table: Table, keys: Keys, columns: list[Column]) -> list[Column]:
    """The values of a table that says elsewhere what they measure."""
    if labelled := [each for each in columns if each.labels and not function_of(*each.rest)]:
        return labelled
    at = headed_value(table)
    others = candidates(table, keys) if at is None else [at]
    return [Column(others[0])] if len(others) == 1 else []


def _subject(table: Table) -> str | None:
    """The one function that a sheet's name, a title or a file's name says the table holds."""
    names = [name for name, _ in names_of(table)]
    sheet = names[:1] if table.sheet else []
    for lines in (sheet, title_lines(table), names):
        openings = (re.split(r"(?i)[,(_]|\b(by|par|por|nach|per)\b", line)[0] for line in lines)
        said = set(map(function_of, lines)) - {None} or set(map(function_of, openings)) - {None}
        if len(said) == 1 and UNUSED not in said:
            return said.pop()
    return None


def _wanted(groups: list[Claims], source: Source) -> list[Claims]:
    """The panels to read: those that the block names, or those that make a table by themselves."""

    def ranked(claims: Claims, rank: int) -> list[str]:
        return [name for name, each in claims.items() if any(at <= rank for at, _ in each)]

    def labels(claims: Claims) -> Mapping[str, str]:
        return next(iter(claims.values()))[0][1].labels

    if named := [each for each in groups if makes_a_table(ranked(each, _NAMED))]:
        return named
    whole = [each for each in groups if makes_a_table(each)] or groups
    across = {kind for each in whole for kind in labels(each)}
    plain = [each for each in whole if not labels(each)]
    if plain and across <= given_keys(source).keys():
        return plain
    return [each for each in whole if labels(each).keys() == across] or whole


def _settled(claims: Claims, table: Table) -> dict[str, Column]:
    """One column for each function, without those that only look like one."""
    claims = _without_actuarial(_by_radix(claims, table), table)
    ranks = {name: min(rank for rank, _ in each) for name, each in claims.items() if each}
    named = [column for each in claims.values() for rank, column in each if rank == _NAMED]
    if makes_a_table([name for name, rank in ranks.items() if rank <= _HEADED]):
        # Beside the usual headers, a header in words may be anything, such as a national rate.
        spare = ("survivors", "life_expectancy")
        ranks = {name: rank for name, rank in ranks.items() if rank < _WORDS or name in spare}
    chosen = {}
    for name, best in ranks.items():
        # "Urban lx" goes with the "Urban qx" that the block names.
        def fit(column: Column) -> int:
            return max((len(_words(column) & _words(each)) for each in named), default=0)

        rivals = [
            column for rank, column in claims[name] if max(rank, _SYMBOL) <= max(best, _SYMBOL)
        ]
        if best <= _HEADED:
            sure = [column for rank, column in claims[name] if rank == best]
            rivals = [each for each in rivals if each in sure or each.rest == sure[0].rest]
            rivals = sure if best == _NAMED else rivals
        rivals = [each for each in rivals if fit(each) == max(map(fit, rivals))]
        if all(table.are_same(rivals[0].position, each.position) for each in rivals[1:]):
            chosen[name] = rivals[0]
        elif best == _NAMED or not (named or name == "years_lived"):
            raise _rivalry(name, rivals, table)
    if "deaths" in chosen and "population" not in chosen:
        if "person_years" in chosen and "survivors" not in chosen:
            chosen["population"] = chosen.pop("person_years")
        elif ranks["deaths"] > _HEADED and makes_a_table(chosen):
            del chosen["deaths"]  # the table's own d
    return chosen


def _words(column: Column) -> set[str]:
    return set(re.findall(r"[^\W_]+", " ".join(column.rest).casefold()))


def _rivalry(name: str, rivals: list[Column], table: Table) -> Unsettled:
    headers = [table.header[each.position] for each in rivals]
    keys = {"columns": {"death_probability" if name == VALUE else name: headers[0]}}
    return Unsettled(
        f"{table.name} has more than one column of {name}: {quoted(headers)}. Name the one to use, "
        f"as in {written(keys)}, with the `sex` or `year` that it holds.",
        keys,
    )


def _by_radix(claims: Claims, table: Table) -> Claims:
    """Only case tells lx from Lx. Where that is lost, the survivors start at a round number."""
    pair = ("survivors", "person_years")
    both = [each for name in pair for each in claims.get(name, [])]
    if not 0 < len(both) <= 2 or any(rank != _SYMBOL for rank, _ in both):
        return claims
    starts = [each for each in both if is_radix(first_numbers(table, each[1].position))]
    others = [each for each in both if each not in starts]
    return claims | dict(zip(pair, (starts, others), strict=True)) if len(starts) == 1 else claims


def _without_actuarial(claims: Claims, table: Table) -> Claims:
    """An actuary's M(x) is a sum that falls with age, a(x) an annuity, and S(x) may be a ratio."""

    def numbers(name: str) -> list[np.ndarray]:
        found = [column for rank, column in claims.get(name, []) if rank > _NAMED]
        return [values for each in found if (values := first_numbers(table, each.position)).size]

    found = dict(claims)
    if "death_probability" in claims or "survivors" in claims:
        sums = [each[:30] for each in numbers("death_rate") if each.size >= 30]
        is_actuarial = any(each[0] > 1 and (np.diff(each) <= 0).all() for each in sums)
        if is_actuarial:
            del found["death_rate"]
        if is_actuarial or any(
            np.median(each) > _LONGEST_SHARE_OF_A_BAND for each in numbers("years_lived")
        ):
            found.pop("years_lived", None)
    ratios = [each for each in numbers("survivors") if each.max() < 1]
    if ratios and all(rank == _WORDS for rank, _ in claims["survivors"]):
        del found["survivors"]
    return found
