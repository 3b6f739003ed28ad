"""Columns that split the values in a way that we do not know: a unit, a variant, an education."""

import re
from collections.abc import Collection, Sequence
from functools import cache

import duckdb
import pandas as pd

from lifeyears.notes import Notes
from lifeyears.problems import listed
from lifeyears.project.sources import Source
from lifeyears.quoting import identifier, literal
from lifeyears.readers.layouts.general.advice import Unsettled, quoted, written
from lifeyears.readers.tables import cells
from lifeyears.readers.tables.table import Table
from lifeyears.spelling import plain, year_of

# Values under different labels of these cannot be compared, even where no two share a place.
_UNLIKE = re.compile(
    r"units?(of)?(measure|mult)?|uom|unite|unidad|unidade|einheit|unita|scale|scalarfactor"
    r"|variant|scenario|povertyline|reportinglevel|coverage|pricebase"
)
_UNLIKE_WITHIN_A_PLACE = re.compile(r"currency|welfaretype|baseper|baseyear")
_WHOLE = re.compile(r"t|totale?|all\w*|national|insgesamt|ensemble|medium|estimates?")
_MOST_COLUMNS = 80
_MOST_LABELS = 300


def clashing(rows: pd.DataFrame, key: Sequence[str], values: Sequence[str]) -> pd.DataFrame:
    """The rows that give one cell different values."""
    twice = rows[rows.duplicated(list(key), keep=False)]
    counts = twice.groupby(list(key), dropna=False)[list(values)].transform("nunique")
    return twice[(counts > 1).any(axis=1)]


def check_dimensions(
    rows: pd.DataFrame,
    key: Sequence[str],
    values: Sequence[str],
    table: Table,
    used: Collection[int],
    source: Source,
    notes: Notes,
) -> None:
    """Refuse rows that clash but for a column that is not in use, and warn of mixed units."""
    others = {name: at for at, name in enumerate(table.header) if at not in used}
    others = dict(list(others.items())[:_MOST_COLUMNS])
    key = [name for name in key if name in rows]
    if key and others and not (clashes := clashing(rows, key, values)).empty:
        labels = _labels(table, others, clashes)
        if splits := _splitting(clashes, key, values, labels):
            _object(
                table, _labels(table, {name: others[name] for name in splits}, rows), source, notes
            )
            return
    for name, at in others.items():
        is_unlike = _UNLIKE.fullmatch(plain(name))
        if is_unlike or (_UNLIKE_WITHIN_A_PLACE.fullmatch(plain(name)) and "location" in rows):
            column = _labels(table, {name: at}, rows)[name]
            # Each function of a life table has a unit of its own.
            within = rows.get("function", 0 * rows["row"]) if is_unlike else rows["location"]
            groups = column.groupby(within)
            if (groups.nunique() > 1).any():
                keys = _where(column.to_frame(), source)
                notes.warn(
                    "mixed_units",
                    f'{table.name} mixes values whose "{name}" is {_counts(column)}, and all were '
                    f"used alike. To keep one kind, write {written(keys)}.",
                )


def _labels(table: Table, columns: dict[str, int], rows: pd.DataFrame) -> pd.DataFrame:
    """What some other columns say in each of these rows."""
    found = table.read({str(at): at for at in columns.values()}).set_index("row")
    return found.reindex(rows["row"]).set_axis(rows.index).set_axis(list(columns), axis=1)


def _splitting(
    clashes: pd.DataFrame, key: list[str], values: Sequence[str], labels: pd.DataFrame
) -> list[str]:
    """The fewest columns that tell clashing rows apart. Another measure does so only by chance."""
    names = [name for name in labels if _may_split(name, labels[name])]
    rows = pd.concat([clashes, labels[names].add_prefix("by ")], axis=1)
    chosen: list[str] = []

    def left(name: str) -> pd.DataFrame:
        return clashing(rows, [*key, *(f"by {each}" for each in (*chosen, name))], values)

    while len(rows) and names:
        counts = {name: len(left(name)) for name in names}
        sizes = {name: len(rows.drop_duplicates([*key, f"by {name}"])) for name in names}
        names = [name for name in names if sizes[name] > len(rows.drop_duplicates(key))]
        if names:
            best = min(names, key=lambda name: (counts[name], labels[name].nunique()))
            rows = left(best)
            chosen.append(best)
            names.remove(best)
    return chosen


def _may_split(name: str, column: pd.Series) -> bool:
    labels = column.dropna().unique()
    if column.nunique(dropna=False) < 2 or len(labels) > _MOST_LABELS:
        return False
    is_measure = all(map(cells.is_number, labels)) and 2 * len(labels) > len(column)
    return not is_measure or all(map(year_of, labels)) or bool(_UNLIKE.fullmatch(plain(name)))


def _object(table: Table, labels: pd.DataFrame, source: Source, notes: Notes) -> None:
    held = listed(
        f'"{name}" ({quoted(labels[name].dropna().unique(), 20)})' for name in labels.columns
    )
    keys = _where(labels, source)
    sentence = (
        f"{table.name} has several values for one place, year and sex, which differ in {held}."
    )
    if source.duplicates:
        notes.warn(
            "unknown_dimension",
            f"{sentence} `duplicates` kept the {source.duplicates} of each. To choose by label, "
            f"write a condition such as {written(keys)}.",
        )
        return
    raise Unsettled(
        f"{sentence} Keep one kind of row, for example with {written(keys)}. If such a column "
        "holds the place, year or sex, name it in `columns`.",
        keys,
    )


def _where(labels: pd.DataFrame, source: Source) -> dict[str, object]:
    """A condition that keeps each column's total, or else its commonest label."""
    terms = [f"({source.where})"] if source.where else []
    for name in labels.columns:
        counts = labels[name].value_counts(sort=False).sort_values(ascending=False, kind="stable")
        if counts.empty:
            continue
        label = next((each for each in counts.index if _WHOLE.fullmatch(plain(each))), None)
        label = label or counts.index[0]
        labels = labels[labels[name] == label]
        terms.append(f"{_as_sql(name)} = {literal(label)}")
    return {"where": " AND ".join(terms)}


def _as_sql(name: str) -> str:
    is_word = re.fullmatch(r"[A-Za-z_]\w*", name) and name.casefold() not in _reserved_words()
    return name if is_word else identifier(name)


@cache
def _reserved_words() -> set[str]:
    with duckdb.connect() as connection:
        query = "SELECT keyword_name FROM duckdb_keywords() WHERE keyword_category <> 'unreserved'"
        return {word for (word,) in connection.execute(query).fetchall()}


def _counts(column: pd.Series) -> str:
    return listed(f"{label} in {count:,}" for label, count in column.value_counts().items())
