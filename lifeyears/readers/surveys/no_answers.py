"""Codes for no answer: those that `missing` or a file's labels declare, and any that look so."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import partial

from lifeyears.notes import Notes
from lifeyears.problems import InputError, counted, suggestion
from lifeyears.project.microdata import Microdata
from lifeyears.quoting import identifier, literal
from lifeyears.readers.surveys.privacy import means_no_answer
from lifeyears.readers.surveys.questions import Questions
from lifeyears.readers.surveys.sample import Sample

_NINES = [
    999,
    *(round(10**digits - less, 2) for digits in range(4, 13) for less in (0.01, 1, 2, 3)),
    *(int(digit * digits) for digit in "78" for digits in range(5, 11)),
]
_NEGATIVES = [
    *range(-9, 0),
    -77,
    -88,
    -97,
    -98,
    -888,
    -998,
    -9998,
    *(1 - 10**n for n in range(2, 11)),
]
_FEWEST_NEGATIVES, _LEAST_SHARE_NEGATIVE = 3, 0.001
_FEWEST_IN_A_HEAP, _LEAST_SHARE_IN_A_HEAP = 10, 0.01


@dataclass(frozen=True)
class _Watched:
    """A column of the files that the expression `key` uses. `members` keeps it as `stored`."""

    key: str
    column: str
    stored: str
    is_bare: bool
    """Whether the expression is the column and nothing more."""
    labelled: dict[float, str]
    """Its codes whose labels mean no answer."""
    declared: list[float]


class NoAnswers:
    """It changes the sample's expressions before `members` is made, and reports afterwards."""

    def __init__(self, sample: Sample, block: Microdata, questions: Questions) -> None:
        self.sample, self.questions, self.block = sample, questions, block
        self.watched: list[_Watched] = []
        for key, expression in questions.numbers.items():
            if expression:
                self._watch(key, expression)
        for name, codes in block.missing.items():
            self._declare(name, codes)

    def note(self, kept: str, notes: Notes) -> None:
        for each in self.watched:
            is_amount = each.key in self.questions.amounts
            codes = [*each.labelled, *each.declared, *([*_NINES, *_NEGATIVES] * is_amount)]
            found = self.sample.run(
                f"SELECT {_code(each.stored, codes)} AS code, count(*), count({each.key}), "
                f"max(if({each.key} NOTNULL, {each.stored}, NULL)) FROM members WHERE {kept} "
                "GROUP BY 1 ORDER BY 1"
            ).fetchall()
            people = sum(rows for _, rows, _, _ in found)
            highest = next((top for code, _, _, top in found if code is None), None) or 0
            for code, rows, used, _ in found:
                if each.is_bare and code in each.labelled:
                    notes.add(
                        f"`{each.key}` is {code:.15g}, which the file labels "
                        f'"{each.labelled[code]}", in {counted(rows, "row")}. That was read as '
                        "missing."
                    )
                elif code is not None and used:
                    is_odd = _is_odd(each.key, code, used, people, highest)
                    self._doubt(each, code, used, is_odd, notes)

    def _doubt(self, each: _Watched, code: float, rows: int, is_odd: bool, notes: Notes) -> None:
        written = f"{code:.15g}"
        if re.search(rf"(?<![\w.]){written}(?![\w.])", self.questions.numbers[each.key] or ""):
            return  # The expression deals with it.
        if code in each.labelled:
            why = f'The file labels that "{each.labelled[code]}"'
        elif code in each.declared:
            why = f"`missing.{each.key}` tests the expression's result, and not its columns"
        elif is_odd:
            why = "That looks like a code for no answer"
        else:
            return
        name = each.key if each.is_bare else f'"{each.column}"'
        notes.warn(
            "missing_code",
            f'The column "{each.column}" is {written} in {counted(rows, "row")}, which '
            f"`{each.key}` took as a real value. {why}. To leave them out, write "
            f"missing = {{ {name} = [{written}] }}.",
        )

    def _watch(self, key: str, expression: str) -> None:
        for column, sql in self._columns_in(expression):
            is_bare = expression.strip() in (column, sql)
            labelled = {
                float(code): label
                for code, label in self.sample.value_labels(column).items()
                if isinstance(code, int | float) and means_no_answer(label)
            }
            given = () if is_bare else self.block.missing.get(key, ())
            declared = [float(code) for code in given if not isinstance(code, str)]
            stored = f"watched_{len(self.watched)}"
            is_wanted = labelled or declared or key in self.questions.amounts
            if is_wanted and self.sample.offer(stored, sql):
                self.watched.append(_Watched(key, column, stored, is_bare, labelled, declared))
                if is_bare and labelled:
                    self.sample.sql[key] = _without(list(labelled), self.sample.sql[key])

    def _columns_in(self, expression: str) -> Iterator[tuple[str, str]]:
        """Each column that gives an expression its value, and how SQL names it there."""
        if expression in self.sample.headers and not expression.isdigit():
            yield expression, identifier(expression)
            return
        text = re.sub(r"(?i)'[^']*'|partition\s+by[^)]*", "", expression)
        headers = {column.casefold(): column for column in self.sample.headers}
        for sql, name in dict.fromkeys(re.findall(r'((?:\w+\.)?("[^"]+"|[^\W\d]\w*))', text)):
            if column := headers.get(name.strip('"').casefold()):
                yield column, sql

    def _declare(self, name: str, codes: Sequence[float | str]) -> None:
        sql, sex = self.sample.sql, self.questions.sex
        expressions = {
            **{key: each for key, each in self.questions.numbers.items() if each},
            **({"sex": sex.column} if sex else {}),
            **{f"groups.{key}": each for key, each in self.questions.groups.items()},
        }
        key = next((each for each in (name, f"groups.{name}") if each in expressions), None)
        labels = self.sample.value_labels(expressions[key] if key else name)
        codes = [*codes, *(str(code) for code, label in labels.items() if label in codes)]
        if key:
            sql[key] = _without(codes, sql[key])
        elif not self.sample.rewrite(name, partial(_without, codes)):
            raise InputError(
                f'`missing` names "{name}", which is no key of this block, and no column that its '
                f"expressions use. {suggestion(name, expressions)}"
            )


def _is_odd(key: str, code: float, rows: int, people: int, highest: float) -> bool:
    """Whether a value that is written like a code is also used like one."""
    if code < 0:
        return rows >= max(_FEWEST_NEGATIVES, _LEAST_SHARE_NEGATIVE * people)
    # People round their incomes, so real ones heap at zeros. Many share one line.
    is_heap = key == "welfare" and rows >= max(_FEWEST_IN_A_HEAP, _LEAST_SHARE_IN_A_HEAP * people)
    return is_heap or code > max(highest, 999)


def _code(column: str, codes: list[float]) -> str:
    """SQL for a number if it is one of the codes. Most fail the first test, which is quick."""
    least = min((each for each in codes if each >= 0), default=0)
    is_code = f"list_contains('{codes}'::DOUBLE[], {column})"
    return f"CASE WHEN {column} < 0 OR {column} >= {least} THEN if({is_code}, {column}, NULL) END"


def _without(codes: Collection[float | str], sql: str) -> str:
    """SQL for a value, or NULL if it is one of the codes, as a number or as text."""
    texts = ", ".join(map(literal, codes))
    numbers = ", ".join(f"TRY_CAST({literal(code)} AS DOUBLE)" for code in codes)
    is_code = f"TRY_CAST({sql} AS DOUBLE) IN ({numbers})"
    if any(isinstance(code, str) for code in codes):
        is_code += f" OR ({sql})::VARCHAR IN ({texts})"
    return f"(CASE WHEN {is_code} THEN NULL ELSE {sql} END)"
