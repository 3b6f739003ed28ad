"""A `[surveys]` block: from its files to poverty by sex and age, in every replicate."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from lifeyears.contracts.surveys import PREVALENCE_TABLES
from lifeyears.models.drawn import Sampling
from lifeyears.models.poverty.lines import LocalLine, given_lines, local_lines
from lifeyears.models.poverty.rates import poverty_rates
from lifeyears.models.poverty.relative_lines import RelativeLines
from lifeyears.models.rows import Piece
from lifeyears.models.surveys.replicates import replicate
from lifeyears.models.surveys.tally import Domain, Tallies, Tally, tally_rows
from lifeyears.models.surveys.unit_totals import (
    UnitTotals,
    people_of,
    read_units,
    sum_to_units,
    unit_rows,
)
from lifeyears.models.work import Work
from lifeyears.problems import InputError
from lifeyears.project.file_names import find_files
from lifeyears.project.poverty import Prices
from lifeyears.project.poverty_line import PovertyLine
from lifeyears.project.survey import Survey
from lifeyears.readers.prevalence_table import read_prevalence
from lifeyears.readers.surveys.households import join_households, poverty_questions
from lifeyears.readers.surveys.people import People

_MEASURES = ("poor", "gap", "severity")


def tabulate(
    survey: Survey, lines: list[PovertyLine], prices: Prices | None, work: Work
) -> Iterator[Piece]:
    """All that `analyse` needs of the files, so that other draws need not read them again."""
    if not survey.prevalence:
        local = local_lines(survey, lines, prices, work)
        with _people(survey, work) as people:
            found, stratum = _totals(people, survey, local, work), people.strata()
        yield from unit_rows(found, stratum)
        return
    given_lines(survey, lines, work.notes)
    for line, paths in survey.prevalence.items():
        rows, origins = read_prevalence(survey, find_files(paths), line, work.notes)
        work.origins.extend(origins)
        columns = ["sex", "age_start", "prevalence", "standard_error"]
        yield PREVALENCE_TABLES, rows[columns].assign(question=line)


def analyse(
    name: str, survey: Survey, lines: list[PovertyLine], sampling: Sampling, work: Work
) -> Iterator[Piece]:
    """The replicates and the poverty rates, from what `tabulate` gave."""
    if not survey.prevalence:
        tallies = replicate(*read_units(work), name, sampling, work.notes)
    else:
        quantiles = sampling.stream("survey", name).random(sampling.draws)
        tallies = {
            Domain(line): Tally.tabulated("poor", rows, quantiles)
            for line, rows in work.read(PREVALENCE_TABLES).groupby("question")
        }
    return _results(tallies, survey, lines, work)


def analyse_from_files(
    name: str,
    survey: Survey,
    lines: list[PovertyLine],
    prices: Prices | None,
    sampling: Sampling,
    work: Work,
) -> Iterator[Piece]:
    """`tabulate` and `analyse` in one, for a relative line: it needs each person's welfare."""
    local = local_lines(survey, lines, prices, work)
    with _people(survey, work) as people:
        stratum = people.strata()
        relative = RelativeLines(people, survey, local, len(stratum), work)
        found = _totals(people, survey, relative.lines, work)
    tallies = replicate(found, stratum, name, sampling, work.notes, relative.move)
    return _results(tallies, survey, lines, work)


@contextmanager
def _people(survey: Survey, work: Work) -> Iterator[People]:
    with people_of(survey, poverty_questions(survey), work) as people:
        join_households(people, survey, work.notes)
        is_per_household = bool(survey.welfare and survey.welfare.per == "household")
        people.replace_by(work.sql("staging/survey_welfare"), is_per_household=is_per_household)
        yield people


def _totals(
    people: People, survey: Survey, lines: Sequence[LocalLine], work: Work
) -> list[UnitTotals]:
    return [
        sum_to_units(
            people,
            line.text,
            _MEASURES[:1] if line.is_flag or dimension.name else _MEASURES,
            dimension,
            work,
            work.sql("staging/survey_poverty"),
            is_equivalised=bool(survey.equivalence_scale) and not line.is_per_head,
            is_flag=line.is_flag,
            amount=line.amount,
        )
        for line in lines
        for dimension in people.dimensions
    ]


def _results(
    tallies: Tallies, survey: Survey, lines: list[PovertyLine], work: Work
) -> Iterator[Piece]:
    for line in lines:
        if not survey.lacks(line) and Domain(line.text) not in tallies:
            raise InputError(
                f'nobody has an age, a sex, a weight above 0 and all that the line "{line.text}" '
                "needs. Check their expressions."
            )
    yield from poverty_rates(tallies, survey, lines, work.notes)
    yield from tally_rows(tallies)
