"""A health survey as one checked view, `respondents`, in the sample's own connection."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from lifeyears.notes import Notes
from lifeyears.problems import InputError, counted, listed
from lifeyears.project.health import Hrql
from lifeyears.quoting import identifier, literal
from lifeyears.readers.labels.ages import age_band_of
from lifeyears.readers.surveys.sample import Sample, open_sample
from lifeyears.readers.tables import cells

_NUMBERS = ("score", "age", "weight")


@contextmanager
def open_respondents(block: Hrql, notes: Notes, scratch_in: Path) -> Iterator[Sample]:
    """Columns `stratum`, `psu`, `weight`, `score`, `variable0` (the age band), `variable1`, ...

    Everybody is there, for the design's sake. Those outside the fit have only a stratum and a PSU.
    """
    groups = {f"groups.{name}": sql for name, sql in block.groups.items()}
    expressions = {"score": block.score, "age": block.age, "weight": block.weight or "1", **groups}
    with open_sample(block, expressions, scratch_in, notes) as sample:
        sample.create("answers")
        sample.release_files()
        numbers = [f"{_number(key)} AS {key}" for key in ("score", "weight")]
        numbers.append(f"{_age(sample, block, notes)} AS age")
        levels = [f"{_level(key)} AS level{n}" for n, key in enumerate(groups, start=1)]
        sample.run(
            f"""CREATE TEMP VIEW typed AS
                SELECT stratum, {"psu" if block.psu else "rowid"} AS psu,
                       coalesce("where"::BOOLEAN, false) AS kept, {", ".join(numbers + levels)},
                       {" , ".join(f"{key} AS raw_{key}" for key in _NUMBERS)}
                FROM answers"""
        )
        needed = {key: f"`{key}`" for key in _NUMBERS}
        needed |= {f"level{n}": f"the group {name}" for n, name in enumerate(block.groups, start=1)}
        is_eligible = f"kept AND coalesce(age >= {block.age_bands[0]}, true)"
        is_fitted = " AND ".join([is_eligible, "weight > 0", *(f"{k} NOTNULL" for k in needed)])
        _refuse_impossible(sample, is_fitted)
        _note_left_out(sample, block, needed, is_eligible, is_fitted, notes)
        band = " ".join(f"WHEN age >= {age} THEN '{age}'" for age in reversed(block.age_bands))
        variables = [f"CASE {band} END", *(f"level{n + 1}" for n in range(len(groups)))]
        fitted = {"weight": "weight", "score": "score"}
        fitted |= {f"variable{n}": sql for n, sql in enumerate(variables)}
        columns = ", ".join(f"if({is_fitted}, {sql}, NULL) AS {key}" for key, sql in fitted.items())
        sample.run(f"CREATE TEMP VIEW respondents AS SELECT stratum, psu, {columns} FROM typed")
        yield sample


def _number(key: str) -> str:
    value = f"TRY_CAST(answers.{key} AS DOUBLE)"
    return f"CASE WHEN isfinite({value}) THEN {value} END"


def _age(sample: Sample, block: Hrql, notes: Notes) -> str:
    """SQL for the age in years. A label such as "45 to 49" or "80+" gives its first."""
    labels = sample.run(
        f"SELECT DISTINCT age::VARCHAR FROM answers WHERE age NOTNULL AND {_number('age')} ISNULL"
    ).fetchall()
    bands = {label: band for (label,) in sorted(labels) if (band := age_band_of(label))}
    if split := [
        label
        for label, (start, end) in bands.items()
        if any(start < age < end for age in block.age_bands)
    ]:
        notes.warn(f"`age_bands` cut through the ages {listed(split)}. Each counts as its first.")
    cases = "".join(f" WHEN {literal(label)} THEN {band[0]}" for label, band in bands.items())
    return (
        f"CASE answers.age::VARCHAR{cases} ELSE {_number('age')} END" if cases else _number("age")
    )


def _level(key: str) -> str:
    """SQL for a group's label as text. R writes a missing one as NA."""
    label = rf"""regexp_replace(trim({identifier(key)}::VARCHAR), '^(-?\d+)\.0+$', '\1')"""
    return f"CASE WHEN {label} NOT IN ('', 'NA', '.', 'nan', 'NaN') THEN {label} END"


def _counts(sample: Sample, *conditions: str) -> tuple[int, ...]:
    counts = ", ".join(f"count(*) FILTER ({condition})" for condition in conditions)
    return tuple(sample.run(f"SELECT {counts} FROM typed").fetchall()[0])


def _refuse_impossible(sample: Sample, is_fitted: str) -> None:
    faults = {
        f"kept AND {key} ISNULL AND NOT {cells.is_missing(f'raw_{key}::VARCHAR')}": (
            f"whose `{key}` is not a number"
        )
        for key in _NUMBERS
    }
    faults |= {
        "kept AND age < 0": "with a negative `age`",
        "kept AND age > 130": "whose `age` is over 130, perhaps a code for unknown",
        "kept AND weight < 0": "with a negative `weight`",
        f"{is_fitted} AND abs(score) > 2": (
            "whose `score` is far off the scale from 0 (death) to 1 (full health)"
        ),
        f"{is_fitted} AND psu ISNULL": "with no `psu`",
        f"{is_fitted} AND stratum ISNULL": "with no `stratum`",
    }
    files = sample.file_names
    if problems := [
        f"{files} has {counted(count, 'row')} {fault}. Recode them in the expression, or leave "
        "them out with `where`."
        for count, fault in zip(_counts(sample, *faults), faults.values(), strict=True)
        if count
    ]:
        raise InputError(*problems)


def _note_left_out(
    sample: Sample,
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
    everybody, fitted, above, minus_one, *counts = _counts(
        sample, "true", is_fitted, f"{is_fitted} AND score > 1", f"{is_fitted} AND score = -1",
        *reasons,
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
        notes.warn(f"`score` is above 1, which is full health, in {counted(above, 'row')}.")
    if minus_one:
        notes.warn(f"`score` is −1 in {counted(minus_one, 'row')}. Is that a code for missing?")
    if not block.weight:
        notes.add("No `weight` is given, so everybody counts equally.")
    if not block.psu:
        notes.add("No `psu` is given, so the errors take each person as drawn independently.")
