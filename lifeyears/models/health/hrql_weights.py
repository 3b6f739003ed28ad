"""The quality-of-life weight that an HRQL model predicts for each group and age."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from lifeyears.contracts.health import HRQL_TERMS
from lifeyears.methods import Array
from lifeyears.models.drawn import Drawn, Sampling
from lifeyears.models.health.hrql_terms import drawn_coefficients, is_zero, levels_of
from lifeyears.models.surveys.age_profile import AgeProfile
from lifeyears.models.work import Work
from lifeyears.problems import Problems, listed
from lifeyears.readers.hrql_coefficients import AGE, CONSTANT
from lifeyears.readers.labels.groups import find_label, label_key, natural_order

_NO_TERM = -1


class Predictor:
    """A model's terms, matched to the labels in the group data."""

    def __init__(self, name: str, labels: pd.DataFrame, sampling: Sampling, work: Work) -> None:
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
        self.rows = {
            variable: self._match(
                variable, labels[variable], own, is_reference[list(own.values())].any(), problems
            )
            for variable, own in levels.items()
        }
        problems.raise_any()

    def by_age(self, ages: Array) -> Array:
        """The constant plus each band's age effect: the mean over the years that it spans."""
        bands = self.bands or {int(ages[0]): _NO_TERM}
        weights = self.coefficients[:, [self.constant]] + self.coefficients[:, list(bands.values())]
        by_band = Drawn(weights, {"age_start": list(bands)}, self.sources)
        profile = AgeProfile(by_band, is_open_at_first_age=True)
        profile.note_misfits(ages, self.heading, self.notes)
        return profile.on({"age_start": ages}).values

    def by_group(self, labels: Mapping[str, str]) -> Array:
        """The sum of a group's effects, as a column."""
        rows = [own[labels[variable]] for variable, own in self.rows.items()]
        return self.coefficients[:, rows].sum(axis=1, keepdims=True)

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
