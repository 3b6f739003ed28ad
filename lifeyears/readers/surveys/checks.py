"""What is wrong with a survey's `members`, and what is worth a note."""

from collections import Counter

from lifeyears.notes import Notes
from lifeyears.problems import InputError, Problems, counted, listed
from lifeyears.project.survey import SexCodes, Survey
from lifeyears.quoting import literal
from lifeyears.readers.surveys.sample import Sample
from lifeyears.readers.tables import cells

NUMBERS = ("age", "weight", "welfare", "equivalence_scale", "national_line", "poor")
HOUSEHOLDS = "household_sizes"
_FEWEST_TOP_CODED = 5


def finite(key: str) -> str:
    return f"CASE WHEN isfinite({_number(key)}) THEN {_number(key)} END"


def _number(key: str) -> str:
    """A text file holds a flag as TRUE or yes as often as it does as 1."""
    number = f"TRY_CAST({key} AS DOUBLE)"
    return f"coalesce({number}, TRY_CAST(poor AS BOOLEAN)::DOUBLE)" if key == "poor" else number


def check_members(sample: Sample, survey: Survey, codes: SexCodes, notes: Notes) -> str:
    """Refuse or note what one scan of `members` shows. Returns SQL for `female` or `male`."""
    given = [key for key in NUMBERS if getattr(survey, key)]
    faults = _faults(sample, survey, given)
    conditions = [*faults.values(), *(f"{finite(key)} IS NULL" for key in given)]
    rows = sample.run(
        f"SELECT sex, floor({finite('age')}), count(*), "
        f"{', '.join(f'count_if({each})' for each in conditions)} FROM members GROUP BY 1, 2"
    ).fetchall()
    if not rows:
        raise InputError(f"nobody is left in {sample.file_names} after `from` and `where`.")
    by_sex, by_age = Counter[object](), Counter[float | None]()
    for sex, age, count, *_ in rows:
        by_sex[sex] += count
        by_age[age] += count
    totals = [sum(each or 0 for each in column) for column in list(zip(*rows, strict=True))[3:]]

    problems, sexes = Problems(), {}
    with problems.gather():
        sexes = _sex_of_codes(sample, codes, by_sex)
    for fault, count in zip(faults, totals, strict=False):
        if count:
            problems.add(
                f"{sample.file_names} has {counted(count, 'row')} {fault}. Recode them in the "
                "expression, or leave them out with `where`."
            )
    problems.raise_any()

    missing = dict(zip(given, totals[len(faults) :], strict=True))
    missing["sex"] = sum(count for code, count in by_sex.items() if code not in sexes)
    _note_incomplete(missing, by_sex.total(), notes)
    _note_top_code(by_age, notes)
    if dropped := sample.row_count - by_sex.total():
        notes.add(f"`where` left out {counted(dropped, 'person', 'people')}.")
    cases = (f"WHEN {literal(code)} THEN '{sex}'" for code, sex in sexes.items())
    return f"CASE sex {' '.join(cases)} END"


def check_households(sample: Sample, survey: Survey, notes: Notes) -> None:
    """Tabulate the size of each household, and see that its members agree on its welfare."""
    welfare = finite("welfare")
    sample.run(
        f"""CREATE TEMP TABLE {HOUSEHOLDS} AS
            SELECT household, count(*)::INTEGER AS household_size,
                   count({welfare}) = 1 AND count(*) > 1 AS is_on_one_row,
                   max({welfare}) - min({welfare}) > 1e-6 * max(abs({welfare})) AS disagrees
            FROM members WHERE household IS NOT NULL GROUP BY household"""
    )
    [(count, on_one_row, shared)] = sample.run(
        "SELECT count_if(disagrees), count_if(is_on_one_row), count_if(household_size > 1) "
        f"FROM {HOUSEHOLDS}"
    ).fetchall()
    if on_one_row and on_one_row > shared / 2:
        notes.warn(
            f"In {counted(on_one_row, 'household')} only one member has `welfare`, and the others "
            'were left out. To share it, write "max(income) OVER (PARTITION BY household_id)".'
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
    notes.warn(f"The {fault}. It should be the household's per head, not each person's own.")


def _faults(sample: Sample, survey: Survey, given: list[str]) -> dict[str, str]:
    """Each fault's description, and the condition that finds it."""
    types = sample.types("members")
    faults = {}
    for key in (key for key in given if types[key] not in ("DOUBLE", "BIGINT", "BOOLEAN")):
        is_text = f"{_number(key)} IS NULL AND NOT {cells.is_missing(f'{key}::VARCHAR')}"
        [(text,)] = sample.run(f"SELECT mode({key}) FROM members WHERE {is_text}").fetchall()
        if text is not None:
            wanted = "neither true nor false" if key == "poor" else "not a number"
            hint = " (see `decimal`)" * cells.is_number(str(text))
            faults[f'whose `{key}` is {wanted}, such as "{str(text)[:40]}"{hint}'] = is_text
    for key, fault, condition in (
        ("age", "with a negative `age`", "< 0"),
        ("age", "whose `age` is over 130, perhaps a code for unknown", "> 130"),
        ("weight", "with a negative `weight`", "< 0"),
        ("national_line", "whose `national_line` is not above 0", "<= 0"),
        ("equivalence_scale", "whose `equivalence_scale` is not above 0", "<= 0"),
        ("poor", "whose `poor` is neither true nor false (1 or 0)", "NOT IN (0, 1)"),
    ):
        if key in given:
            faults[fault] = f"{finite(key)} {condition}"
    for key in ("household", "psu", "stratum"):
        if getattr(survey, key):
            faults[f"with no `{key}`"] = f"{key} IS NULL AND {finite('weight')} > 0"
        if types[key] == "DOUBLE":
            fault = f"whose `{key}` was rounded by a spreadsheet, as in 1.23457E+12"
            is_rounded = f"{key} >= 1e11 AND {key} = printf('%.5e', {key})::DOUBLE"
            faults[fault] = is_rounded
    return faults


def _sex_of_codes(sample: Sample, codes: SexCodes, found: Counter[object]) -> dict[object, str]:
    """The sex of each value found. The project file may give a value's code or its label."""
    labels = {_code(code): _code(text) for code, text in sample.value_labels(codes.column).items()}
    wanted = {_code(code): sex for sex in ("male", "female") for code in getattr(codes, sex)}
    sexes, unknown = {}, []
    for value in sorted(found.keys() - {None}, key=str):
        if sex := wanted.get(_code(value)) or wanted.get(labels.get(_code(value), "")):
            sexes[value] = sex
        elif str(value).casefold() not in cells.MISSING:
            written = str(value).removesuffix(".0")
            unknown.append(f"{counted(found[value], 'row')} with the value {written}")
    if unknown:
        raise InputError(
            f'column "{codes.column}" in {sample.file_names} has {listed(unknown)}, which is '
            f"neither male ({listed(codes.male)}) nor female ({listed(codes.female)}). Add it to "
            "`sex`, or leave those rows out with `where`."
        )
    return sexes


def _code(value: object) -> str:
    try:
        return repr(float(str(value)))
    except ValueError:
        return str(value).strip().casefold()


def _note_incomplete(missing: dict[str, int], people: int, notes: Notes) -> None:
    for key, count in missing.items():
        if count == people:
            raise InputError(f"`{key}` is missing for everybody. Check its expression.")
        if count:
            (notes.warn if count > people / 10 else notes.add)(
                f"`{key}` is missing for {counted(count, 'person', 'people')} of {people:,}. They "
                "count toward their household's size, and are left out wherever it is needed."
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
