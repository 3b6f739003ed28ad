"""The distributions of a `[hale]` block, and the finest groups that make up each subgroup."""

import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

import pandas as pd

from lifeyears.notes import Notes
from lifeyears.problems import InputError, Problems, listed, suggestion
from lifeyears.project.health import Hale
from lifeyears.readers.labels.groups import find_label, joined, label_key, natural_order
from lifeyears.spelling import ALL, JOINER


@dataclass(frozen=True)
class Subgroups:
    """One distribution in one stratum, in the declared order or else in sort order."""

    distribution: str
    names: list[str]
    members: list[list[int]]
    """For each subgroup, the finest groups that it pools."""
    is_ordered: bool
    reference: int | None
    pairs: list[tuple[int, int]]
    """Those of the pairs in `compare` that it holds."""

    def chosen(self, positions: Iterable[int]) -> dict[str, list[int]]:
        return {self.names[each]: self.members[each] for each in positions}


class Grouping:
    """A block's `groups`, `order`, `reference` and `compare`, checked against the data's labels."""

    def __init__(self, block: Hale, labels: pd.DataFrame, notes: Notes) -> None:
        self.block, problems = block, Problems()
        self.distributions = [block.groups]
        if len(block.groups) > 1 and block.has_population:
            self.distributions += [[column] for column in block.groups]
        self.places = {
            column: label_places(column, labels[column], block.order.get(column), problems, notes)
            for column in block.groups
        }
        self.reference = {}
        for column, label in block.reference.items():
            if (found := find_label(label, self.places[column])) is None:
                problems.add(
                    f'`reference` for {column} is "{label}", which is not in the data. '
                    f"{suggestion(label, self.places[column])}"
                )
            self.reference[column] = found
        for pair in block.compare:
            self._check_pair(pair, labels, problems)
        problems.raise_any()

    def subgroups(self, groups: Sequence[Mapping[str, str]]) -> Iterator[Subgroups]:
        for columns in self.distributions:
            members: dict[tuple[str, ...], list[int]] = {}
            for number, labels in enumerate(groups):
                members.setdefault(tuple(labels[column] for column in columns), []).append(number)
            keys = sorted(
                members,
                key=lambda key: [
                    self.places[c][each] for c, each in zip(columns, key, strict=True)
                ],
            )
            names = [JOINER.join(key) or ALL for key in keys]
            place = {label_key(name): number for number, name in enumerate(names)}
            pairs = [tuple(map(label_key, pair)) for pair in self.block.compare]
            reference = tuple(self.reference.get(column) or "" for column in columns)
            yield Subgroups(
                JOINER.join(columns) or ALL,
                names,
                [members[key] for key in keys],
                is_ordered=len(columns) == 1 and columns[0] in self.block.order,
                reference=keys.index(reference) if columns and reference in members else None,
                pairs=[(place[a], place[b]) for a, b in pairs if a in place and b in place],
            )

    def lacks_ordered_group(self, groups: Sequence[Mapping[str, str]]) -> bool:
        """Whether a stratum lacks a label of an ordered column that other strata have."""
        return any(
            len({labels[column] for labels in groups}) < len(self.places[column])
            for column in self.block.order
        )

    def _check_pair(self, pair: tuple[str, str], labels: pd.DataFrame, problems: Problems) -> None:
        names = [joined(labels[columns]).unique() for columns in self.distributions]
        keys = set(map(label_key, pair))
        if len(keys) < 2 or not any(keys <= set(map(label_key, own)) for own in names):
            problems.add(
                f'`compare` names "{pair[0]}" and "{pair[1]}", which are not two subgroups of one '
                f"distribution. Subgroups read like {listed(repr(own[0]) for own in names)}."
            )


def label_places(
    column: str, labels: pd.Series, order: Sequence[str] | None, problems: Problems, notes: Notes
) -> dict[str, int]:
    """Each label's place in the declared `order`, or else in sort order."""
    found = sorted(labels.unique(), key=natural_order)
    if order is None:
        return {label: place for place, label in enumerate(found)}
    places = {label_key(label): place for place, label in enumerate(order)}
    if len(places) < len(order):
        problems.add(f"`order` for {column} names a group twice. List each once.")
    if lacking := [label for label in found if label_key(label) not in places]:
        problems.add(
            f"`order` for {column} lacks the group {listed(map(repr, lacking))}. List every "
            "group, from most to least disadvantaged, or leave it out with `where`."
        )
    keys = set(map(label_key, found))
    if absent := [label for label in order if label_key(label) not in keys]:
        notes.warn(
            "unknown_name", f"`order` for {column} names {listed(absent)}, which the data lack."
        )
    return {label: places.get(label_key(label), 0) for label in found}


def distinct_names(labels: pd.DataFrame) -> pd.Series:
    """Each row's labels as one name, which no other labels have."""
    names = joined(labels)
    if len(labels.columns) > 1:
        distinct = names[~labels.duplicated()]
        if (shared := distinct[distinct.duplicated()]).size:
            raise InputError(
                f'two combinations of {listed(labels)} would both be named "{shared.iloc[0]}". '
                f'Take "{JOINER}" out of their labels.'
            )
    return names


def as_json(labels: pd.DataFrame) -> pd.Series | str:
    if labels.columns.empty:
        return "{}"
    texts = pd.Series(map(json.dumps, labels.drop_duplicates().to_dict("records")))
    number = labels.groupby(list(labels), sort=False).ngroup()
    return number.map(texts)
