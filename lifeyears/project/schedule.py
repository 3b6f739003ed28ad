"""The `refresh` key."""

import re
from calendar import monthrange
from typing import Annotated

from pydantic import AfterValidator

_SHORTHANDS = {
    "@hourly": "0 * * * *",
    "@daily": "0 0 * * *",
    "@weekly": "0 0 * * 0",
    "@monthly": "0 0 1 * *",
    "@yearly": "0 0 1 1 *",
}
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_WEEKDAYS = ("sun", "mon", "tue", "wed", "thu", "fri", "sat")
_FIELDS = (
    ("minute", 0, 59, ()),
    ("hour", 0, 23, ()),
    ("day", 1, 31, ("l",)),
    ("month", 1, 12, _MONTHS),
    ("weekday", 0, 7, _WEEKDAYS),
)
_TERM = re.compile(r"(?:\*|(\w+)(?:-(\w+))?)(?:/0*[1-9]\d*|#[1-5])?", re.ASCII)
_LEAP_YEAR = 2000
_EXAMPLE = '"0 4 1 * *" is 04:00 UTC on the first of each month'


def _checked(text: str) -> str:
    fields = _SHORTHANDS.get(text.strip(), text).lower().split()
    if len(fields) != len(_FIELDS):
        raise ValueError(
            f'"{text}" is not a cron expression, which gives the minute, hour, day, month and '
            f"weekday: {_EXAMPLE}"
        )
    for field, (name, low, high, words) in zip(fields, _FIELDS, strict=True):
        terms = [_TERM.fullmatch(term) for term in field.split(",")]
        ends = [end for term in terms if term for end in term.groups() if end and end not in words]
        if not all(terms) or not all(end.isdigit() and low <= int(end) <= high for end in ends):
            raise ValueError(
                f'the {name} in the cron expression "{text}" must be *, or from {low} to {high}: '
                f"{_EXAMPLE}"
            )
    *_, day, month, weekday = fields
    is_counted = day == "*" and all(re.fullmatch(r"\w+#\d", term) for term in weekday.split(","))
    if "#" in "".join(fields[:-1]) or ("#" in weekday and not is_counted):
        raise ValueError(
            f'the cron expression "{text}" may have # only after each single weekday, with * as '
            'the day: "0 4 * * mon#2" is 04:00 UTC on the second Monday of each month'
        )
    if day.isdigit() and all(int(day) > _days_in(each) for each in month.split(",")):
        raise ValueError(f'the cron expression "{text}" names a day that its month lacks')
    return " ".join(fields)


def _days_in(month: str) -> int:
    number = _MONTHS.index(month) + 1 if month in _MONTHS else int(month) if month.isdigit() else 1
    return monthrange(_LEAP_YEAR, number)[1]


Cron = Annotated[str, AfterValidator(_checked)]
