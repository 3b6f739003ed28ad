"""The `refresh` key."""

import re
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
    if fields[2] in ("30", "31") and fields[3] in ("2", "02", "feb"):
        raise ValueError(f'the cron expression "{text}" names a day that February lacks')
    return " ".join(fields)


Cron = Annotated[str, AfterValidator(_checked)]
