"""The ordinary mistakes of real work, each as a change to one file of a clean project."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np
import pandas as pd

FACTORS = {"* 100": 100, "* 1000": 1000, "/ 100": 0.01, "/ 1000": 0.001}
CODES = (-9, -999, 0, 9999)


@dataclass(frozen=True)
class File:
    rows: pd.DataFrame
    numbers: tuple[str, ...]
    """The columns of measurements, which can be scaled, swapped or coded as missing."""
    part: str | None = None
    """The column that names a place, group or household: some mistakes touch one alone."""
    unit: str | None = None
    """In a survey, the column by which a twentieth of the rows is chosen in place of one."""

    @property
    def in_one_part(self):
        labels = self.rows[self.part].unique()
        return self.rows[self.part] == labels[len(labels) // 2]

    @property
    def in_one_cell(self):
        if self.unit:
            return self.rows[self.unit] % 20 == 7
        candidates = self.rows.index[self.in_one_part] if self.part else self.rows.index
        return pd.Series(self.rows.index == candidates[int(0.85 * len(candidates))])


def mistakes(file):
    """Each mistake's name, and the rows that it leaves."""
    for kind in (_scaled, _swapped, _doubled, _dropped, _coded, _totalled, _shifted):
        yield from kind(file)


def _changed(rows, column, where, values):
    return rows.assign(**{column: rows[column].astype(float).mask(where, values)})


def _scaled(file):
    rows = file.rows
    for column in file.numbers:
        for name, factor in FACTORS.items():
            yield f"{column} {name}", rows.assign(**{column: rows[column] * factor})
        for name in ("* 100", "/ 1000"):
            scaled = rows[column] * FACTORS[name]
            yield f"{column} {name} in a cell", _changed(rows, column, file.in_one_cell, scaled)
            if file.part:
                yield f"{column} {name} in a part", _changed(rows, column, file.in_one_part, scaled)


def _swapped(file):
    rows = file.rows
    for one, other in combinations(
        dict.fromkeys([*file.numbers, *rows.filter(["age", "year"])]), 2
    ):
        yield f"{one} swapped with {other}", rows.rename(columns={one: other, other: one})
    if "sex" in rows:
        one, other = rows["sex"].unique()
        yield "sexes swapped", rows.assign(sex=rows["sex"].map({one: other, other: one}))


def _doubled(file):
    rows = file.rows
    yield "all rows doubled", pd.concat([rows, rows])
    yield "a row doubled", pd.concat([rows, rows[file.in_one_cell]])
    if file.part:
        yield "a part doubled", pd.concat([rows, rows[file.in_one_part]])


def _dropped(file):
    rows = file.rows
    yield "a row dropped", rows[~file.in_one_cell]
    yield "last row dropped", rows[:-1]
    if "age" in rows:
        age = _first_ages(rows)
        yield "youngest ages dropped", rows[age > age.min()]
        yield "children dropped", rows[age >= 20]
        yield "oldest ages dropped", rows[age < age.max()]
        yield "ages from 65 dropped", rows[age < 65]
        yield "ages 40 to 49 dropped", rows[~age.between(40, 49)]


def _coded(file):
    rows = file.rows
    for column in file.numbers:
        for code in (*CODES, np.nan):
            yield f"{column} coded {code}", _changed(rows, column, file.in_one_cell, code)
    if "age" in rows and pd.api.types.is_numeric_dtype(rows["age"]):
        for code in (-1, 99, 999):
            unknown = rows[file.in_one_cell].assign(age=code)
            yield f"age coded {code}", pd.concat([rows, unknown])


def _totalled(file):
    """Counts are added up and the rest averaged, as a publisher's total would have them."""
    rows = file.rows
    counts = {"deaths", "population", "people", "sample_size", "weight", "income"}
    sums = {each: "sum" if each in counts else "mean" for each in file.numbers}
    if file.unit:
        yield "total row", pd.concat([rows, rows.agg(sums).to_frame().T])
        return
    for column, label in (
        ("age", "Total"),
        ("sex", "Total"),
        (file.part, "Total"),
        (file.part, "Norland"),
    ):
        if column in rows:
            others = [each for each in rows if each not in (column, *file.numbers)]
            totals = rows.assign(**{column: label}).groupby([*others, column], as_index=False)
            yield f"total of {column} as {label}", pd.concat([rows, totals.agg(sums)])


def _shifted(file):
    rows = file.rows
    if "age" in rows and pd.api.types.is_numeric_dtype(rows["age"]):
        yield "age + 1", rows.assign(age=rows["age"] + 1)
        yield "age as band numbers", rows.assign(age=rows["age"] // 5 + (rows["age"] > 0))
    if "year" in rows:
        yield "year + 1", rows.assign(year=rows["year"] + 1)
        yield "year + 543", rows.assign(year=rows["year"] + 543)  # The Thai calendar.
        yield "year in two digits", rows.assign(year=rows["year"] % 100)
    for column in file.numbers:
        yield f"{column} slid a row", rows.assign(**{column: np.roll(rows[column], 1)})


def _first_ages(rows):
    return rows["age"].astype(str).str.extract(r"(\d+)")[0].astype(int)
