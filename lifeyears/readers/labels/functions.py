"""The columns of a life table, by their symbols and by their names in six languages."""

import re
from functools import lru_cache

from lifeyears.spelling import plain, unaccented, unmarked

UNUSED = "unused"
"""A column that follows from the others, or describes one: d, p, T, a margin of error."""

_BY_LETTER = {
    "m": "death_rate",
    "q": "death_probability",
    "a": "years_lived",
    "l": "survivors",
    "s": "survivors",
    "L": "person_years",
    "e": "life_expectancy",
    **dict.fromkeys("dpt", UNUSED),
}
_SYMBOL = re.compile(
    r"(?<![^\W_])(?:10+ ?)?(?:[n15]_?)?([mqalsedpt])[°o0]?"
    r"(?:_?x[°o0]?(?![^\W_])| ?\( ?x ?(?:[,;][^()]{1,8})?\))",
    re.I,
)
_ABOUT_A_COLUMN = re.compile(
    r"margin|marge|error|erreur|errore|fehler|confid|confian|konfidenz|varian[cz]|lower|upper"
    r"|inferi|superi|healthy|disability|bonnesante|incapacite|saludable|gesund"
    r"|atbirth|infant|crude|standardi"
)
# The first that is found in a header, without its spaces and accents, names it.
_WORDS = [
    (
        UNUSED,
        r"probsurv|totpylived|numberdying|average\w*yearslived|promediodeanos"
        r"|probabili\w{1,5}(of|de|di|prospettiv\wdi)(surviv|survie|supervi|sobreviv|sopravviv)"
        r"|survival(probab|ratio)|(ue?berlebens)wahrsch|total\w*(years?lived)|livedabove"
        r"|cumul|insgesamt|tiempoporvivir|teoric|relacion|razao",
    ),
    (
        "life_expectancy",
        r"life?e?xp|expectationoflife|expectancy|esperance|esperanza|esperanca|expectativa"
        r"|lebenserwartung|speranzadivita|vitamedia",
    ),
    (
        "death_probability",
        r"prob\w*(dying|death|deces|mourir|muerte|morir|morte|morrer|fallec)|deathprob|quotient"
        r"|mortalityprob|riskof(death|dying)|riesgodemuerte|[cq]u?ocientede|sterbewahrsch",
    ),
    (
        "death_rate",
        r"(death|mortality)rate|rateof(death|mortality)|centralrate|taux\w*mortalite|sterberate"
        r"|sterbeziffer|ta[sx]a\w*mortalidad|tass[oi]\w*mortalita",
    ),
    (
        "person_years",
        r"pylived|yearslived|stationary|stationnaire|stationae?re|estacionaria|annivissuti"
        r"|anneesvecues|anosvividos|durchleb(te|ende)|verlebte",
    ),
    (
        "survivors",
        r"survivor|surviving|leftalive|numberoflives|numberalive|survivant|supervivient"
        r"|sobrevivi?ent|ue?berlebende|sopravvivent",
    ),
    (
        "deaths",
        r"^(number|nombre|numero|anzahl)?(of|de|di|der)?"
        r"(deaths|deces|defunciones|muertes|obitos|gestorbene|sterbefae?lle|decessi|morti)$",
    ),
    ("population", r"^(population|poblacion|populacao|bevoe?lkerung|popolazione|exposures?)$"),
]
_PER = re.compile(
    r"(?:\b(?:per|pour|por|je|pro|auf|x)|[×*]) ?"
    r"(10{0,2}(?:[ ,.']000){1,2}|10{2,6}|mille|mil|thousand|tausend)\b|^(10{3,5}) ?n?[mq]|(‰)|(%)"
)


@lru_cache(maxsize=1 << 12)
def function_of(*parts: str) -> str | None:
    """The life-table column that a header names. A symbol in any of its rows outranks words."""
    if _ABOUT_A_COLUMN.search(plain(" ".join(parts))):
        return None
    for part in reversed(parts):
        if letter := symbol_in(part):
            return _BY_LETTER.get(letter) or _BY_LETTER[letter.lower()]
    for part in reversed(parts):
        text = plain(unmarked(part))
        if name := next((name for name, words in _WORDS if re.search(words, text)), None):
            return name
    return None


def symbol_in(text: str) -> str | None:
    """The letter of `qx`, `nqx` or `Q(x, x+1)`, alone or among words."""
    found = _SYMBOL.search(text) or _SYMBOL.search(unaccented(unmarked(text)))
    return found[1] if found else None


def people_per(text: str) -> float | None:
    """How many people a header says that a rate is per: `pour 100 000`, `(por mil)`, `1000qx`."""
    if not (found := _PER.search(unaccented(text).casefold())):
        return None
    if found[4]:
        return 100
    return float(re.sub(r"\D", "", found[1] or found[2] or "") or 1000)
