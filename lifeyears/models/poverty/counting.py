"""A survey's people under each poverty line, summed to its sampling units."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import product

from lifeyears.models.poverty.health_states import ANSWERS
from lifeyears.models.poverty.lines import LocalLine
from lifeyears.models.poverty.small_subgroups import withheld
from lifeyears.models.surveys.unit_totals import UnitTotals, counted_people, people_of, sum_to_units
from lifeyears.models.work import Work
from lifeyears.problems import counted
from lifeyears.project.poverty_line import PovertyLine
from lifeyears.project.survey import Survey
from lifeyears.readers.surveys.dimensions import Dimension
from lifeyears.readers.surveys.households import join_households
from lifeyears.readers.surveys.people import People
from lifeyears.readers.surveys.poverty_questions import note_left_out, poverty_questions

_MEASURES = ("poor", "gap", "severity")
_MOST_FLAGS_APART = 0.02
_NEXT_TO_NOBODY = 0.001
_MOST_DOLLARS = (20, 100)
"""A day, at the first percentile and at the median."""


@contextmanager
def people_with_welfare(survey: Survey, work: Work) -> Iterator[People]:
    """Their table has the columns of sql/staging/survey_welfare.sql."""
    with people_of(survey, poverty_questions(survey), work) as people:
        note_left_out(people, survey, work.notes)
        join_households(people, survey, work.sql, work.notes)
        welfare, line = survey.welfare, survey.national_line
        people.replace_by(
            work.sql("staging/survey_welfare"),
            has_ages=survey.has_ages,
            is_per_household=bool(welfare and welfare.per == "household"),
            line_is_per_household=bool(line and line.per == "household"),
            is_equivalised=bool(survey.equivalence_scale),
        )
        yield people


def dimensions(people: People, survey: Survey) -> list[Dimension]:
    return [*people.dimensions, *([ANSWERS] if survey.healthy else [])]


def unit_totals(
    people: People, survey: Survey, lines: Sequence[LocalLine], work: Work
) -> list[UnitTotals]:
    """Those of each line in each of the `dimensions`."""
    found = []
    for line, dimension in product(lines, dimensions(people, survey)):
        measured = work.sql("staging/survey_poverty")
        measures = _MEASURES[:1] if line.is_flag or dimension is ANSWERS else _MEASURES
        parameters: dict[str, object] = {
            "is_equivalised": bool(survey.equivalence_scale) and not line.is_per_head,
            "is_flag": line.is_flag,
            "amount": line.amount,
        }
        totals = sum_to_units(people, line.text, measures, dimension, work, measured, **parameters)
        if dimension.name:
            rows = counted_people("poor", dimension, work, measured, parameters)
            totals = withheld(totals, people, rows, survey.min_sample, work.notes)
        elif dimension is not ANSWERS and line.text == "national" and not line.is_flag:
            _compare_flag(people, measured, parameters, work)
        elif dimension is not ANSWERS and line.is_per_head:
            _doubt_riches(people, line, totals, work)
        found.append(totals)
    return found


def _compare_flag(people: People, measured: str, parameters: dict[str, object], work: Work) -> None:
    """Set the office's own flag, if the file has one, beside who is below the national line."""
    doubts = people.census.doubts
    if not doubts["flagged"] or doubts["oddly flagged"]:
        return
    differs = "(poor = 1) <> is_stated_poor"
    [rows], [apart] = people.arrays(
        f"SELECT count({differs}) AS both, count(*) FILTER ({differs}) AS apart FROM ({measured})",
        **parameters,
    ).values()
    if apart:
        work.notes.warn(
            "poverty_flag_differs",
            f'The file\'s column "{people.spares["stated_poor"]}" and the national line '
            f"disagree on who is poor in {counted(int(apart), 'row')} of {rows:,}. Check the `per` "
            "and `period` of welfare and the line, or use the flag itself as `poor`.",
            only_if=apart > _MOST_FLAGS_APART * rows,
        )


def _doubt_riches(people: People, line: LocalLine, found: UnitTotals, work: Work) -> None:
    """A rich country has next to nobody under a dollar line, but no country is as rich as this."""
    if found.totals["poor"].sum() >= _NEXT_TO_NOBODY * found.totals["weight"].sum():
        return
    query = "SELECT unnest(quantile_cont(per_head, [0.01, 0.5])) AS welfare FROM people"
    dollars = people.arrays(query)["welfare"] * PovertyLine.parse(line.text).dollars / line.amount
    if (dollars > _MOST_DOLLARS).any():
        work.notes.warn(
            "extreme_headcount",
            f'The headcount under the line "{line.text}" is near 0%: the median person has '
            f"${dollars[1]:,.0f} a day, and 99% have over ${dollars[0]:,.0f}. That is more than in "
            "rich countries. Check welfare's period, `per` and currency.",
        )
