"""Lines at a share of median welfare, which are found again in each replicate."""

from dataclasses import replace
from itertools import product

import numpy as np

from lifeyears.methods import Array
from lifeyears.methods.relative_line import Ranking
from lifeyears.models.poverty.counting import dimensions
from lifeyears.models.poverty.lines import LocalLine
from lifeyears.models.surveys.replicates import Sums
from lifeyears.models.work import Work
from lifeyears.problems import InputError
from lifeyears.project.survey import Survey
from lifeyears.readers.surveys.people import People


class RelativeLines:
    """`lines` are the given ones, with the full sample's amount for each relative line."""

    def __init__(
        self, people: People, survey: Survey, lines: list[LocalLine], units: int, work: Work
    ) -> None:
        columns = "|".join(each.column for each in dimensions(people, survey))
        welfare, weight, unit, size, *self.cells = people.arrays(
            work.sql("staging/survey_ranking"),
            is_equivalised=bool(survey.equivalence_scale),
            by_person=bool(people.replicates),
            subgroups=f"^({columns})$",
        ).values()
        if not weight.any():
            raise InputError(
                "nobody has welfare, an age, a sex and a weight above 0. Check those keys."
            )
        if people.replicates:
            units = people.census.by_age.total()
        self.ranking, self.notes = Ranking(welfare, weight, unit, units), work.notes
        self.lines = [self._at_median(line) if line.of_median else line for line in lines]
        if people.replicates:  # Those are whole weights, and not multipliers.
            self.ranking = replace(self.ranking, weight=size.astype(float))
        self._note_limits(survey)

    def move(self, multipliers: Array, sums: list[Sums]) -> None:
        """Carry the totals of each line and dimension to each replicate's own median."""
        medians = [self.ranking.median(each) for each in multipliers]
        questions = list(product(self.lines, self.cells))
        for position, first, values in sums:
            line, cell = questions[position]
            if line.of_median and line.amount:
                for own, multiplier, median in zip(values, multipliers, medians, strict=True):
                    lines = line.amount, line.of_median * median
                    own[1:] = self.ranking.moved(own[1:], *lines, multiplier, cell, first)

    def _note_limits(self, survey: Survey) -> None:
        if survey.where:
            self.notes.add(
                "The median is that of the people whom `where` keeps. To measure a part of the "
                "survey against the whole survey's line, use `groups`."
            )
        if survey.replicate_weights and survey.replicate_weights.method == "jackknife":
            self.notes.warn(
                "replicate_weights",
                "The jackknife does not suit a median, so the standard errors under a relative "
                "line may be far off.",
            )

    def _at_median(self, line: LocalLine) -> LocalLine:
        median = self.ranking.median(np.ones(self.ranking.units))
        if median <= 0:
            raise InputError(
                f'median welfare is {median:g}, so there is no line "{line.text}". Check `welfare`.'
            )
        amount = line.of_median * median
        self.notes.add(
            f'The line "{line.text}" is {amount:,.2f} per person (or adult equivalent), in '
            "welfare's currency and period."
        )
        return replace(line, amount=amount)
