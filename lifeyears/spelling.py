"""What a label means however it is spelled, and how the marts spell a combination of labels."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

JOINER = " / "
ALL = "all"
"""The name of a combination of no labels."""
SEX_HEADERS = ("sex", "gender")
YEAR_HEADER = (
    r"(time period|reporting year|dim time|ref date|calendar year|year id|years?|time|period"
    r"|annees?|periode|anos?|periodo|jahre?|zeit(raum)?|anno)\b"
)
"""How the `words` of a column of years begin."""

# Spanish H and M are left out: their M is a woman. `sexes_of` tells them from the two together.
_SEXES = {
    "female": "f|fem|females?|fmle|w|wom[ae]n|girls?|mujer(es)?|fem[ei]nin[oae]?|femmes?"
    "|mulher(es)?|weiblich(e[nrs]?)?|frauen|femmin[ae]|femminile|donne",
    "male": "m|males?|mle|m[ae]n|boys?|hombres?|varon(es)?|masculin[oae]?|hommes?|homem|homens"
    "|mae?nnlich(e[nrs]?)?|mae?nner|maschio?|maschile|uomini",
    "both": "b|t|mf|hm|hf|both(sex(es)?|genders)?(combined)?|btsx|totale?"
    "|all(sexes|persons|people)?"
    "|persons?|people|combined|males?(and)?females?|menandwomen|ambos((os|los)?sexos)?|ensemble"
    "|(les)?deuxsexes|hommesetfemmes|(ins)?gesamt|zusammen|beidegeschlechter|mannerundfrauen"
    "|maschiefemmine|unisex",
}
_SUPERSCRIPTS = "¹²³⁰⁴-⁹⁽⁾ᵃ-ᶻʰʲʳʷʸˡˢˣⁱⁿ"
FOOTNOTE_MARK = rf"[*†‡§{_SUPERSCRIPTS}]+\)?|\(([a-wA-W]|\d\d?)\)|\[(note )?\w{{1,3}}\]| \w[)/]"
"""A pattern that both Python and DuckDB understand."""


@lru_cache(maxsize=1 << 14)
def plain(name: str) -> str:
    """A header or label without its case, accents, spacing and punctuation."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKD", name).casefold())


def unaccented(text: str) -> str:
    return re.sub(r"[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text))


def words(header: str) -> str:
    """A header's words in lower case, without accents or punctuation."""
    return " ".join(re.findall(r"[^\W_]+", unaccented(header).casefold()))


def names_years(header: str) -> bool:
    return bool(re.match(YEAR_HEADER, words(header)))


def unmarked(label: str) -> str:
    """A label without the footnote marks at its end. The `1)` of `[0, 1)` is none."""
    if re.search(r"[(\[][^()\[\]]* \w\)\s*$", label):
        return label.strip()
    return re.sub(rf"(?<=.)( ?({FOOTNOTE_MARK})){{1,3}}$", "", label.strip()).strip()


def sex_header(headers: Iterable[str]) -> str | None:
    """The one of some headers that is called sex, or else gender."""
    known = list(headers)
    return next((each for name in SEX_HEADERS for each in known if plain(each) == name), None)


def sex_of(label: str) -> str | None:
    """The sex that a word names, also after its code (`1. Male`). A code alone could be either."""
    word, lead = plain(unmarked(label)), r"(sex[eo]?|sesso)?\d*"
    return next(
        (sex for sex, names in _SEXES.items() if re.fullmatch(f"{lead}({names})", word)), None
    )


def sexes_of(labels: Iterable[str]) -> dict[str, str | None]:
    """Each label's sex. H is a man; beside it M is a woman, as in Spanish and Portuguese."""
    found = {label: sex_of(label) for label in labels}
    letters = set(map(plain, found))
    if "h" in letters and len(letters & {"m", "f"}) == 1:
        latin = {"h": "male", "m": "female"}
        return {label: latin.get(plain(label), sex) for label, sex in found.items()}
    return found


def year_of(label: str) -> int | None:
    """A year, or a period's middle rounded down."""
    return sum(period) // 2 if (period := period_of(label)) else None


def period_of(label: str) -> tuple[int, int] | None:
    """The first and the last year that a label names."""
    label = re.sub(r"^([12])[,. ](?=\d{3}$)", r"\1", unmarked(label))
    label = re.sub(r"^(\d{4}) ?[bepr]$|^(\d{4})-01-01$", r"\1\2", label)  # flagged, or a date
    label = re.sub(r"^(\d{4})[ _.]((19|20|21)\d\d)$", r"\1-\2", label)  # as R renames 1950-1955
    match = re.fullmatch(r"(\d{4})(?:[.,]0*)?(?: ?(?:[-–—/]|to|bis|[aà]) ?(\d{4}|\d\d))?", label)
    if not match:
        return None
    first, last = int(match[1]), int(match[2] or match[1])
    if last < 100:
        last = first + (last - first) % 100
        return (first, last) if last - first <= 10 else None
    return first, last
