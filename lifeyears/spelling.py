"""What a label means however it is spelled, and how the marts spell a combination of labels."""

import re
import unicodedata
from functools import lru_cache

JOINER = " / "
ALL = "all"
"""The name of a combination of no labels."""

# Spanish H and M are left out: their M is a woman.
_SEXES = {
    "female": "f|fem|females?|fmle|w|wom[ae]n|girls?|mujer(es)?|fem[ei]nino|femmes?|feminin"
    "|mulher(es)?|weiblich|frauen",
    "male": "m|males?|mle|m[ae]n|boys?|hombres?|varon(es)?|masculino?|hommes?|homem|homens"
    "|mannlich|manner",
    "both": "b|t|mf|both(sex(es)?|genders)?(combined)?|btsx|total|all(sexes|persons|people)?"
    "|persons?|people|combined|males?(and)?females?|ambos(sexos)?|ensemble|insgesamt",
}


@lru_cache(maxsize=1 << 14)
def plain(name: str) -> str:
    """A header or label without its case, accents, spacing and punctuation."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKD", name).casefold())


def sex_of(label: str) -> str | None:
    """The sex that a word names, also after its code (`1. Male`). A code alone could be either."""
    word = plain(label).removeprefix("sex").lstrip("0123456789")
    return next((sex for sex, words in _SEXES.items() if re.fullmatch(words, word)), None)


def year_of(label: str) -> int | None:
    """A year, or a period's middle rounded down."""
    return sum(period) // 2 if (period := period_of(label)) else None


def period_of(label: str) -> tuple[int, int] | None:
    """The first and the last year that a label names."""
    label = re.sub(r"^([12])[,. ](?=\d{3}$)", r"\1", label.strip())
    label = re.sub(r"^(\d{4})[ _.]((19|20|21)\d\d)$", r"\1-\2", label)  # as R renames 1950-1955
    match = re.fullmatch(r"(\d{4})(?:[.,]0*)?(?: ?(?:[-–—/]|to) ?(\d{4}|\d\d))?", label)
    if not match:
        return None
    first, last = int(match[1]), int(match[2] or match[1])
    if last < 100:
        last = first + (last - first) % 100
        return (first, last) if last - first <= 10 else None
    return first, last
