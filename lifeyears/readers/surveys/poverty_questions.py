"""What a `[surveys]` block asks of its files, and who among its people is left out."""

from lifeyears.notes import Notes
from lifeyears.problems import InputError, counted
from lifeyears.project.survey import Survey
from lifeyears.readers.surveys.ages import note_top_code
from lifeyears.readers.surveys.people import People
from lifeyears.readers.surveys.questions import Questions

_SIZE_COLUMNS = r"(h|hh|hhld|household)size|hx040|tamhog|totpers|numper|numprec|np|ht19"
_FLAG_COLUMNS = r"(is)?poor|p0|pobre(06)?|vhpobreza|hx080|(poverty|poor)flag|inpoverty|pauvre"
_MOST_AT_ZERO = 0.25
_LARGEST_HOUSEHOLD = 70


def poverty_questions(survey: Survey) -> Questions:
    keys = ("age", "weight", "equivalence_scale", "poor", "healthy")
    numbers = {key: getattr(survey, key) for key in keys}
    for key, amount in {"welfare": survey.welfare, "national_line": survey.national_line}.items():
        numbers[key] = amount.value if amount else None
    if not survey.has_ages:
        numbers |= {"age": "0", "size": survey.size}
    return Questions(
        numbers,
        flags=["poor", "healthy"],
        amounts=["welfare", "national_line"],
        sex=survey.sex if survey.has_ages else None,
        household=survey.household,
        groups=survey.groups,
        faults={
            f"whose `{key}` is not above 0": f"{key} <= 0"
            for key in ("national_line", "equivalence_scale", "size")
            if numbers.get(key)
        },
        answered="coalesce(welfare, poor) NOTNULL" + " AND sex NOTNULL" * survey.has_ages,
        doubts={
            "weightless": "weight = 0",
            "penniless": "welfare = 0 AND weight > 0",
            "crowded": f"size > {_LARGEST_HOUSEHOLD}",
            "flagged": "stated_poor IN (0, 1)",
            "oddly flagged": "stated_poor NOT IN (0, 1)",
        },
        spares={"stated_size": _SIZE_COLUMNS, "stated_poor": _FLAG_COLUMNS},
    )


def note_left_out(people: People, survey: Survey, notes: Notes) -> None:
    census, rows = people.census, people.census.by_age.total()

    def some(count: int) -> str:
        return counted(count, *(("person", "people") if survey.has_ages else ("household",)))

    for key, count in census.missing.items():
        if count == rows:
            raise InputError(f"`{key}` is missing for everybody. Check its expression.")
        if count and key != "healthy":
            members = " count toward their household's size, and" * survey.has_ages
            notes.warn(
                "many_missing",
                f"`{key}` is missing for {some(count)} of {rows:,}. They{members} are left out "
                "wherever it is needed.",
                only_if=count > rows / 10,
            )
    if survey.has_ages:
        note_top_code(census.by_age, notes)
    if dropped := people.sample.row_count - rows:
        notes.add(f"`where` left out {some(dropped)}.")
    if weightless := census.doubts["weightless"]:
        notes.add(f"`weight` is 0 for {some(weightless)}, left out of the sample's size.")
    if (penniless := census.doubts["penniless"]) > _MOST_AT_ZERO * (rows - weightless):
        notes.warn(
            "welfare_is_zero",
            f"`welfare` is exactly 0 for {some(penniless)} of {rows:,}, who count as poor. If it "
            "stands on the head's row alone, write \"max(income) OVER (PARTITION BY "
            'household_id)". If 0 means no answer, write missing = { welfare = [0] }.',
        )
    if crowded := census.doubts["crowded"]:
        notes.warn(
            "household_size",
            f"`size` is over {_LARGEST_HOUSEHOLD} for {some(crowded)}. If that is a code for no "
            "answer, list it in `missing`.",
        )
    for dimension in people.dimensions:
        dimension.note_gaps(notes)
