"""When two labels mean one group, and the order in which groups sort."""

import re
import unicodedata
from collections.abc import Iterable

import pandas as pd

from lifeyears.notes import Notes
from lifeyears.problems import listed
from lifeyears.spelling import ALL, JOINER, sex_of

_TOTAL = (
    "(grand|sub)?tot(al)?|overall|insgesamt|ensemble"
    "|all(groups|areas|regions|deciles|quintiles|causes)?"
)


def label_key(label: str) -> str:
    """A label without its case and spacing. 1, 01 and 1.0 are one number."""
    text = "".join(unicodedata.normalize("NFKC", label).casefold().split())
    whole = re.fullmatch(r"0*(\d+)(?:\.0*)?", text)
    return whole[1] if whole else text


def find_label(label: str, known: Iterable[str]) -> str | None:
    """The known label that means the same. Between labels of sex, "men" finds "male"."""
    keys = {label_key(each): each for each in known}
    if (key := label_key(label)) in keys:
        return keys[key]
    sexes = {sex_of(each): each for each in keys.values()}
    return None if None in sexes else sexes.get(sex_of(label))


def natural_order(label: str) -> tuple[float, list[str | int], str]:
    """A sort key under which 2 comes before 10, and "decile 2" before "decile 10"."""
    number = float(label) if re.fullmatch(r"-?\d+(\.\d+)?", label) else float("inf")
    parts = re.split(r"(\d+)", label.casefold())
    return number, [int(part) if place % 2 else part for place, part in enumerate(parts)], label


def one_spelling(labels: pd.Series, column: str, notes: Notes) -> pd.Series:
    """Labels that differ only in case or spacing, all under their commonest spelling."""
    if all(re.fullmatch(r"-?\d+(\.00?)?", label) for label in labels.unique()):
        labels = labels.str.replace(r"\.0+$", "", regex=True)  # Whole numbers saved as decimals.
    counts = labels.value_counts().sort_index().sort_values(ascending=False, kind="stable")
    commonest: dict[str, str] = {}
    spelling = {label: commonest.setdefault(label_key(label), label) for label in counts.index}
    if merged := [f'"{label}" as "{kept}"' for label, kept in spelling.items() if label != kept]:
        notes.warn(
            "label_spellings",
            f'Column "{column}" spells a label in several ways, so it reads {listed(merged)}. '
            "If they are different groups, rename one.",
        )
    return labels.map(spelling) if merged else labels


def is_named_total(label: str, beside: Iterable[str] = ()) -> bool:
    """Whether a label names a total. "Persons" does only `beside` women and men."""
    return bool(re.fullmatch(_TOTAL, label_key(label))) or (
        sex_of(label) == "both" and {"female", "male"} <= set(map(sex_of, beside))
    )


def group_names(strata: Iterable[str], subgroups: Iterable[str]) -> str:
    """Some groups with their strata, for a message."""
    names = (
        f'"{subgroup}"' + ("" if stratum == ALL else f" in {stratum}")
        for stratum, subgroup in zip(strata, subgroups, strict=True)
    )
    return listed(dict.fromkeys(names), 4)


def joined(labels: pd.DataFrame) -> pd.Series:
    """Each row's labels as one name."""
    if labels.columns.empty:
        return pd.Series(ALL, index=labels.index)
    first, *others = (labels[column] for column in labels)
    return first.str.cat(others, sep=JOINER) if others else first
