"""The keys that follow from the standard names of EU-SILC and of IPUMS."""

import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from lifeyears.problems import InputError
from lifeyears.project.block import FileBlock
from lifeyears.readers.surveys.proposals.candidates import UNKNOWN, Candidate
from lifeyears.readers.surveys.proposals.columns import Column
from lifeyears.readers.tables.files import opening

Keys = dict[str, Candidate]

# Each EU-SILC file: its name in SQL, and its household's identifier.
_SILC_FILES = {"h": ("households", "HB030"), "d": ("design", "DB030")}
_IPUMS_WEIGHTS = ("ASECWT", "PERWT", "PERWEIGHT", "WTFINL", "WTSUPP", "SAMPWEIGHT")


class _Standard:
    """Sets each key from the first of its standard columns that the files have."""

    def __init__(self, title: str, names: Sequence[str]) -> None:
        self.title, self.spelling = title, {name.upper(): name for name in names}
        self.keys: Keys = {}

    def has(self, *names: str) -> bool:
        return all(name in self.spelling for name in names)

    def offer(self, key: str, sql: str, meaning: str, **others: object) -> None:
        """`sql` has the columns in braces. `others` are the further entries of a table of keys."""
        names = re.findall(r"\{(\w+)\}", sql)
        if key not in self.keys and self.has(*names):
            value: object = sql.format_map(self.spelling)
            if others:
                value = {"column" if key == "sex" else "value": value, **others}
            self.set(key, value, meaning, *names)

    def set(self, key: str, value: object, meaning: str, *names: str) -> None:
        columns = tuple(self.spelling[name] for name in names)
        self.keys[key] = Candidate(columns, value, f"in {self.title}, {meaning}")


def standard_keys(file: Path, columns: Sequence[Column]) -> Keys:
    """Nothing, unless the file is of a known standard."""
    by_name = {each.name.upper(): each for each in columns}
    if sum(bool(re.fullmatch(r"[DHRP]B\d\d0", name)) for name in by_name) >= 2:
        return _eu_silc(file, by_name)
    if "SERIAL" in by_name and by_name.keys() & {"PERNUM", *_IPUMS_WEIGHTS}:
        return _ipums(by_name)
    return {}


def _eu_silc(file: Path, columns: Mapping[str, Column]) -> Keys:
    own = next((kind for kind in "rphd" if f"{kind.upper()}B030" in columns), "")
    beside = dict(_silc_files_beside(file, own, columns)) if own in ("r", "h") else {}
    names = [name for _, header in beside.values() for name in header]
    silc = _Standard("EU-SILC", [*names, *(each.name for each in columns.values())])
    if own == "h":
        silc.offer("size", "{HX040}", "this is the household's size")
    for name in ("RB040", "RX030", "PX030", "HB030", "DB030"):
        if name in columns:
            silc.offer("household", f"{{{name}}}", "this is the household's identifier")
    for name in ("RB030", "PB030"):
        silc.offer("household", f"{{{name}}} // 100", "a person's number extends the household's")
    for name in ("RX020", "PX020", "AGE"):
        silc.offer("age", f"greatest({{{name}}}, 0)", "this is the age; -1 is a newborn")
    for year, birth in (("RB010", "RB080"), ("PB010", "PB140")):
        age = f"{{{year}}} - {{{birth}}} - 1"
        meaning = "this is the age at the end of the year to which incomes refer"
        silc.offer("age", f"{age} + ({{{year}}} = {{{birth}}})::INT", meaning)
    for name in ("RB090", "PB150"):
        if name in columns and columns[name].is_number:
            silc.offer("sex", f"{{{name}}}", "this is the sex", male=1, female=2)
    silc.offer("weight", "{RB050}", "this is the weight of people of all ages")
    silc.offer("weight", "{PB040}", "this is the weight of adults; children are in the R file")
    silc.offer("weight", "{DB090}", "this is the household's weight")
    silc.offer("stratum", "{DB050}", "this is the stratum")
    if silc.has("DB060", "DB040") and not silc.has("DB050"):
        unit = [silc.spelling[name] for name in ("DB040", "DB060")]
        silc.set("psu", unit, "these are the region and the sampling unit", "DB040", "DB060")
    silc.offer("psu", "{DB060}", "this is the sampling unit")
    if not silc.has("DB060"):
        silc.offer("stratum", "{DB040}", "the region is the nearest thing to a stratum here")
    yearly = {"period": "year", "kind": "income"}
    if silc.has("HY020"):
        silc.offer("welfare", "{HY020}", "this is disposable income", per="household", **yearly)
        for name in ("HX050", "HX240"):
            silc.offer("equivalence_scale", f"{{{name}}}", "this is the modified OECD scale")
    for name in ("HX090", "EQINCOME"):
        silc.offer("welfare", f"{{{name}}}", "this is equivalised income", per="person", **yearly)
    if own == "p":
        silc.offer("score", "{PH030} = 3", "this is having no limitation in activities")
    if beside:
        first, household = "households" if own == "h" else "people", silc.keys["household"].value
        files = {first: file.as_posix(), **{_SILC_FILES[k][0]: v[0] for k, v in beside.items()}}
        joins = (" JOIN {} ON {} = ".format(*_SILC_FILES[k]) + str(household) for k in beside)
        silc.set("files", files, "the files beside this one hold the rest")
        silc.set("from", first + "".join(joins), "the files share the household's identifier")
    return silc.keys


def _silc_files_beside(
    file: Path, own: str, columns: Mapping[str, Column]
) -> Iterator[tuple[str, tuple[str, Sequence[str]]]]:
    """The household files, whose names differ from this one's in one letter, with their headers."""
    for kind, (_, identifier) in _SILC_FILES.items():
        for letter in re.finditer(own, file.name, re.I) if identifier not in columns else ():
            other = kind.upper() if letter[0].isupper() else kind
            found = file.with_name(file.name[: letter.start()] + other + file.name[letter.end() :])
            if found.is_file() and identifier in map(str.upper, header := _header(found)):
                yield kind, (found.as_posix(), header)


def _header(file: Path) -> Sequence[str]:
    try:
        with opening(FileBlock()) as opener:
            return opener.tables(file)[0].header
    except InputError:
        return ()


def _ipums(columns: Mapping[str, Column]) -> Keys:
    ipums = _Standard("IPUMS", [each.name for each in columns.values()])
    sample = ["SAMPLE"] if "SAMPLE" in columns else [n for n in ("YEAR", "MONTH") if n in columns]
    key = [columns[name].name for name in (*sample, "SERIAL")]
    ipums.set("household", key, "SERIAL numbers the households of a sample", *sample, "SERIAL")
    for name in _IPUMS_WEIGHTS:
        ipums.offer("weight", f"{{{name}}}", "this is the person's weight")
    ipums.offer("age", "{AGE}", "this is the age")
    if "SEX" in columns and columns["SEX"].is_number:
        ipums.offer("sex", "{SEX}", "this is the sex", male=1, female=2)
    for name in ("PSU", "CLUSTER"):
        ipums.offer("psu", f"{{{name}}}", "this is the sampling unit")
    ipums.offer("stratum", "{STRATA}", "this is the stratum")
    if columns.keys() & {"STATEFIP", "ASECWT", "CPSID", "CBSERIAL"}:
        ipums.set("location", "USA", "these columns belong to the United States")
    period = "year" if "location" in ipums.keys else UNKNOWN
    income = {"per": "household", "period": period, "kind": "income"}
    ipums.offer("welfare", "{HHINCOME}", "this is the household's income", **income)
    missing = {"age": _nines(columns.get("AGE"), 3), "welfare": _nines(columns.get("HHINCOME"), 7)}
    if missing := {name: codes for name, codes in missing.items() if codes}:
        ipums.set("missing", missing, "a row of nines stands for no answer")
    codes = _nines(columns.get("INCTOT"), 7)
    real = f" FILTER ({{INCTOT}} < {codes[0]})" if codes else ""
    ipums.offer(
        "welfare",
        f"sum({{INCTOT}}){real} OVER (PARTITION BY {', '.join(key)})",
        "this adds up the members' own incomes, without the codes for children and for no answer",
        **income,
    )
    return ipums.keys


def _nines(column: Column | None, fewest: int) -> list[int]:
    """The codes 99...98 and 99...99, if one of them is the column's highest value."""
    if column is None or not column.is_number:
        return []
    if not re.fullmatch(rf"9{{{fewest - 1},}}[89]", digits := f"{column.given.max():.0f}"):
        return []
    return [10 ** len(digits) - 2, 10 ** len(digits) - 1]
