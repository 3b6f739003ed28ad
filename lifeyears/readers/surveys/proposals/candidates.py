"""The columns that could fill each key of a survey's block, the likeliest first.

A name or a label puts a column forward, and its values must then be possible. Age, sex and the
household are also found by their values alone. No reason quotes anybody's value.
"""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations

import pandas as pd

from lifeyears.quoting import identifier
from lifeyears.readers.labels.ages import age_band_of
from lifeyears.readers.surveys.proposals import vocabulary
from lifeyears.readers.surveys.proposals.columns import NEARLY_ALL, Column
from lifeyears.spelling import plain, sexes_of

UNKNOWN = "?"
"""Stands where the file gives no hint."""

_PEOPLE_A_HOUSEHOLD = (1.2, 12)
_MOST_KEY_PARTS = 4
_REPLICATES = 10
_FEWEST_AGES = 50


@dataclass(frozen=True)
class Candidate:
    columns: tuple[str, ...]
    value: object
    """What the key would be set to."""
    reason: str
    score: float = 0


@dataclass(frozen=True)
class Fit:
    """What a column's values say for a role."""

    reason: str
    score: float = 0
    value: object = None
    is_enough: bool = False
    """Whether they put the column forward even if its name and label do not."""


def ranked(
    columns: Iterable[Column], names: vocabulary.Names, fit: Callable[[Column], Fit | None]
) -> list[Candidate]:
    found = []
    for column in columns:
        score, reasons = names.evidence(column)
        if not column.mentions(names.never) and (seen := fit(column)) and (score or seen.is_enough):
            reason = "; ".join([*(reasons or ["only its values suggest it"]), seen.reason])
            value = seen.value or column.name
            found.append(Candidate((column.name,), value, reason, score + seen.score))
    return sorted(found, key=lambda each: -each.score)


def named(columns: Iterable[Column], names: vocabulary.Names) -> list[Column]:
    """The columns whose name or label points to a role, the clearest first."""
    scores = {column: names.evidence(column)[0] for column in columns}
    return sorted(filter(scores.get, scores), key=lambda each: -scores[each])


def groups_of(columns: Sequence[Column]) -> pd.Series:
    """A number for each combination of the columns' values."""
    return columns[0].values.groupby([each.values for each in columns], dropna=False).ngroup()


def households(columns: Sequence[Column], *, is_one_a_row: bool = False) -> list[Candidate]:
    """A household is often numbered within its dwelling, and the dwelling within its PSU."""
    codes = [each for each in columns if each.is_code and each.filled >= NEARLY_ALL]
    parts = [each for each in named(codes, vocabulary.HOUSEHOLD) if each.distinct > 1]
    parts = parts[:_MOST_KEY_PARTS]
    psus = [each for each in named(codes, vocabulary.PSU)[:1] if each not in parts]
    low, high = (1, 1) if is_one_a_row else _PEOPLE_A_HOUSEHOLD
    found: list[Candidate] = []
    for count in range(1, _MOST_KEY_PARTS):
        for key in combinations([each for each in columns if each in parts + psus], count):
            groups = groups_of(key).nunique()
            names = tuple(each.name for each in key)
            is_redundant = any(
                each.score == groups and {*each.columns} < {*names} for each in found
            )
            size = len(key[0].values) / groups
            if {*key} - {*psus} and low <= size <= high and not is_redundant:
                reason = "its name or label suggests it; "
                reason += f"it makes groups of {size:.1f} rows" if size > 1 else "it never repeats"
                found.append(Candidate(names, names[0] if count == 1 else names, reason, groups))
    if not found and not is_one_a_row:
        found = list(_unnamed_households(codes))
    return sorted(found, key=lambda each: -each.score)


def _unnamed_households(codes: Sequence[Column]) -> Iterator[Candidate]:
    """Either a household's members follow one another, or each household has one person 1."""
    low, high = _PEOPLE_A_HOUSEHOLD
    firsts = [each.values == 1 for each in codes if each.distinct > 3 and each.lies_within(1, 40)]
    counts = {int(each.sum()): each for each in firsts}
    for column in codes:
        if not low <= (size := len(column.values) / column.distinct) <= high:
            continue
        is_in_runs = (column.values != column.values.shift()).sum() == column.distinct
        first = counts.get(column.distinct)
        if is_in_runs or (first is not None and column.values[first].is_unique):
            reason = f"only its values suggest it; it makes groups of {size:.1f} rows"
            yield Candidate((column.name,), column.name, reason, column.distinct)


def weights(columns: Sequence[Column], *, of_households: bool) -> list[Candidate]:
    stems = Counter(plain(each.name).rstrip("0123456789") for each in columns)

    def fit(column: Column) -> Fit | None:
        name = plain(column.name)
        is_replicate = name[-1:].isdigit() and stems[name.rstrip("0123456789")] >= _REPLICATES
        if is_replicate or not column.lies_within(0, float("inf")) or column.given.max() <= 0:
            return None
        share = (column.values > 0).mean()
        is_other_unit = column.mentions(vocabulary.HOUSEHOLDS_OWN) != of_households
        score = share - 0.5 * is_other_unit - 2 * (column.distinct <= 2)
        return Fit(f"it is above zero in {share:.0%} of rows", score)

    return ranked(named(columns, vocabulary.WEIGHT), vocabulary.WEIGHT, fit)


def ages(columns: Sequence[Column], homes: pd.Series | None) -> list[Candidate]:
    def fit(column: Column) -> Fit | None:
        if not column.is_number:
            labels = column.given.unique()
            is_banded = (
                len(labels) < 130
                and sum(not age_band_of(each) for each in labels) <= len(labels) / 5
            )
            return Fit("it holds bands of ages") if is_banded else None
        is_named = vocabulary.AGE.evidence(column)[0] > 0
        if column.distinct < (3 if is_named else _FEWEST_AGES) or not column.lies_within(-1, 120):
            return None
        years, value = column.given, None
        is_spread = (
            column.distinct >= _FEWEST_AGES and years.value_counts(normalize=True).max() < 0.06
        )
        is_like_ages = is_spread and column.is_code and 12 < years.median() < 65
        is_own = homes is None or not column.is_shared_by(homes)
        reason = "it is spread like ages in years" if is_like_ages else "it could be ages: check"
        if years.min() == -1:
            value = f"CASE WHEN {sql_name(column)} = -1 THEN 0 ELSE {sql_name(column)} END"
            reason += "; -1 is taken for an infant: check"
        thins_out = (years >= 80).mean() < 0.12
        is_enough = (
            is_like_ages and is_own and thins_out and not years.is_unique and column.filled > 0.9
        )
        return Fit(reason, is_like_ages + is_own + column.filled - 2, value, is_enough)

    return ranked(columns, vocabulary.AGE, fit)


def sexes(columns: Sequence[Column], homes: pd.Series | None) -> list[Candidate]:
    def fit(column: Column) -> Fit | None:
        if not 2 <= column.distinct <= 5:
            return None
        shares = column.given.value_counts(normalize=True)
        codes = sorted(_as_written(code) for code in shares.index[:2])
        meanings = sexes_of(labels := [column.value_labels.get(each, str(each)) for each in codes])
        by_sex = {meanings[label]: code for label, code in zip(labels, codes, strict=True)}
        if by_sex.keys() == {"male", "female"}:
            value = {"column": column.name, "male": by_sex["male"], "female": by_sex["female"]}
            return Fit("its values name the two sexes", 2 + column.filled, value, is_enough=True)
        if not column.is_number or column.value_labels:
            value = {"column": column.name, "male": UNKNOWN, "female": UNKNOWN}
            return Fit("its values are not known words for the sexes", -1, value)
        # 1 is a man nearly everywhere, unless the column is a flag for women.
        is_reversed = codes == [0, 1] and not column.mentions("female|mujer|wom[ae]n")
        male, female = codes[::-1] if is_reversed else codes
        value = {"column": column.name, "male": male, "female": female}
        imbalance = abs(shares.iloc[0] - shares.iloc[1])
        is_even = column.distinct == 2 and imbalance < 0.15 and column.filled >= NEARLY_ALL
        is_enough = is_even and homes is not None and not column.is_shared_by(homes)
        reason = f"its two codes are not labelled, so check that {male} is male"
        return Fit(reason, column.filled - 1 - imbalance, value, is_enough)

    return ranked(columns, vocabulary.SEX, fit)


def sizes(columns: Sequence[Column]) -> list[Candidate]:
    def fit(column: Column) -> Fit | None:
        return (
            Fit("it holds small counts") if column.is_code and column.lies_within(1, 40) else None
        )

    return ranked(named(columns, vocabulary.SIZE), vocabulary.SIZE, fit)


def design(
    columns: Sequence[Column], names: vocabulary.Names, homes: pd.Series | None
) -> list[Candidate]:
    """The sampling units or the strata, neither of which divides a household."""

    def fit(column: Column) -> Fit | None:
        is_whole = homes is None or column.is_shared_by(homes)
        if column.is_code and column.distinct > 1 and column.filled > 0.9 and is_whole:
            return Fit(f"it makes {column.distinct:,} groups")
        return None

    return ranked(named(columns, names), names, fit)


def welfare(columns: Sequence[Column], homes: pd.Series | None) -> list[Candidate]:
    """A total comes before one source of income, and an amount per head before either."""

    def fit(column: Column) -> Fit | None:
        if not column.is_number or column.distinct < min(20, len(column.values) / 10):
            return None
        if homes is not None and not column.is_shared_by(homes):
            return None
        is_per_head = column.mentions(vocabulary.PER_PERSON)
        share = (column.values > 0).mean()
        value = {
            "value": column.name,
            "per": "person" if is_per_head else "household",
            "period": _first_mentioned(column, vocabulary.PERIODS) or UNKNOWN,
        }
        if kind := _first_mentioned(column, vocabulary.KINDS):
            value["kind"] = kind
        score = 3 * share + 2 * is_per_head + column.mentions(vocabulary.WHOLE_HOUSEHOLD)
        reason = f"it is above zero in {share:.0%} of rows"
        reason += "" if homes is None else ", and the same throughout a household"
        reason += "" if is_per_head else "; nothing says that it is per head: check `per`"
        return Fit(reason, score - 3 * column.mentions(vocabulary.ONE_SOURCE), value)

    return ranked(named(columns, vocabulary.WELFARE), vocabulary.WELFARE, fit)


def sql_name(column: Column) -> str:
    is_bare = re.fullmatch(r"[^\W\d]\w*", column.name)
    return column.name if is_bare else identifier(column.name)


def _first_mentioned(column: Column, patterns: dict[str, str]) -> str | None:
    return next((meaning for meaning, each in patterns.items() if column.mentions(each)), None)


def _as_written(code: str | float) -> str | float:
    return code if isinstance(code, str) else int(code) if code % 1 == 0 else float(code)
