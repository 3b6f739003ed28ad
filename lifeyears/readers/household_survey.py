"""A household survey as one checked table of people, `people`, in the sample's own connection."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from lifeyears.notes import Notes
from lifeyears.problems import InputError, Problems, counted, listed
from lifeyears.project.poverty import Survey
from lifeyears.quoting import literal
from lifeyears.readers import cells
from lifeyears.readers.microdata import Sample, open_sample

_NUMBERS = ("age", "weight", "welfare", "national_line", "poor")


@contextmanager
def open_people(survey: Survey, notes: Notes, scratch_in: Path | None = None) -> Iterator[Sample]:
    expressions = {
        "household": survey.household,
        "psu": survey.psu or survey.household,
        "age": survey.age,
        "sex": survey.sex.column,
        "weight": survey.weight,
        "welfare": survey.welfare.value if survey.welfare else None,
        "national_line": survey.national_line,
        "poor": survey.poor,
    }
    with open_sample(survey, expressions, scratch_in) as sample:
        sample.create("members", where=sample.sql["where"])
        problems, sex = Problems(), ""
        with problems.gather():
            sex = _sex_of_codes(sample, survey)
        with problems.gather():
            _refuse_impossible(sample, survey)
        problems.raise_any()
        numbers = ", ".join(f"{_finite(key)} AS {key}" for key in _NUMBERS)
        sample.run(
            f"CREATE TEMP VIEW people AS SELECT * REPLACE ({sex} AS sex, {numbers}) FROM members"
        )
        _note_incomplete(sample, survey, notes)
        yield sample


def _finite(key: str) -> str:
    return f"CASE WHEN isfinite(TRY_CAST({key} AS DOUBLE)) THEN TRY_CAST({key} AS DOUBLE) END"


def _sex_of_codes(sample: Sample, survey: Survey) -> str:
    """SQL for `female` or `male`. The project file may give a value's code or its label."""
    labels = {
        _code(code): _code(text) for code, text in sample.value_labels(survey.sex.column).items()
    }
    wanted: Mapping[str, str] = {
        _code(code): sex for sex in ("male", "female") for code in getattr(survey.sex, sex)
    }
    cases, unknown = [], []
    found = sample.run(
        "SELECT sex::VARCHAR, count(*) FROM members WHERE sex IS NOT NULL GROUP BY 1 ORDER BY 1"
    )
    for value, count in found.fetchall():
        if sex := wanted.get(_code(value)) or wanted.get(labels.get(_code(value), "")):
            cases.append(f"WHEN {literal(value)} THEN '{sex}'")
        elif value.casefold() not in cells.MISSING:
            unknown.append(f"{counted(count, 'row')} with the value {value.removesuffix('.0')}")
    if unknown:
        raise InputError(
            f'column "{survey.sex.column}" in {listed(table.name for table in sample.tables)} has '
            f"{listed(unknown)}, which is neither male ({listed(survey.sex.male)}) nor female "
            f"({listed(survey.sex.female)}). Add it to `sex`, or leave those rows out with `where`."
        )
    return f"CASE sex::VARCHAR {' '.join(cases)} END" if cases else "NULL::VARCHAR"


def _code(value: object) -> str:
    try:
        return repr(float(str(value)))
    except ValueError:
        return str(value).strip().casefold()


def _refuse_impossible(sample: Sample, survey: Survey) -> None:
    mend = "Recode them in the expression, or leave them out with `where`."
    faults = {
        f"TRY_CAST({key} AS DOUBLE) IS NULL AND NOT {cells.is_missing(f'{key}::VARCHAR')}": (
            f"whose `{key}` is not a number. If it is 1,234 or the like, set `decimal`"
        )
        for key in _NUMBERS
    }
    faults |= {
        f"{_finite('age')} < 0": "with a negative `age`",
        f"{_finite('age')} > 130": "whose `age` is over 130, perhaps a code for unknown",
        f"{_finite('weight')} < 0": "with a negative `weight`",
        f"{_finite('national_line')} <= 0": "whose `national_line` is not above 0",
        f"{_finite('poor')} NOT IN (0, 1)": "whose `poor` is neither true nor false (1 or 0)",
    }
    for key in ("household", "psu", "stratum"):
        if getattr(survey, key):
            faults[f"{key} IS NULL AND {_finite('weight')} > 0"] = f"with no `{key}`"
    counts = ", ".join(f"count(*) FILTER ({condition})" for condition in faults)
    [(people, *found)] = sample.run(f"SELECT count(*), {counts} FROM members").fetchall()
    files = listed(table.name for table in sample.tables)
    if not people:
        raise InputError(f"nobody is left in {files} after `from` and `where`.")
    if problems := [
        f"{files} has {counted(count, 'row')} {fault}. {mend}"
        for count, fault in zip(found, faults.values(), strict=True)
        if count
    ]:
        raise InputError(*problems)


def _note_incomplete(sample: Sample, survey: Survey, notes: Notes) -> None:
    keys = [key for key in (*_NUMBERS, "sex") if getattr(survey, key)]
    counts = ", ".join(f"count(*) - count({key})" for key in keys)
    [(people, *missing)] = sample.run(f"SELECT count(*), {counts} FROM people").fetchall()
    for key, count in zip(keys, missing, strict=True):
        if count == people:
            raise InputError(f"`{key}` is missing for everybody. Check its expression.")
        if count:
            (notes.warn if count > people / 10 else notes.add)(
                f"`{key}` is missing for {counted(count, 'person', 'people')} of {people:,}. They "
                "count toward their household's size, and are left out wherever it is needed."
            )
