"""What is wrong with a survey's `answers`, from one scan of them."""

from collections import Counter
from dataclasses import dataclass
from math import gcd

import numpy as np

from lifeyears.methods import Array
from lifeyears.notes import Notes
from lifeyears.problems import InputError, Problems, counted, listed
from lifeyears.project.microdata import Microdata
from lifeyears.project.survey import SexCodes
from lifeyears.readers.surveys.ages import doubt_ages
from lifeyears.readers.surveys.privacy import is_quotable, masked
from lifeyears.readers.surveys.questions import Questions
from lifeyears.readers.surveys.sample import Sample
from lifeyears.readers.tables import cells

_IMPOSSIBLE = {
    "with a negative `age`": "age < 0",
    "whose `age` is over 130, perhaps a code for unknown": "age > 130",
    "with a negative `weight`": "weight < 0",
}
_NUMERIC = ("DOUBLE", "DECIMAL", "BIGINT", "INTEGER", "BOOLEAN")
_FEWEST_CELLS = 20
_MOST_LOST_TO_WEIGHTS, _WIDEST_LINES = 10, 50
_WORDS_FOR_SEX = ("male", "female", "man", "woman", "men", "women")


@dataclass(frozen=True)
class Census:
    """Counts of the people whom `where` keeps."""

    by_age: Counter[float | None]
    missing: dict[str, int]
    """Those who lack each number that was asked for, and a sex."""
    sexes: dict[object, str]
    """The sex that each code stands for."""
    doubts: dict[str, int]
    """Those who meet each of the questions' `doubts`."""


def check_answers(sample: Sample, block: Microdata, questions: Questions, notes: Notes) -> Census:
    given = [key for key, expression in questions.numbers.items() if expression]
    faults = _faults(sample, block, questions, given)
    conditions = [*faults.values(), *(f"{key} IS NULL" for key in given)]
    conditions += questions.doubts.values()
    counts = ", ".join(f"count_if({each})" for each in conditions)
    line = "national_line" if "national_line" in given else "1"
    spreads = f"count_if(weight > 0), sum(weight), sum(weight * weight), min({line}), max({line})"
    found = sample.run(
        f"SELECT sex, floor(age), count(*), {counts}, [{spreads}]::DOUBLE[] FROM answers "
        "WHERE kept GROUP BY 1, 2"
    ).fetchall()
    rows = [row[:-1] for row in found]
    by_sex, by_age = Counter[object](), Counter[float | None]()
    for sex, age, count, *_ in rows:
        by_sex[sex] += count
        by_age[age] += count
    totals = [sum(each or 0 for each in column) for column in list(zip(*rows, strict=True))[3:]]
    missing = dict(zip(given, totals[len(faults) :], strict=False))
    doubts = dict(zip(questions.doubts, totals[len(faults) + len(given) :], strict=True))

    problems, sexes = Problems(), {}
    if questions.sex:
        with problems.gather():
            sexes = _sex_of_codes(sample, questions.sex, by_sex)
        missing["sex"] = sum(count for code, count in by_sex.items() if code not in sexes)
    for fault, count in zip(faults, totals, strict=False):
        if count:
            problems.add(
                f"{sample.file_names} has {counted(count, 'row')} {fault}. Recode them in the "
                "expression, list their codes in `missing`, or leave them out with `where`."
            )
    problems.raise_any()
    doubt_ages(by_age, notes)
    _doubt_copies([count for _, _, count, *_ in rows], sample, notes)
    _doubt_spreads(np.array([row[-1] for row in found], float), notes)
    return Census(by_age, missing, sexes, doubts)


def _doubt_copies(counts: list[int], sample: Sample, notes: Notes) -> None:
    """By chance, twenty counts are all even once in a million."""
    if len(counts) >= _FEWEST_CELLS and len(set(counts)) > 2 and (copies := gcd(*counts)) > 1:
        notes.warn(
            "people_repeated",
            f"Everybody seems to be in {sample.file_names} more than once: the count at every age "
            f"is a multiple of {copies}. Look for a copy among `files`, or keep one imputation "
            "with `where`.",
        )


def _doubt_spreads(cells: Array, notes: Notes) -> None:
    """Weights or lines in two units. A row has the sums and extremes of one age and sex."""
    people, total, squares = np.nansum(cells[:, :3], axis=0)
    if people * squares > _MOST_LOST_TO_WEIGHTS * total**2:
        notes.warn(
            "uneven_weights",
            f"A few rows have most of the `weight`: the {people:,.0f} count for as much as "
            f"{total**2 / squares:,.0f} with equal weights would, where a quarter as many or more "
            "is usual. Check that all weights are in one unit, and that none is a code.",
        )
    lowest, highest = np.fmin.reduce(cells[:, 3]), np.fmax.reduce(cells[:, 4])
    if highest > _WIDEST_LINES * lowest:
        notes.warn(
            "doubtful_scale",
            f"`national_line` runs from {lowest:,.6g} to {highest:,.6g}, which neither prices nor "
            "the sizes of households explain. Check that all rows have it in one unit.",
        )


def _faults(
    sample: Sample, block: Microdata, questions: Questions, given: list[str]
) -> dict[str, str]:
    """Each fault's description, and the condition that finds it."""
    types = sample.types("members")
    faults = {}
    for key in (key for key in given if not types[key].startswith(_NUMERIC)):
        is_text = (
            f"{key} IS NULL AND TRY_CAST(raw_{key} AS DOUBLE) IS NULL "
            f"AND NOT {cells.is_missing(f'raw_{key}::VARCHAR')}"
        )
        query = f"SELECT raw_{key}::VARCHAR, count(*) FROM answers WHERE kept AND {is_text}"
        for text, rows in sample.run(f"{query} GROUP BY 1 ORDER BY 2 DESC, 1 LIMIT 1").fetchall():
            wanted = "neither true nor false" if key in questions.flags else "not a number"
            hint = " (see `decimal`)" * cells.is_number(text)
            is_safe = is_quotable(text, rows)
            example = f'such as "{text[:40]}"' if is_safe else f'in the form "{masked(text)}"'
            faults[f"whose `{key}` is {wanted}, {example}{hint}"] = is_text
    faults |= {**_IMPOSSIBLE, **questions.faults}
    for key in (key for key in questions.flags if key in given):
        faults[f"whose `{key}` is neither true nor false (1 or 0)"] = f"{key} NOT IN (0, 1)"
    design = {"household": questions.household, "psu": block.psu, "stratum": block.stratum}
    for key, expression in design.items():
        if expression:
            faults[f"with no `{key}`"] = f"{key} IS NULL AND {questions.counted}"
        if types.get(key) == "DOUBLE":
            fault = f"whose `{key}` was rounded by a spreadsheet, as in 1.23457E+12"
            faults[fault] = f"{key} >= 1e11 AND {key} = printf('%.5e', {key})::DOUBLE"
    return faults


def _sex_of_codes(sample: Sample, codes: SexCodes, found: Counter[object]) -> dict[object, str]:
    """The sex of each value found. The project file may give a value's code or its label."""
    labels = {_code(code): _code(text) for code, text in sample.value_labels(codes.column).items()}
    wanted = {_code(code): sex for sex in ("male", "female") for code in getattr(codes, sex)}
    sexes, unknown, rare = {}, [], 0
    for value in sorted(found.keys() - {None}, key=str):
        if sex := wanted.get(_code(value)) or wanted.get(labels.get(_code(value), "")):
            sexes[value] = sex
        elif str(value).casefold() not in cells.MISSING:
            written = str(value).removesuffix(".0")
            if is_quotable(written, found[value]) or written.casefold() in _WORDS_FOR_SEX:
                unknown.append(f"{counted(found[value], 'row')} with the value {written}")
            else:
                rare += found[value]
    if rare:
        unknown.append(f"{counted(rare, 'row')} with a rare value")
    if unknown:
        raise InputError(
            f'column "{codes.column}" in {sample.file_names} has {listed(unknown)}, which is '
            f"neither male ({listed(codes.male)}) nor female ({listed(codes.female)}). Add it to "
            "`sex` or `missing`, or leave those rows out with `where`."
        )
    return sexes


def _code(value: object) -> str:
    value = {"true": 1, "false": 0}.get(str(value).strip().casefold(), value)
    try:
        return repr(float(str(value)))
    except ValueError:
        return str(value).strip().casefold()
