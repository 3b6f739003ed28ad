"""A survey's ages in years, and signs that some of them are codes."""

from collections import Counter

from lifeyears.notes import Notes
from lifeyears.problems import counted, listed
from lifeyears.quoting import literal
from lifeyears.readers.labels import HIGHEST_BAND_CODE
from lifeyears.readers.labels.ages import age_band_of
from lifeyears.readers.surveys.questions import Questions
from lifeyears.readers.surveys.sample import Sample

_CODES = (97, 98, 99, *range(110, 131))
_FEWEST_AT_A_CODE = 5
_FEWEST_TO_JUDGE = 50


def age_in_years(sample: Sample, questions: Questions, number: str, notes: Notes) -> str:
    """SQL for the age, given that for its `number`. A label such as "45 to 49" gives its first."""
    if sample.types("members")["age"] == "VARCHAR":
        query = f"SELECT DISTINCT age FROM members WHERE age NOTNULL AND {number} ISNULL"
        labels = {literal(label): label for (label,) in sorted(sample.run(query).fetchall())}
        column = "members.age"
    else:
        labels, column = _labels_of_codes(sample, questions.numbers["age"] or "", notes), number
    bands = {value: band for value, label in labels.items() if (band := age_band_of(label))}
    if split := [
        labels[value]
        for value, (start, end) in bands.items()
        if any(start < age < end for age in questions.age_bands)
    ]:
        notes.warn(
            "ages_cut_through",
            f"The age bands cut through the ages {listed(split)}. Each counts as its first.",
        )
    cases = "".join(f" WHEN {value} THEN {band[0]}" for value, band in bands.items())
    return f"CASE {column}{cases} ELSE {number} END" if cases else number


def _labels_of_codes(sample: Sample, expression: str, notes: Notes) -> dict[str, str]:
    """A column's labels, if it holds only codes for bands, such as 2 for "5-9"."""
    labels = sample.value_labels(expression)
    starts = {code: band[0] for code, label in labels.items() if (band := age_band_of(label))}
    if sum(code != start for code, start in starts.items()) <= len(starts) / 2:
        return {}
    found = sample.run("SELECT DISTINCT age FROM members WHERE age NOTNULL ORDER BY 1").fetchall()
    if not found or any(code not in starts for (code,) in found):
        return {}
    [last] = found[-1]
    notes.add(f'`age` holds codes, so their labels were read: {last:g} is "{labels[last]}".')
    return {f"{code:g}": labels[code] for (code,) in found}


def doubt_ages(by_age: Counter[float | None], notes: Notes) -> None:
    ages = sorted(age for age in by_age if age is not None)
    if len(ages) > 2 and ages[0] <= 2 and ages[-1] <= HIGHEST_BAND_CODE:
        notes.warn(
            "ages_are_codes",
            f"`age` runs only from {ages[0]:g} to {ages[-1]:g}. If those are codes for bands, "
            'give ages in years, as in age = "5 * (band - 1)".',
            only_if=by_age.total() >= _FEWEST_TO_JUDGE,
        )
    if by_age[0] >= _FEWEST_TO_JUDGE and by_age[0] > sum(by_age[age] for age in (1, 2, 3)) > 0:
        notes.warn(
            "missing_code",
            f"`age` is 0 for {by_age[0]:,} people, more than at the next three ages together. If "
            "0 also stands for unknown, make those ages NULL in its expression.",
        )
    for code in _suspect_codes(by_age):
        notes.warn(
            "missing_code",
            f"`age` is {code} for {counted(by_age[code], 'person', 'people')}, more than at the "
            f"five ages before it together. If {code} means unknown, write "
            f"missing = {{ age = [{code}] }}.",
        )


def note_top_code(by_age: Counter[float | None], notes: Notes) -> None:
    """A top code shows as more people at the oldest age than at the two before it together."""
    *younger, oldest = sorted(age for age in by_age if age is not None)[-3:]
    count = by_age[oldest]
    is_heaped = count >= _FEWEST_AT_A_CODE and count > sum(by_age[age] for age in younger)
    if is_heaped and oldest not in _suspect_codes(by_age):
        notes.add(
            f"Ages look top-coded at {oldest:g}, which {counted(count, 'person', 'people')} have. "
            "The prevalence of their band stands for all older ages."
        )


def _suspect_codes(by_age: Counter[float | None]) -> list[int]:
    """Even as a top code, so high an age has fewer people than the five before it."""
    return [
        code
        for code in _CODES
        if by_age[code] >= _FEWEST_AT_A_CODE
        and by_age[code] > sum(by_age[age] for age in range(code - 5, code) if age not in _CODES)
    ]
