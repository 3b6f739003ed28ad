"""The sex, the period and the place that a title, a heading or a file's name gives."""

import re

from lifeyears.readers.labels.places import country_code, country_in_any_language
from lifeyears.spelling import period_of, sex_of, unaccented, unmarked, year_of

Period = tuple[int, int]

REMARK = re.compile(
    r"[#*†©]|q:|(data )?(sources?|(foot)?notes?|fuentes?|notas?|font[ei]s?|quelle|data from"
    r"|copyright|(last )?(updated?|modified)|generated|exported|downloaded|extracted|printed"
    r"|released?|published|stand|n\.b)\b",
    re.I,
)
LIFE_TABLE = re.compile(
    r"(?i)\b(life ?tables?|mortality tables?|tables? de (mortalit[ée]|survie)|\w*sterbetafeln?"
    r"|t[aá]b[lu]as? (\w+ )?de (mortalidade?|vida)|tavol[ae] di mortalit[aà])"
)
_YEAR = r"(?:1[7-9]|2[01])\d\d"
_PERIOD = re.compile(
    rf"(?<![^\W_])(?<!\d[-.,/]){_YEAR}"
    rf"(?: ?(?:[-–—/_]|to|bis|[aà]) ?{_YEAR}|[-–/_]\d\d| [-–] \d\d)?(?![^\W_]|[.,]\d\d\d)"
)
_MONTH = (
    "jan|january|janvier|januar|enero|janeiro|gennaio|feb|february|février|februar|febrero"
    "|fevereiro|febbraio|mar|march|mars|märz|marzo|março|apr|april|avril|abril|aprile|may|mai|mayo"
    "|maio|maggio|jun|june|juin|juni|junio|junho|giugno|jul|july|juillet|juli|julio|julho|luglio"
    "|aug|august|août|agosto|sept?|september|septembre|septiembre|setembro|settembre|oct|october"
    "|octobre|oktober|octubre|outubro|ottobre|nov|november|novembre|noviembre|novembro|dec"
    "|december|décembre|dezember|diciembre|dezembro|dicembre"
)
# Years that date the file, its prices or its source, and not its data.
_OTHER_YEARS = re.compile(
    rf"(?i)\d{{4}}([-./_])\d\d\1\d\d(?!\d)|\d\d?([-./])\d\d?\2\d{{4}}"
    rf"|\b({_MONTH})\.? (de |\d\d?,? )?{_YEAR}"
    rf"|(last modified|updated|released|published|revis\w+|©|et al\b|constant|base\b).{{0,14}}"
    rf"{_YEAR}|{_YEAR} ?(=|ppp|prices|us\$|usd|international|revision|edition|release|trustees)"
)
_BOTH = re.compile(
    r"(?i)\b(both[ _]?sexes|both$|all persons|total population|ambos (os |los )?sexos|deux sexes"
    r"|beide geschlechter|unisex|zusammen)\b"
)
_BREAK = re.compile(r"[,;:()\[\]\t|/_]|\s[-–—]+\s|\. ")
_LINK = re.compile(r"(?i)\b(for|in|of|de|du|des|pour|en|para|für|per|del|della|do|da)\b")
_QUALIFIER = re.compile(
    r"(?i)\b(national|period|complete|abridged|annual|provisional|final|official|interim|the|by"
    r"|table|tableau|tabla|tabela|tabelle|tavola|sex(es?|o)?|age|years?|population|total|both|and|all"
    r"|data|single|smoothed|complètes?|completas?|abrégées?|abreviadas?|allgemeine|geglättete"
    r"|abgekürzte|années?|jahre?|a[ñn]n?os?|anni|p[eé]r[ií]od[eo]|estimates?|unisex"
    r"|sesso|geschlecht)\b"
)


def sex_in(text: str) -> str | None:
    """The sex that some text is about. Text that names men and women is about both."""
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text)
    named = {sex_of(word) for word in re.findall(r"[^\W\d_]+", text) if is_sex_word(word)}
    if len(named) > 1 or _BOTH.search(unaccented(text).replace("_", " ")):
        return "both"
    if named:
        return named.pop()
    phrases = [phrase.strip() for phrase in _BREAK.split(text)]
    return "both" if any(len(each) > 3 and sex_of(each) == "both" for each in phrases) else None


def is_sex_word(word: str) -> bool:
    """Whether a word names one sex wherever it stands, as the last word of Isle of Man does not."""
    return len(word) > 2 and word.casefold() != "man" and sex_of(word) in ("female", "male")


def period_in(text: str) -> Period | None:
    """The one year or period that some text is about. A period outranks single years beside it."""
    found = {
        period_of(match.replace("_", "-")) or period_of(match[:4])
        for match in _PERIOD.findall(_OTHER_YEARS.sub(" ", text))
    }
    periods = {each for each in found if each and each[0] < each[1]} or found
    return periods.pop() if len(periods) == 1 else None


def stands_alone(label: str | int, text: str) -> bool:
    """Whether a sex or a year has a phrase to itself, as in "Poverty, women, 2019".

    In "Female employment" and "Development Report 2020" it may be a part of a name.
    """
    pieces = (each.strip(" .") for phrase in _BREAK.split(text) for each in _LINK.split(phrase))
    return any(
        label in (sex_of(each), year_of(_QUALIFIER.sub("", each).strip())) for each in pieces
    )


def without_periods(text: str) -> str:
    return _PERIOD.sub(" ", text)


def place_in(text: str, *, countries: bool = True) -> str | None:
    """The place that some text is about. A whole phrase must name it: New Mexico is not Mexico.

    A place that is no country counts only in a life table's title, as its one other name.
    """
    text = unmarked(re.sub(r"(?i)last modified.*|\w*[$€£]", "", text)).rstrip(".")
    bare = re.sub(r"[^\W\d_]+", lambda word: "," if is_sex_word(word[0]) else word[0], text)
    bare = LIFE_TABLE.sub(",", _PERIOD.sub(",", bare))
    if countries and (code := _country(bare.strip(" ,_-"))):
        return code
    names, codes = set(), set()
    for phrase in _BREAK.split(bare):
        for piece in [phrase] if _country(phrase) else _LINK.split(phrase)[::2]:
            piece = re.sub(r"^\W*(l[ae] |l['’]|the )", "", piece).strip(" -–—.")
            if countries and (code := _country(piece)):
                codes.add(code)
            elif re.match(r"[^\W\d_]{2}", name := _QUALIFIER.sub("", piece).strip(" -–—.")):
                names |= {name} if name[0].isupper() and not sex_of(name) else set()
    if not LIFE_TABLE.search(text):
        return codes.pop() if len(codes) == 1 else None
    # In "Life table, Ontario, Canada" the country is not the place.
    if len(found := codes | names) == 1:
        return next((each for each in found if all(map(str.istitle, each.split())) or codes), None)
    return None


def _country(name: str) -> str | None:
    """Only a name or a three-letter code counts: lt.csv is not Lithuania."""
    name = name.strip()
    return name if country_code(name) == name else country_in_any_language(name)
