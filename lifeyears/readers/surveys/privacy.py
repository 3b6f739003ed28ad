"""What a message may say about a survey's cells: never a value that could identify somebody."""

import re

import duckdb

_SHARED_BY = 20
_LONGEST_CODE = 2
_TYPES = r"U?INT\d+|DOUBLE|FLOAT|DECIMAL|BOOL(EAN)?"
_NO_ANSWER = re.compile(
    r"no (answer|response|reply)|not (stated|known|answered|reported|ascertained)|non.?response|"
    r"refus\w*|(don.?t|do not|does not) know|unknown|missing|dk|ns ?[/-] ?n[rc]|no sabe|"
    r"no (responde|contesta|informa)|sin (dato|respuesta|información)|ignorad[oa]|não sabe|"
    r"sem declaração|ne sait pas|non déclaré|manquante?|keine angabe|weiß nicht",
    re.IGNORECASE,
)


def means_no_answer(label: str) -> bool:
    return bool(re.search(rf"\b({_NO_ANSWER.pattern})\b", label, re.IGNORECASE))


def is_quotable(value: str, rows: int) -> bool:
    """A short code, a word for no answer, or a value that more rows share than a household has."""
    is_code = len(value.removeprefix("-")) <= _LONGEST_CODE
    return is_code or rows >= _SHARED_BY or bool(_NO_ANSWER.fullmatch(value))


def masked(value: str) -> str:
    """A value's form, in which each letter is x and each digit 9."""
    return re.sub(r"\d", "9", re.sub(r"[^\W\d]", "x", value[:40]))


def data_fault(error: duckdb.Error, project_text: str) -> str:
    """Why SQL failed on a cell. DuckDB's own words quote the cell, so they are not passed on."""
    said = str(error)
    if found := re.search(r"convert string ['\"](.*?)['\"] to ([A-Z]+\d*)\b", said, re.DOTALL):
        is_own = f"'{found[1]}'" in project_text
        text = f"'{found[1]}'" if is_own else f"of the form '{masked(found[1])}'"
        kind = found[2] if re.fullmatch(_TYPES, found[2]) else "another type"
        return f"Could not convert string {text} to {kind}"
    if isinstance(error, duckdb.ConversionException):
        return "a value could not be converted to the type that it needs. TRY_CAST makes it NULL"
    if isinstance(error, duckdb.OutOfRangeException):
        return "a number is out of range, as in an overflow or the logarithm of zero"
    if "More than one row returned by a subquery" in said:
        return "a subquery gives more than one row"
    return "a function was given a value that it cannot take. TRY(...) around it makes that NULL"
