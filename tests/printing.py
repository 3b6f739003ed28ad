"""Known life tables and indicators, laid out as statistical offices lay theirs out."""

import csv
import io
from itertools import product

import numpy as np
import pandas as pd
from saved_files import workbook

from lifeyears.notes import Notes
from lifeyears.project.sources import IndicatorSource, LifeTableSource
from lifeyears.readers.sources import read_indicator, read_mortality

AGES = [0, 1, *range(5, 90, 5)]
SEXES, YEARS = ["male", "female"], [2018, 2019]
FUNCTIONS = ["death_probability", "survivors", "life_expectancy"]
# For each language: age, sex, year, the sexes, the functions, the open band, a title and a source.
WORDS = [
    ("Age", "Sex", "Year", "Males|Females", "qx|lx|ex", "85+", "Life table, Poland", "Source: Us"),
    (
        *("x", "sex", "year", "Men|Women", "q(x)|l(x)|e(x)", "85 and over"),
        *("Life tables for Poland", "Note: made up, like the rest"),
    ),
    (
        *("Âge", "Sexe", "Année", "Hommes|Femmes"),
        "Quotient de mortalité|Survivants|Espérance de vie",
        *("85 ans et plus", "Table de mortalité - Pologne", "Source : nous"),
    ),
    (
        *("Edad", "Sexo", "Año", "Hombres|Mujeres"),
        "Probabilidad de muerte|Supervivientes|Esperanza de vida",
        *("85 y más años", "Tablas de mortalidad de Polonia", "Fuente: nosotros"),
    ),
    (
        *("Idade", "Sexo", "Ano", "Homens|Mulheres"),
        "Probabilidades de morte|Sobreviventes|Expectativa de vida",
        *("85 ou mais", "Tábua de mortalidade: Polónia", "Fonte: nós"),
    ),
    (
        *("Alter", "Geschlecht", "Jahr", "männlich|weiblich"),
        "Sterbewahrscheinlichkeit|Überlebende|Lebenserwartung",
        *("85 und älter", "Sterbetafel Polen", "Quelle: wir"),
    ),
    (
        *("Età", "Sesso", "Anno", "Maschi|Femmine"),
        "Probabilità di morte|Sopravviventi|Speranza di vita",
        *("85 e oltre", "Tavole di mortalità (Polonia)", "Fonte: noi"),
    ),
]


def life_table(level=1.0):
    """Gompertz's law with a constant hazard in each band, in the columns that offices print."""
    ages = np.array(AGES)
    rate, width = level * (0.0006 + 0.00004 * np.exp(0.095 * (ages + 2))), np.diff(ages)
    alive = 100_000 * np.cumprod([1, *np.exp(-width * rate[:-1])])
    dying = alive - np.append(alive[1:], 0)
    lived = dying / rate
    columns = {"age": ages, "death_rate": rate, "death_probability": dying / alive}
    columns |= {"survivors": alive, "person_years": lived}
    return pd.DataFrame(columns | {"life_expectancy": lived[::-1].cumsum()[::-1] / alive}).round(6)


TABLES = {
    (sex, year): life_table(1 + 0.4 * (sex == "male") + 0.1 * (year == 2018)).set_index("age")
    for sex, year in product(SEXES, YEARS)
}


def printed(random, folder):
    """Files that hold TABLES in a random mix of shapes, and where each dimension was put."""
    age, sex, year, sexes, functions, oldest, title, source = random.choice(WORDS)
    heads = {"age": age, "sex": sex, "year": year, "function": "Measure"}
    labels = {
        "sex": dict(zip(SEXES, sexes.split("|"), strict=True)),
        "year": {each: str(each) for each in YEARS},
        "function": dict(zip(FUNCTIONS, functions.split("|"), strict=True)),
        "age": {each: oldest if each == AGES[-1] else str(each) for each in AGES},
    }
    is_workbook = random.random() < 0.3
    places = ["rows", "across", "stacked", "sheet" if is_workbook else "file"]
    where = {"sex": random.choice(places), "year": random.choice(places)}
    where["function"] = random.choice(["rows", "across", "across"])
    where["age"] = random.choice(["rows"] * 4 + ["across"] * (where["function"] == "rows"))

    def put(place):
        return [name for name in labels if where[name] == place]

    def cells(names):
        return [dict(zip(names, each, strict=True)) for each in product(*map(labels.get, names))]

    def said(cell):
        return [labels[name][each] for name, each in cell.items()]

    separator = random.choice(",;\t")
    comma = separator != "," and not is_workbook and random.random() < 0.5
    flags = random.choice([[""], ["", "", " p", "*", " ep", " (1)"]])
    is_merged, repeats_header, is_sparse = (random.random() < 0.5 for _ in range(3))
    left, across = put("rows"), put("across")
    if "age" not in across:
        random.shuffle(across)

    def number(cell):
        text = f"{TABLES[cell['sex'], cell['year']].at[cell['age'], cell['function']]:.6f}"
        return (text.replace(".", ",") if comma else text) + random.choice(flags)

    def header():
        rows = [list(each) for each in zip(*map(said, cells(across)), strict=True)] or [["Value"]]
        for level, row in enumerate(rows[:-1] if is_merged else []):
            span = len(row) // len(cells(across[: level + 1]))
            row[:] = [cell * (at % span == 0) for at, cell in enumerate(row)]
        corner = [[""] * len(left)] * (len(rows) - 1) + [[heads[name] for name in left]]
        return [[*names, *row] for names, row in zip(corner, rows, strict=True)]

    def page(outer):
        rows = [[title], []]
        for count, block in enumerate(cells(put("stacked"))):
            heading = [[" ".join(said(block))]] if block else []
            if repeats_header:
                rows += [*heading, *header()]
            else:
                rows += [*header() * (count == 0), *heading]
            previous = []
            for line in cells(left):
                shown = said(line)
                if is_sparse and left[1:] and shown[:1] == previous[:1]:
                    shown[0] = ""
                previous = said(line)
                rows.append([*shown, *(number(outer | block | line | c) for c in cells(across))])
            rows += [[]] * repeats_header
        return [*rows, [], [source]]

    pages = {"_".join(said(each)) or "table": page(each) for each in cells(put(places[-1]))}
    if is_workbook:
        sheets = {"Notes": [["About"], ["Made up."]]} | pages
        (file := folder / "book.xlsx").write_bytes(workbook(sheets))
        return [file], where
    encoding = random.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"])
    files = [folder / f"{name}.csv" for name in pages]
    for file, rows in zip(files, pages.values(), strict=True):
        file.write_bytes(as_text(rows, separator, is_padded=random.random() < 0.5).encode(encoding))
    return files, where


def as_text(rows, separator=",", *, is_padded=False):
    width, text = max(map(len, rows)) * is_padded, io.StringIO()
    csv.writer(text, delimiter=separator).writerows(
        [*row, *[""] * (width - len(row))] for row in rows
    )
    return text.getvalue()


def read(files, kind="life_tables", **keys):
    """The rows that a block with these keys reads, and its notes."""
    files, notes = files if isinstance(files, list) else [files], Notes()
    paths = list(map(str, files))
    if kind == "indicators":
        return read_indicator(IndicatorSource(path=paths, **keys), files, notes).rows, notes.taken
    return read_mortality(LifeTableSource(path=paths, **keys), files, notes).rows, notes.taken
