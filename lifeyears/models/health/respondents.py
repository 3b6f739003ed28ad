"""A health survey's people, and who among them is left out of the fit."""

from collections.abc import Iterator
from contextlib import contextmanager

from lifeyears.models.surveys.unit_totals import people_of
from lifeyears.models.work import Work
from lifeyears.notes import Notes
from lifeyears.problems import InputError, counted, listed
from lifeyears.project.health import Hrql
from lifeyears.readers.surveys.people import People
from lifeyears.readers.surveys.questions import Questions

_NEAR_ZERO = ("score = 0", "score <> 0 AND score <= 0.3", "score > 0 AND score < 1")
_OFF_THE_SCALE = "whose `score` is far off the scale from 0 (death) to 1 (full health)"


@contextmanager
def respondents(block: Hrql, work: Work) -> Iterator[People]:
    """Everybody is there, for the design's sake, with `score` among their numbers."""
    needed = {key: f"`{key}`" for key in ("score", "age", "weight")}
    needed |= {f"subgroup_{n}": f"the group {name}" for n, name in enumerate(block.groups, start=1)}
    is_eligible = f"kept AND coalesce(age >= {block.age_bands[0]}, true)"
    is_fitted = " AND ".join([is_eligible, "weight > 0", *(f"{key} NOTNULL" for key in needed)])
    questions = Questions(
        {"score": block.score, "age": block.age, "weight": block.weight or "1"},
        groups=block.groups,
        faults={_OFF_THE_SCALE: f"{is_fitted} AND abs(score) > 2"},
        counted=is_fitted,
        is_domain=True,
        age_bands=block.age_bands,
        most_subgroups=2000,
        no_labels=("", "NA", ".", "nan", "NaN"),
    )
    with people_of(block, questions, work) as people:
        _note_left_out(people, block, needed, is_eligible, is_fitted, work.notes)
        yield people


def _note_left_out(
    people: People,
    block: Hrql,
    needed: dict[str, str],
    is_eligible: str,
    is_fitted: str,
    notes: Notes,
) -> None:
    reasons = {
        "NOT kept": "outside `where`",
        f"kept AND NOT ({is_eligible})": f"younger than {block.age_bands[0]}",
        f"{is_eligible} AND weight = 0": "with a weight of 0",
        **{f"{is_eligible} AND {key} ISNULL": f"without {name}" for key, name in needed.items()},
    }
    everybody, fitted, above, minus_one, zero, low, between, *counts = people.count(
        "true", is_fitted, f"{is_fitted} AND score > 1", f"{is_fitted} AND score = -1",
        *(f"{is_fitted} AND {each}" for each in _NEAR_ZERO), *reasons,
    )  # fmt: skip
    found = listed(
        (f"{count:,} {why}" for count, why in zip(counts, reasons.values(), strict=True) if count),
        None,
    )
    if not fitted:
        raise InputError(
            f"nobody is left to fit the model on. Of {everybody:,} rows: {found or 0}."
        )
    if found:
        notes.add(
            f"The fit uses {fitted:,} of {counted(everybody, 'row')}. The rest stay in the "
            f"design but not in the fit: {found}."
        )
    if above:
        notes.warn(
            "weight_above_one",
            f"`score` is above 1, which is full health, in {counted(above, 'row')}.",
        )
    if minus_one:
        notes.warn(
            "missing_code",
            f"`score` is −1 in {counted(minus_one, 'row')}. If that is a code for no "
            "answer, write missing = { score = -1 }.",
        )
    if between > fitted / 5 and zero > max(fitted / 50, 3 * low, 4):
        notes.warn(
            "missing_code",
            f"`score` is exactly 0, which is death, in {counted(zero, 'row')}, and otherwise 0.3 "
            f"or less in {low:,}. If 0 means no answer, write missing = {{ score = 0 }}.",
        )
    if not block.weight:
        notes.add("No `weight` is given, so everybody counts equally.")
    if not block.psu and not block.replicate_weights:
        notes.add("No `psu` is given, so the errors take each person as drawn independently.")
