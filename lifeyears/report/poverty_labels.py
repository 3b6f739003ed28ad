"""Poverty lines and the bases of PFLE, in a reader's words."""

import re
from collections.abc import Iterable

from lifeyears.report.figures import Picker

BASIS = Picker(
    "basis",
    "Poverty by age from",
    {
        "microdata": "Household surveys",
        "tabulated": "Published tables",
        "headcount": "Headcounts (approximation)",
    },
)
SOURCE = Picker("source", "Life tables", is_quiet=True)


def line_picker(lines: Iterable[str]) -> Picker:
    return Picker("poverty_line", "Poverty line", {line: line_name(line) for line in lines})


def line_name(line: str) -> str:
    if dollars := re.fullmatch(r"\$?\s*([\d.]+)\s*@\s*(\d+)", line):
        return f"${dollars[1]} a day ({dollars[2]} PPP)"
    if relative := re.fullmatch(r"([\d.]+)\s*%\s*(\w+)", line):
        return f"{relative[1]}% of the {relative[2]}"
    return line.capitalize()
