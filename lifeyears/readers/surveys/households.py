"""A household survey's people: who was left out, and how many live together."""

from collections import Counter

from lifeyears.notes import Notes
from lifeyears.problems import InputError, counted
from lifeyears.project.survey import Survey
from lifeyears.readers.surveys.people import People
from lifeyears.readers.surveys.questions import Questions
from lifeyears.readers.surveys.sample import Sample

_FEWEST_TOP_CODED = 5


def poverty_questions(survey: Survey) -> Questions:
    keys = ("age", "weight", "equivalence_scale", "national_line", "poor")
    numbers = {key: getattr(survey, key) for key in keys}
    return Questions(
        {**numbers, "welfare": survey.welfare.value if survey.welfare else None},
        flags=["poor"],
        sex=survey.sex,
        household=survey.household,
        groups=survey.groups,
        faults={
            f"whose `{key}` is not above 0": f"{key} <= 0"
            for key in ("national_line", "equivalence_scale")
        },
    )


def join_households(people: People, survey: Survey, notes: Notes) -> None:
    """Make the view `people_in_households`, which adds `household_size` where welfare needs it."""
    sample, census = people.sample, people.census
    _note_incomplete(census.missing, census.by_age.total(), notes)
    _note_top_code(census.by_age, notes)
    if dropped := sample.row_count - census.by_age.total():
        notes.add(f"`where` left out {counted(dropped, 'person', 'people')}.")
    for dimension in people.dimensions:
        dimension.note_gaps(notes)
    rows = "SELECT *, 1 AS household_size FROM people"
    if survey.welfare and survey.household:
        _check_households(sample, survey, notes)
        if survey.welfare.per == "household" or survey.equivalence_scale:
            rows = "FROM people LEFT JOIN households USING (household)"
    sample.run(f"CREATE TEMP VIEW people_in_households AS {rows}")


def _check_households(sample: Sample, survey: Survey, notes: Notes) -> None:
    """Tabulate the size of each household, and see that its members agree on its welfare."""
    sample.run(
        """CREATE TEMP TABLE households AS
            SELECT household, count(*)::INTEGER AS household_size,
                   count(welfare) = 1 AND count(*) > 1 AS is_on_one_row,
                   max(welfare) - min(welfare) > 1e-6 * max(abs(welfare)) AS disagrees
            FROM answers WHERE household IS NOT NULL GROUP BY household"""
    )
    [(count, on_one_row, shared)] = sample.run(
        "SELECT count_if(disagrees), count_if(is_on_one_row), count_if(household_size > 1) "
        "FROM households"
    ).fetchall()
    if on_one_row and on_one_row > shared / 2:
        notes.warn(
            "welfare_on_one_row",
            f"In {counted(on_one_row, 'household')} only one member has `welfare`, and the others "
            'were left out. To share it, write "max(income) OVER (PARTITION BY household_id)".',
        )
    if not count or not survey.welfare:
        return
    fault = f"members disagree on `welfare` in {counted(count, 'household')} of {sample.file_names}"
    if survey.welfare.per == "household" or survey.equivalence_scale:
        raise InputError(
            f"{fault}. If ids repeat between places or rounds, list all their parts in "
            "`household`. If it is each person's own income, write "
            '"sum(income) OVER (PARTITION BY household_id)" with per = "household".'
        )
    notes.warn(
        "welfare_disagrees",
        f"The {fault}. It should be the household's per head, not each person's own.",
    )


def _note_incomplete(missing: dict[str, int], people: int, notes: Notes) -> None:
    for key, count in missing.items():
        if count == people:
            raise InputError(f"`{key}` is missing for everybody. Check its expression.")
        if count:
            notes.warn(
                "many_missing",
                f"`{key}` is missing for {counted(count, 'person', 'people')} of {people:,}. They "
                "count toward their household's size, and are left out wherever it is needed.",
                only_if=count > people / 10,
            )


def _note_top_code(by_age: Counter[float | None], notes: Notes) -> None:
    """A top code shows as more people at the oldest age than at the two before it together."""
    *younger, oldest = sorted(age for age in by_age if age is not None)[-3:]
    count = by_age[oldest]
    if count >= _FEWEST_TOP_CODED and count > sum(by_age[age] for age in younger):
        notes.add(
            f"Ages look top-coded at {oldest:g}, which {counted(count, 'person', 'people')} have. "
            "The prevalence of their band stands for all older ages."
        )
