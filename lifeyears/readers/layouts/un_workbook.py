"""The UN's workbooks: a sheet for the estimates and for each variant, under a block of titles."""

import re

import numpy as np
import pandas as pd

from lifeyears.notes import Notes
from lifeyears.problems import InputError
from lifeyears.project.sources import Source
from lifeyears.readers import labels
from lifeyears.readers.layouts import un
from lifeyears.readers.layouts.layout import Layout, Rows, at_birth, found_columns, title
from lifeyears.readers.tables.table import Table
from lifeyears.readers.tables.wide import read_wide

_PLACE = "Region, subregion, country or area *"
_COLUMNS = {
    "age_start": ("Age (x)",),
    "span": ("Age interval (n)",),
    "death_rate": ("Central death rate m(x,n)",),
    "years_lived": ("Average number of years lived a(x,n)",),
}


def read(table: Table, source: Source, notes: Notes) -> Rows:
    if "death_rate" in (numbers := found_columns(table, **_COLUMNS)):
        rows, places = _read(table, numbers, source, notes)
        if "span" in rows:
            span = rows.pop("span")
            rows["age_end"] = (rows["age_start"] + span).where(span > 0, np.inf)
        return Rows(mortality=rows, places=places)

    subject = _subject(table).casefold()
    across = {column: column for column in table.header if column[:1].isdigit()}
    rows, places = _read(table, across, source, notes, is_wide=True)
    if across and "age_start" in rows and re.search(r"life expectancy|e\(x\)", subject):
        rows = rows.rename(columns={"value": "life_expectancy"}).drop(columns="age_end")
        return Rows(expectancies=rows, indicators=at_birth(rows, "life_expectancy"), places=places)
    if across and "age_start" in rows and "survivors" in subject:
        return Rows(mortality=rows.rename(columns={"value": "survivors"}), places=places)
    if across and "life expectancy at birth" in subject:
        return Rows(indicators=rows.assign(series="life_expectancy"), places=places)
    if across and re.search(r"(total|male) population.*thousands", subject, re.DOTALL):
        return Rows(indicators=un.total_population(rows, table.name), places=places)
    raise InputError(
        f"{table.name} is a UN workbook, but its title names no life table, survivors, life "
        "expectancy or population. Use one of those workbooks, or a bulk CSV."
    )


def _read(
    table: Table, numbers: dict[str, str], source: Source, notes: Notes, *, is_wide: bool = False
) -> tuple[pd.DataFrame, pd.DataFrame]:
    text = found_columns(
        table,
        code=("Location code", "Country code"),
        name=(_PLACE,),
        iso3=("ISO3 Alpha-code",),
        kind=("Type",),
        variant=("Variant",),
        period=("Year", "Period", "Reference date (as of 1 July)"),
    )
    rows = read_wide(table, text, numbers).drop(columns="row")
    # Headings such as "Geographic regions" stand among the places, with no values.
    rows = rows.dropna(subset=list(numbers), how="all")
    variant = rows.pop("variant")
    rows["is_projection"] = variant.str.casefold() != "estimates"
    if not (is_medium := variant.isin(list(filter(un.is_medium, variant.unique())))).all():
        notes.add("Variants other than the medium one were left out.")
    rows, places = un.located(rows[is_medium], table.name)
    if is_wide:
        keys = [name for name in rows if name not in numbers]
        rows = rows.melt(keys, list(numbers), "age" if "period" in rows else "period")
        if "age" in rows:
            rows = rows.assign(**labels.age_bands(rows.pop("age"), table.name))
    sex = un.sex_in(_subject(table)) or un.sex_in(table.name)
    return un.dated(rows, table, source, notes).assign(**sex), places


def _subject(table: Table) -> str:
    """The line that describes the file, and the one over the columns of values."""
    lines = title(table).splitlines()
    return "\n".join([*(line for line in lines if line.startswith("File")), *lines[-1:]])


LAYOUT = Layout(
    "UN workbook",
    lambda table: (
        table.has(_PLACE, "Variant") and bool(table.find("Location code", "Country code"))
    ),
    read,
    un.LICENCE,
)
