"""Age bands, from the labels that people, publishers and spreadsheets give them."""

import datetime
import html
import math
import re
from collections.abc import Mapping
from functools import lru_cache

from lifeyears.spelling import plain, unaccented, unmarked

Band = tuple[float, float]

OLDEST = 130
"""A greater number is a code, such as 999."""
_FILLER = re.compile(
    r"age_?group|aged?s?|years?|yrs?|\bold\b|\bof\b|\bd[ei]\b|\bd'|\bfrom\b|\bvon\b|\bda\b"
    r"|ann[io]\b|anos?|\bans?\b|jahren?|jahr|\b(?:edad|idade|alter|eta)\b(?= ?\d)"
    r"|^y(?=[_\d])|(?<=\d)y$|[\s'\"]|^="
)
_ONE = re.compile(r"\b(?:un[oe]?|um|eine[ms]?)\b")
_UNDER = r"<|lt|under|below|lessthan|menos|meno|menor(?:es)?|moins|unter"
_OR_MORE = (
    r"\+|plus|-|-\+|-inf|-w|-ω|(?:and|or|&)(?:over|older|above|more|up)|(?:[yoe]|ou)ma[i]?s"
    r"|(?:et|ou)plus|(?:und|oder|u\.)(?:mehr|alter|daruber)|(?:ed?|o)(?:piu|oltre)"
)
_ALL = r"(age\w*?)?(totale?|all|todas?|tous|ensemble|(ins)?gesamt|zusammen)(las|as)?"
_ALL += r"(ages?|edades|idades)?"
_UNKNOWN = (
    r"(age|y)?(unk|unknown|ns|not(stated|known|specified|reported)|unspecified|unstated|missing"
    r"|inconnue?|nondeclare|desconocid[ao]|noconsta|noespecificad[ao]|(idade)?ignorad[ao]"
    r"|(alter)?unbekannt|ohneangabe|ignot[ao]|nonindicat[ao])(age)?"
)
# English, Spanish, Portuguese, French, German and Italian, as spreadsheets shorten them.
_MONTHS = {
    name: number
    for number, names in enumerate(
        [
            "jan janv ene gen",
            "feb fev fevr",
            "mar mars mrz",
            "apr abr avr",
            "may mai mag",
            "jun juin giu",
            "jul juil lug",
            "aug ago aout",
            "sep sept set",
            "oct out okt ott",
            "nov",
            "dec dic dez",
        ],
        start=1,
    )
    for name in names.split()
}


@lru_cache(maxsize=1 << 12)
def age_band_of(label: str) -> Band | None:
    """A band's first age, and the next band's: infinite when open, NaN when the label is silent."""
    text = unaccented(unmarked(html.unescape(label))).casefold().strip()
    text = re.sub(r"[\u2010-\u2015−]", "-", text)
    if ends := _from_date(text):
        return ends[0], ends[1] + 1
    text = _FILLER.sub("", _ONE.sub("1", text)).strip("_").replace("one", "1")
    # WHO's code for infants is the one label of theirs whose upper end is exclusive.
    if text in ("00-01", "infant", "infants"):
        return 0, 1
    if match := re.fullmatch(r"(\d{1,3})(?:[.,]0*)?", text):
        return int(match[1]), math.nan
    if match := re.fullmatch(rf"(?:{_UNDER})(\d+)", text):
        return 0, int(match[1])
    # "Up to 4 years" holds the age of 4, but "up to 1 year" is also written for infants.
    if match := re.fullmatch(r"(?:<=|≤|le|(?:finoa|hasta|ate|jusqua|upto)(?!1$))(\d+)", text):
        return 0, int(match[1]) + 1
    if match := re.fullmatch(rf"(\d+)_?(?:{_OR_MORE})|(?:>=|≥|ge|\+)(\d+)|\[(\d+),inf[)\]]", text):
        return int(match[match.lastindex or 0]), math.inf
    if match := re.fullmatch(r"(?:>|over|above|plus|mai?s|uber|oltre)(\d+)", text):
        # "Over 84" and "over 85" are both written for the band that follows 80-84.
        return int(match[1]) + (int(match[1]) % 5 == 4), math.inf
    if match := re.fullmatch(r"\[(\d+)[,-](\d+)\)|(\d+)(?:-|to|bis)(?:<|under|unter)(\d+)", text):
        start, end = (int(each) for each in match.groups() if each)
        return (start, end) if start < end else None
    if match := re.fullmatch(r"(\d{1,3})(?:-+|_|to|t|a|bis)(\d{1,3})", text):
        return (int(match[1]), int(match[2]) + 1) if int(match[1]) <= int(match[2]) else None
    return None


def fitted_together(bands: Mapping[str, Band]) -> dict[str, Band]:
    """One file's bands, where `0-1, 1-5, 5-10` name the age at which the next band starts."""
    spans = {(start, end) for start, end in bands.values() if end - start > 1}
    starts = {start for start, _ in spans}
    if any(start == 1 for start, _ in bands.values()):
        starts.add(1)
    exclusive = {(start, end) for start, end in spans if end - 1 in starts}
    closed = {band for band in spans if band[1] < math.inf}
    if len(exclusive) > len(closed) / 2:
        exclusive |= {band for band in closed if band[1] not in starts}
    return {label: (band[0], band[1] - (band in exclusive)) for label, band in bands.items()}


def is_all_ages(label: str) -> bool:
    return bool(re.fullmatch(_ALL, plain(unmarked(label))))


def is_unknown_age(label: str) -> bool:
    """Whether a label says that the age was not recorded, in words or by a code such as 999."""
    code = re.fullmatch(r"(\d{3}|9999)(\.0*)?", label.strip())
    return int(code[1]) > OLDEST if code else bool(re.fullmatch(_UNKNOWN, plain(unmarked(label))))


def is_the_rest(label: str) -> bool:
    """Whether a label is Eurostat's for the open band, which starts where the others end."""
    return plain(label) in ("yopen", "openendedageclass")


def is_age(label: str) -> bool:
    """Whether a label may stand in a column of ages."""
    return any(test(label) for test in (age_band_of, is_all_ages, is_unknown_age, is_the_rest))


def _from_date(text: str) -> tuple[int, int] | None:
    """Spreadsheets take 1-4 for a day and a month, in either order, and 10-14 for October 2014."""
    if match := re.fullmatch(r"(\d\d?)[-. /]+([a-z]+)\.?|([a-z]+)[-. /]+(\d\d?)", text):
        if month := _MONTHS.get(match[2] or match[3]):
            low, high = sorted((month, int(match[1] or match[4])))
            return low, high
        return None
    if re.fullmatch(r"[34]\d{4}(\.0)?", text):
        text = str(datetime.date(1899, 12, 30) + datetime.timedelta(int(text[:5])))
    if match := re.fullmatch(r"(\d{4})[-/](\d\d?)[-/](\d\d?)([ t][0:.]+)?", text):
        year, *parts = map(int, match.groups()[:3])
    elif match := re.fullmatch(r"(\d\d?)[-/.](\d\d?)[-/.](\d{4}|\d\d)( [0:]+)?", text):
        *parts, year = map(int, match.groups()[:3])
    else:
        return None
    low, high = sorted(parts)
    return (high, year % 100) if low == 1 and 10 <= high < year % 100 <= high + 9 else (low, high)
