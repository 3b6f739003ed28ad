"""The choices that PFLE's figures offer, in a reader's words."""

from collections.abc import Iterable

from lifeyears.project.poverty_line import PovertyLine
from lifeyears.report.figures import Picker

APPROXIMATION = (
    "This is an approximation: it gives every age and both sexes the whole population’s poverty "
    "rate."
)
OWN_LINES = "Each place has its own line, so this does not compare living standards."

NEWBORN = {"both": "a newborn", "female": "a newborn girl", "male": "a newborn boy"}

METHOD = Picker(
    "method",
    "Poverty data",
    {"by_age": "By age and sex", "headcount": "Headcount (approximation)"},
    remarks={"headcount": APPROXIMATION},
    is_quiet=True,
)
SOURCE = Picker("source", "Life tables", is_quiet=True)


def line_picker(lines: Iterable[str], *, compares_places: bool) -> Picker:
    parsed = sorted(map(PovertyLine.parse, lines), key=lambda line: (line.kind, line.dollars))
    names = {line.text: _line_name(line) for line in parsed}
    own = {line.text: OWN_LINES for line in parsed if compares_places and line.kind != "dollar"}
    return Picker("poverty_line", "Poverty line", names, remarks=own)


def _line_name(line: PovertyLine) -> str:
    return {
        "dollar": f"${line.dollars:.2f} a day ({line.ppp_round} PPP)",
        "relative": f"{100 * line.of_median:g}% of the median",
        "national": "National",
    }[line.kind]


def line_in_words(text: str) -> str:
    """A line as a sentence names it."""
    line = PovertyLine.parse(text)
    return "the national poverty line" if line.kind == "national" else _line_name(line)
