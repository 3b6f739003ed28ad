"""What a DDI codebook says of a fixed-width file: each variable's place, decimals and labels."""

import codecs
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from xml.etree.ElementTree import Element

from lifeyears.decoding import tidy
from lifeyears.problems import InputError
from lifeyears.project.codebooks import elements

_MOST_DIGITS = 18
"""A longer whole number is an identifier, and stays text."""
_LONGEST_LINE = 10**6


@dataclass(frozen=True)
class Variable:
    name: str
    label: str
    start: int
    end: int
    """`start` and `end` slice a line's bytes."""
    sql_type: str
    decimals: int
    """How many of the last digits are decimals, though no point is written."""
    record_types: list[str]
    value_labels: dict[object, str]
    missing: list[object]


@dataclass(frozen=True)
class Codebook:
    name: str
    variables: list[Variable]
    code_page: str
    is_ipums: bool
    record_types: list[str]
    """The types of line in a hierarchical file, such as H and P. A rectangular file has none."""
    record_type: Variable | None
    """The variable that tells a line's type."""
    keys: list[Variable]
    """The variables that a line shares with the household's line above it."""

    def variables_of(self, kind: str | None) -> list[Variable]:
        if kind is not None and kind not in self.record_types:
            return []
        return [
            each for each in self.variables if not kind or kind in (each.record_types or [kind])
        ]


def read_codebook(file: Path, part: str) -> Codebook:
    """`part` is the identifier of the data file, among those that the codebook describes."""
    variables, groups, code_page, is_ipums = [], [], "cp1252", False
    for element in elements(file, "docDscr", "fileDscr", "var"):
        if element.tag == "docDscr":
            is_ipums = "IPUMS" in element.findtext(".//titl", "")
        elif element.tag == "var":
            if not part or part in element.get("files", part).split():
                variables.append(_variable(element, file.name))
        elif element.get("ID", "") == part:
            groups = [dict(each.attrib) for each in element.iter("recGrp")]
            for described in element.iter("fileType"):
                with suppress(LookupError):
                    code_page = codecs.lookup(described.get("charset", code_page)).name
    named = {each.name: each for each in variables}
    kinds = [each["rectype"] for each in groups if "rectype" in each] if len(groups) > 1 else []
    record_type = named.get(groups[0].get("recidvar", "")) if kinds else None
    if not variables or (kinds and not record_type):
        lacking = "the variable that tells a line's type" if variables else "variables"
        raise InputError(f"{file.name} does not give {lacking}. Fetch the codebook again.")
    keys = [named[key] for each in groups for key in each.get("keyvar", "").split() if key in named]
    keys = [key for key in keys if len(key.record_types) != 1]
    return Codebook(file.name, variables, code_page, is_ipums, kinds, record_type, keys)


def _variable(element: Element, codebook: str) -> Variable:
    name = tidy(element.get("name") or element.get("ID", ""))
    place = next((each.attrib for each in element.iter("location")), {})
    try:
        start, decimals = int(place["StartPos"]) - 1, int(element.get("dcml") or 0)
        end = int(place.get("EndPos") or start + int(place["width"]))
        is_sound = 0 <= start < end <= _LONGEST_LINE and 0 <= decimals <= 2 * _MOST_DIGITS
    except (KeyError, ValueError):
        is_sound = False
    if not is_sound:
        raise InputError(
            f"{codebook} gives no possible position or decimals for {name}. Fetch it again."
        )
    sql_type = "DOUBLE" if decimals else "BIGINT" if end - start <= _MOST_DIGITS else "VARCHAR"
    if element.find("varFormat[@type='character']") is not None:
        sql_type = "VARCHAR"
    labels, missing = {}, []
    for category in element.iter("catgry"):
        if (code := _code(category.findtext("catValu", "").strip(), sql_type, decimals)) is None:
            continue
        if label := tidy(category.findtext("labl", "")).strip():
            labels[code] = label
        if category.get("missing") == "Y":
            missing.append(code)
    label = tidy(element.findtext("labl", "")).strip()
    kinds = element.get("rectype", "").split()
    return Variable(name, label, start, end, sql_type, decimals, kinds, labels, missing)


def _code(text: str, sql_type: str, decimals: int) -> object:
    if sql_type == "VARCHAR":
        return text
    with suppress(ValueError):
        if sql_type == "BIGINT":
            return int(text)
        return float(text) / (1 if "." in text else 10**decimals)
    return None
