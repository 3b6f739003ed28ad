"""The Human Mortality Database's text files, whose title line names the place and the sex."""

import re

import pandas as pd

from lifeyears.notes import Notes
from lifeyears.problems import InputError, listed
from lifeyears.project.sources import Source
from lifeyears.readers import labels
from lifeyears.readers.labels.places import locate
from lifeyears.readers.layouts.layout import Layout, Rows, found_columns, title
from lifeyears.readers.layouts.un import sex_in
from lifeyears.readers.tables.table import Table

_TITLE = re.compile(r"(?i)(.+?),? +(life tables|death rates|deaths|exposure to risk) *\((\w+)(.*)")
_BY_SEX = {"death rates": "death_rate", "deaths": "deaths", "exposure to risk": "population"}
_SEXES = {"female": "Female", "male": "Male", "both": "Total"}


def read(table: Table, source: Source, notes: Notes) -> Rows:
    heading = _TITLE.search(title(table))
    assert heading
    place, subject, basis, rest = heading.groups()
    # Sister databases leave the word "period" out, and go straight on to the grid, as in "1x1".
    if not re.fullmatch(r"(?i)period|\d+x\d+", basis):
        raise InputError(f"{table.name} is by {basis}. Use HMD's period files.")
    text = {"year": "Year", "age": "Age"}
    if name := _BY_SEX.get(subject.casefold()):
        rows = table.read(text, _SEXES).melt(list(text), list(_SEXES), "sex", name)
    else:
        name, sex = "death_rate", sex_in(re.sub(r"(?i)\btotal\b", "both", rest))
        numbers = {name: "mx", "years_lived": "ax"} | found_columns(table, life_expectancy=("ex",))
        rows = table.read(text, numbers).drop(columns="row").assign(**sex)
    rows["year"] = labels.years(rows["year"], table.name)
    rows = rows.assign(**labels.age_bands(rows.pop("age"), table.name))
    if not source.location:
        place = re.sub(r"(?i),? +total (national )?population$", "", place.strip())
        [rows["location"]] = locate(
            pd.Series([place]), table.name, notes, countries=source.countries
        )
    if (is_blank := rows[name].isna().groupby(rows["year"]).transform("all")).any():
        blank = listed(rows.loc[is_blank, "year"].unique())
        notes.add(f"{table.name} has no values for {blank}, which were left out.")
        rows = rows[~is_blank]
    if (is_unreached := rows[name].isna() & (rows["age_start"] >= 90)).any():
        notes.add("HMD gives no rate at the oldest ages, where nobody lived; they got no deaths.")
        rows[name] = rows[name].mask(is_unreached, 0)
    return Rows(mortality=rows)


LAYOUT = Layout(
    "HMD text file",
    lambda table: (
        table.has("Year", "Age")
        and (table.has("mx", "ax") or table.has(*_SEXES.values()))
        and bool(_TITLE.search(title(table)))
    ),
    read,
    "Human Mortality Database, CC BY 4.0",
)
