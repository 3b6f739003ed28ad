"""What surveys call their columns, in English, Spanish, Portuguese, French and German."""

import re
from typing import NamedTuple

from lifeyears.readers.surveys.proposals.columns import Column, words
from lifeyears.spelling import plain


class Names(NamedTuple):
    """Patterns for one role. All but `usual` are sought in the words of a name or a label."""

    usual: str
    """A whole name, without its case and punctuation."""
    partial: str
    label: str
    never: str = "$^"

    def evidence(self, column: Column) -> tuple[float, list[str]]:
        """How strongly a column's name and label point to the role, and why."""
        if column.mentions(self.never):
            return 0, []
        score, reasons = 0.0, []
        if re.fullmatch(self.usual, plain(column.name)):
            score, reasons = 3.5, ["its name is a usual one"]
        elif re.search(self.partial, words(column.name)):
            score, reasons = 1.5, ["its name suggests it"]
        if re.search(self.label, words(column.label)):
            # A short label is about the thing itself, and a long one only mentions it.
            score += 1 + 2 / len(words(column.label).split())
            reasons.append(f'its label is "{column.label[:60]}"')
        return score, reasons


_HOME = "hh|hhld|hhold|hous(e|ehold)?|home|hog(ar|a)?|men(age)?|dom(icilio)?|haushalt"
_DWELLING = "dwelling|du|viv(i|ienda)?|logement"
_NUMBER = "id|no|nr|nro|n|num(ber|ero)?|folio|cod(e|igo)?|key|serial|ident"
_SOMEBODY_ELSE = r"head|jefe|chefe?\b|spouse|mother|father|madre|padre"

WEIGHT = Names(
    "(p|per|pers|person|ind|pop|final|sampl(e|ing)|survey)?(w|wt|wgt|wght|weight|wgtp)|peso|poids"
    "|fac(tor)?(exp(ansion)?)?|fex[pc]?|expr?|ponder(a|ador|acion|ation)?|gewicht|phrf",
    r"weight|wg?h?t\b|\bwg?t|\bpeso|\bfactor|\bfac\b|\bfex|\bponder|\bpoids|gewicht|\bexpan",
    r"weight|ponder|expansi|expansao|\bpeso\b|\bpoids|gewicht|hochrechnung",
    r"\b(kg|kilos?|kilograms?|pounds|body|birth|nacer|replicates?|bootstrap)\b|(over|under)weight",
)
AGE = Names(
    "age(p|yrs?|years|inyears)?|years|edad|idade|alter|eta",
    r"age\b|\bage|\bedad|\bidade",
    r"\b(age|edad|idade|alter)\b|how old|anos (cumplidos|tiene)",
    rf"{_SOMEBODY_ELSE}|\b(months|meses|first)\b|wage|marriage|menage|village|[ae]r?centage",
)
SEX = Names(
    "sex[oe]?|gender|genero|geschlecht|sesso|female|male|mujer|hombre",
    r"sex|gender",
    r"\b(sex[oe]?|gender|genero|geschlecht)\b|hombre o mujer|male or female",
    _SOMEBODY_ELSE,
)
HOUSEHOLD = Names(
    f"({_NUMBER})?({_HOME}|{_DWELLING})({_NUMBER})?|h(id|nr)|idh|folio|serial(no)?|codusu|caseid",
    rf"\b({_HOME}) ({_NUMBER})\b|hhid",
    r"(household|dwelling) (id|serial|number|code)|(identifica\w+|numero( de orden)?|codigo|folio)"
    r" (del|de la|do|du) (hogar|vivienda|domicilio|menage)|haushaltsnummer",
    r"person|member|miembro",
)
SIZE = Names(
    f"({_HOME}|h|fam)size|size|tam(ano)?(del)?({_HOME})|taille({_HOME})?|n(um)?(members|pers)"
    "|tot(al)?(pers|integ)|members",
    r"\bsize\b",
    r"household size|size of (the )?household|(number|numero|total|cantidad) (of|de) (household )?"
    r"(members|persons|people|miembros|personas|integrantes)|tamano del hogar|taille du menage",
)
PSU = Names(
    "(cod|id|var|sdmv)?(psu|upm|upa|cluster|clust|conglome(rado)?|grappe|ea)(id|no|code)?|varunit",
    r"psu|\bupm|cluster",
    r"sampling unit|unidade? primaria|\bpsu\b|cluster|conglomerado|enumeration area|grappe",
)
STRATUM = Names(
    "(cod|id|var|sdmv)?(strat(a|um|e)?|stra|estrato)(id|no|code)?|varstr(at)?|estdis|schicht",
    r"strat(?!i[ov])",
    r"\b(strat(a|um|e)|estrato|schicht)\b",
    r"socio",
)
WELFARE = Names(
    "welfare|spend(ing)?|i[pt]cf|itf|ipcm|ing(cor|tot|pc)|y(hog|tot|pc)(pc|h|cor)?|rdpc|hincp"
    "|(hh|household|eq|pc|tot|total|real|disp|net)*"
    "(inc(ome)?|cons(umption)?|exp(enditure)?|ingreso|gasto|consumo|renda|revenu)"
    "(hh|pc|tot|total|percapita|aeq?)*(?<!^exp)",
    r"income|consum|expend|welfare|\b(inc|cons|ing|ingreso|gasto|renda|revenu|depenses?)\b|\bgas",
    r"income|consum|expenditure|welfare|\bing(resos?)?\b|gasto|rend(a|imento)|revenu|depense|einkom",
    r"\b(ln|log)|decil|quintil|\bflag|line\b|\blinea",
)
LINE = Names(
    "z|zref|lp\\d*|p(ov(erty)?)?line|lin(ea)?(de)?pob(reza|to)?",
    r"pov\w* ?line",
    r"poverty (line|threshold)|lin(ea|ha) de (la )?pobreza|seuil de pauvrete",
)
HEALTH = Names(
    "health|gali|srh",
    r"health|hlth|\bhui|eq ?5d|sf ?(6d|12|36)|\b[mp]cs|utility|disab|lim(it\w*)?\b|salud",
    r"health|limitation|disabilit|salud|sante",
)
YEAR = Names("(survey)?year|an(i|h)?o4?|annee|jahr|[dhrp]b010", "$^", "^(survey )?year$")
COUNTRY = Names("country(code)?|iso3?|pais|pays|[dhrp]b020", "$^", "^country$")

PER_PERSON = r"\bpc|pc\b|ipc|capita|per (head|person)|equival|\beq\b|\b(p?ae|aeq)\b|par tete"
WHOLE_HOUSEHOLD = (
    r"total|\btot|dispos|disponible|corriente|ingcor|con valor loc|aggregate|\bitf\b|welfare"
)
HOUSEHOLDS_OWN = r"househ|\bhh|hog|famil|menage|domicil"
ONE_SOURCE = (
    r"food|aliment|labou?r|wage|\brents?\b|alquiler|pension|transfer|\b(no|not|por)\b|without"
    r"|\bsin valor"
)
KINDS = {
    "consumption": r"cons|expend|exp\b|spend|\bgas|depense",
    "income": r"inc|\bing|\by|\bi[pt]c?f|\bipcm|rend|revenu|einkom",
}
PERIODS = {
    "day": r"daily|\bday\b|diari[oa]",
    "week": r"week|semanal",
    "month": r"month|mensu[ae]l|mensal|\bmes\b|monat",
    "quarter": r"quarter|trimestr",
    "year": r"annual|year|anual|annuel|jahr",
}
