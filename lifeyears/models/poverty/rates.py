"""A survey's headcounts and prevalence, and what is worth saying about them."""

from collections import Counter
from collections.abc import Iterator

import pandas as pd

from lifeyears.contracts.poverty import POVERTY_HEADCOUNT, POVERTY_MEASURES, POVERTY_PREVALENCE
from lifeyears.models.drawn import Drawn
from lifeyears.models.life_tables.mortality import SEXES
from lifeyears.models.rows import Piece
from lifeyears.models.surveys.tally import Domain, Tally
from lifeyears.notes import Notes
from lifeyears.problems import InputError, counted, listed
from lifeyears.project.poverty_line import PovertyLine
from lifeyears.project.survey import Survey

_ALL = "all"
_NAMES = {"poor": "headcount", "gap": "gap", "severity": "severity"}
_ONE_POINT = 0.01
_LEAST_POOR, _MOST_POOR = 0.01, 0.95
# A small sample may well miss the old. An empty band below this age suggests a wrong `where`.
_OLD_AGE = 65


class Rates:
    """The rows of one survey's marts, tally by tally."""

    def __init__(self, survey: Survey, lines: list[PovertyLine], notes: Notes) -> None:
        self.survey, self.published, self.notes = survey, survey.published_by_line(lines), notes
        self._empty_cells = Counter[tuple[str, str]]()

    def of_survey(self, line: str, tally: Tally) -> Iterator[Piece]:
        survey, published = self.survey, self.published.get(line)
        if survey.prevalence:
            yield _by_age(tally, tally.sexes, line)
            return
        if survey.has_ages:
            _note_empty_bands(tally, self.notes)
            yield _by_age(tally, (*SEXES, "both"), line)
        headcount = tally.overall("poor").within(1)
        _judge(float(headcount.estimate), line, published, self.notes)
        yield _measures(tally, Domain(line, _ALL, _ALL))
        yield headcount.rows(
            POVERTY_HEADCOUNT,
            poverty_line=line,
            sample_size=tally.everybody,
            welfare=survey.welfare.kind if survey.welfare else None,
            published=published,
        )

    def of_subgroup(self, domain: Domain, tally: Tally) -> Iterator[Piece]:
        if not tally.is_withheld:
            self._empty_cells[domain.dimension, domain.question] += int((tally.weight == 0).sum())
        if (domain.dimension, domain.subgroup) != (_ALL, _ALL):
            yield _measures(tally, domain)

    def note_assumptions(self) -> None:
        if not self.survey.has_ages:
            self.notes.add(
                "The rows are households, weighted by their size. They have no ages, so PFLE is "
                "an approximation: the headcount stands for every age and both sexes."
            )
        for (dimension, _), count in (+self._empty_cells).items():
            self.notes.add(
                f"The subgroups of `{dimension}` have {counted(count, 'empty cell')} of sex and "
                "age. Each takes the prevalence of its subgroup's nearest younger band (or else "
                "older)."
            )


def _measures(tally: Tally, domain: Domain) -> Piece:
    found = {name: tally.overall(each) for each, name in _NAMES.items() if each in tally.measures}
    return (
        Drawn.side_by_side("measure", found)
        .within(1)
        .rows(
            POVERTY_MEASURES,
            poverty_line=domain.question,
            dimension=domain.dimension,
            subgroup=domain.subgroup,
            sample_size=tally.everybody,
        )
    )


def _by_age(tally: Tally, sexes: tuple[str, ...], line: str) -> Piece:
    people = None if tally.sample_size is None else [*map(tally.people, sexes)]
    shares = tally.profile("poor").on({"sex": sexes, "age_start": tally.bands})
    return shares.within(1).rows(POVERTY_PREVALENCE, poverty_line=line, sample_size=people)


def judge_table(shares: pd.Series, line: str, notes: Notes) -> None:
    """A table of prevalence has no headcount, so all of its ages must be extreme."""
    is_dollar = PovertyLine.parse(line).kind == "dollar"
    if shares.min() > _MOST_POOR or (shares.max() < _LEAST_POOR and not is_dollar):
        notes.warn(
            "extreme_headcount",
            f'The prevalence under the line "{line}" is from {shares.min():.2%} to '
            f"{shares.max():.2%} at all ages, which is rare. Check the table's scale.",
        )


def _judge(headcount: float, line: str, published: float | None, notes: Notes) -> None:
    found = f'The headcount under the line "{line}" is {headcount:.1%}'
    if published is None:
        is_dollar = PovertyLine.parse(line).kind == "dollar"
        if headcount > _MOST_POOR or (headcount < _LEAST_POOR and not is_dollar):
            new_currency = ", and that it is still the currency of the PPP round" * is_dollar
            notes.warn(
                "extreme_headcount",
                f"{found}, which is rare. Check that welfare and the line have the same period, "
                f"`per` and currency{new_currency}. If it is right, give `published_headcount`.",
            )
    elif abs(headcount - published) > _ONE_POINT + 1e-12:
        notes.warn(
            "headcount_differs",
            f"{found}, and `published_headcount` is {published:.1%}: more than a point away. Check "
            "welfare's `period`, `per` and currency, the line and the weights.",
        )


def _note_empty_bands(tally: Tally, notes: Notes) -> None:
    for sex, weight in zip(tally.sexes, tally.weight, strict=True):
        if not weight.any():
            raise InputError(f"nobody with a weight is {sex}. Check `sex` and `where`.")
        if (empty := tally.bands[weight == 0]).size:
            notes.warn(
                "empty_age_band",
                f"Nobody {sex} is in {counted(empty.size, 'age band')} (from age "
                f"{listed(map(int, empty), None)}). An empty band takes the prevalence of the "
                "nearest younger one (or else older).",
                only_if=empty[0] < _OLD_AGE or (empty[0] == _OLD_AGE and empty.size > 3),
            )
