"""The quality-of-life weight that an `[hrql]` block gives each group and age."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from lifeyears.contracts.health import HRQL_TERMS, HRQL_WEIGHTS
from lifeyears.methods import Array
from lifeyears.models.drawn import Drawn, Sampling
from lifeyears.models.health.hrql_terms import (
    drawn_coefficients,
    group_variables,
    is_zero,
    levels_of,
)
from lifeyears.models.health.table_weights import TableWeights, levels_of_table
from lifeyears.models.health.weight_review import review_weights
from lifeyears.models.life_tables.mortality import SEXES
from lifeyears.models.surveys.age_profile import AgeProfile
from lifeyears.models.work import Work
from lifeyears.problems import InputError, Problems, listed
from lifeyears.project.health import Hale
from lifeyears.readers.health.coefficients import AGE, CONSTANT
from lifeyears.readers.labels.groups import find_label, label_key, natural_order
from lifeyears.spelling import plain

_NO_TERM = -1


class Predictor:
    """A model's terms, matched to the labels in the group data or of the life tables."""

    def __init__(self, block: Hale, labels: pd.DataFrame, sampling: Sampling, work: Work) -> None:
        name, self.child_weight = str(block.hrql), block.child_weight
        self.heading, self.notes = f"[hrql.{name}]", work.notes
        terms = work.among("model", [name]).read(HRQL_TERMS)
        drawn = drawn_coefficients(terms, sampling.draws, sampling.stream("hrql", name))
        # The last column is zero, for levels that have no term.
        self.coefficients, self.sources = np.pad(drawn.values, [(0, 0), (0, 1)]), drawn.sources
        self.constant = terms["term"].tolist().index(CONSTANT)
        levels = levels_of(terms)
        self.bands = dict(sorted((int(age), row) for age, row in levels.pop(AGE, {}).items()))
        is_reference = is_zero(terms)
        problems = Problems()
        self.rows = {}
        """For each of the data's columns, the term of each label."""
        for variable, own in levels.items():
            column = self._column(variable, labels)
            has_reference = is_reference[list(own.values())].any()
            self.rows[column] = self._match(variable, labels[column], own, has_reference, problems)
        problems.raise_any()
        self._laid: dict[bytes, tuple[Array, Array]] = {}

    def has(self, labels: Mapping[str, str]) -> bool:
        return all(labels[column] in own for column, own in self.rows.items())

    def check(self, wanted: Iterable[tuple[Mapping[str, str], int | None]]) -> None:
        """A model holds for every year, and its levels were checked as they were matched."""

    def on(
        self, labels: Mapping[str, str], year: int | None, ages: Array, *, drawn: bool = True
    ) -> Array:
        """The estimate and any draws × ages, capped at 1; or the estimate alone, as it comes."""
        if ages.tobytes() not in self._laid:
            self._laid[ages.tobytes()] = self._by_age(ages)
        by_age, adult = self._laid[ages.tobytes()]
        rows = [own[labels[column]] for column, own in self.rows.items()]
        draws = slice(None if drawn else 1)
        weights = by_age[draws] + adult * self.coefficients[draws, rows].sum(axis=1, keepdims=True)
        return np.minimum(weights, 1) if drawn else weights

    def _by_age(self, ages: Array) -> tuple[Array, Array]:
        """The constant plus each band's age effect, and the share of it that is the model's."""
        bands = self.bands or {int(ages[0]): _NO_TERM}
        weights = self.coefficients[:, [self.constant]] + self.coefficients[:, list(bands.values())]
        by_band, axes = (
            Drawn(weights, {"age_start": list(bands)}, self.sources),
            {"age_start": ages},
        )
        profile = AgeProfile(by_band, is_open_at_first_age=True, child_weight=self.child_weight)
        profile.note_misfits(ages, self.heading, self.notes)
        review_weights(pd.Series(list(bands)), pd.Series(weights[0]), self.heading, self.notes)
        ones = by_band.apply(lambda values: np.ones_like(values[:1]))
        adult = replace(profile, total=ones, child_weight=None if self.child_weight is None else 0)
        return profile.on(axes).values, adult.on(axes).values

    def _column(self, variable: str, labels: pd.DataFrame) -> str:
        """Group data have a column for every variable, and life tables only their own three."""
        name = {"gender": "sex", "country": "location"}.get(plain(variable), plain(variable))
        if found := next((each for each in (variable, name) if each in labels), None):
            return found
        raise InputError(
            f'{self.heading} has terms for "{variable}", and life tables have only a location, a '
            "year and a sex. Take it out of the model's `groups`."
        )

    def _match(
        self,
        variable: str,
        labels: pd.Series,
        levels: dict[str, int],
        has_reference: bool,
        problems: Problems,
    ) -> dict[str, int]:
        keys = {label_key(level): level for level in levels}
        found = {
            label: keys.get(label_key(label)) or find_label(label, levels)
            for label in sorted(labels.unique(), key=natural_order)
        }
        unseen = [label for label, level in found.items() if level is None]
        if len(unseen) > (0 if has_reference else 1):
            known = listed(map(repr, sorted(levels, key=natural_order)), 20)
            problems.add(
                f"{self.heading} never saw the level {listed(map(repr, unseen))} of {variable}. "
                f"It knows {known}{'' if has_reference else ', and one unnamed `reference`'}. "
                "Use the same labels in both, or leave the group out with `where`. If it is a "
                "published model's reference level, name it in that block's `reference`."
            )
        elif unseen:
            is_doubtful = bool(levels.keys() - found.values())
            self.notes.warn(
                "reference_assumed",
                f'{self.heading} has no term for {variable} "{unseen[0]}", so that is taken as its '
                "reference level. Name the model's `reference` to have this checked.",
                only_if=is_doubtful,
            )
        return {
            label: _NO_TERM if level is None else levels[level] for label, level in found.items()
        }


Weights = Predictor | TableWeights


def weights_of(block: Hale, labels: pd.DataFrame, sampling: Sampling, work: Work) -> Weights | None:
    """The weights of the block's `hrql`, for groups or life tables with these labels."""
    if not block.hrql:
        return None
    return (TableWeights if _is_table(block.hrql, work) else Predictor)(
        block, labels, sampling, work
    )


def columns_needed(block: Hale, work: Work) -> tuple[list[str], bool]:
    """The columns that group data must have for their weights, and whether a sex would help."""
    if not block.hrql:
        return [], False
    if not _is_table(block.hrql, work):
        return group_variables(work.read(HRQL_TERMS)), False
    rows = work.read(HRQL_WEIGHTS)
    levels, named = levels_of_table(rows), {plain(each) for each in (*block.groups, *block.by)}
    varying = [name for name in levels if levels[name].nunique() > 1 and plain(name) not in named]
    return varying, bool(rows["sex"].isin(SEXES).any())


def _is_table(name: str, work: Work) -> bool:
    return any(
        part.table == HRQL_WEIGHTS.name and part.block == ("model", name) for part in work.parts
    )
