"""The quality-of-life weight that an HRQL model predicts for each group and age."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from lifeyears.methods import Array
from lifeyears.models.health.hrql_terms import is_zero, levels_of
from lifeyears.notes import Notes
from lifeyears.problems import Problems, listed
from lifeyears.readers.hrql_coefficients import AGE, CONSTANT
from lifeyears.readers.labels.groups import find_label, label_key, natural_order

_NO_TERM = -1


class Predictor:
    """A model's terms, matched to the labels in the group data."""

    def __init__(self, name: str, terms: pd.DataFrame, labels: pd.DataFrame, notes: Notes) -> None:
        self.heading, self.notes = f"[hrql.{name}]", notes
        draws = max((len(each) for each in terms["draws"].dropna()), default=0)
        # The estimates come first. The last column is zero, for levels that have no term.
        self.coefficients = np.zeros((1 + draws, len(terms) + 1))
        self.coefficients[0, :-1] = terms["estimate"]
        for row, drawn in terms["draws"].dropna().items():
            self.coefficients[1:, row] = drawn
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
        constant = self.coefficients[:, [self.constant]]
        if not self.bands:
            return np.repeat(constant, len(ages), axis=1)
        starts, rows = list(self.bands), np.array(list(self.bands.values()))
        share = np.zeros((self.coefficients.shape[1], len(ages)))
        for band, (start, end) in enumerate(zip(ages, [*ages[1:], ages[-1] + 1], strict=True)):
            held = rows[np.searchsorted(starts[1:], np.arange(start, end), side="right")]
            np.add.at(share[:, band], held, 1 / len(held))
        if wide := [f"{age:g}" for age in ages[np.count_nonzero(share, axis=0) > 1]]:
            self.notes.add(
                f"The band from age {listed(wide)} spans several bands of {self.heading}, and "
                "takes their mean over its years."
            )
        if starts[0] > ages[0]:
            self.notes.add(
                f"Ages below {starts[0]} take the weight of the first band of {self.heading}."
            )
        if starts[-1] > ages[-1]:
            self.notes.warn(
                f"The last band takes the weight of age {ages[-1]:g} throughout, though "
                f"{self.heading} has older bands. End its bands at that age too."
            )
        return constant + self.coefficients @ share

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
            (self.notes.warn if is_doubtful else self.notes.add)(
                f'{self.heading} has no term for {variable} "{unseen[0]}", so that is taken as its '
                "reference level. Name the model's `reference` to have this checked."
            )
        return {
            label: _NO_TERM if level is None else levels[level] for label, level in found.items()
        }
