"""Users' own life tables and indicators, under the headers that docs/sources.md gives."""

from lifeyears.notes import Notes
from lifeyears.problems import InputError, listed
from lifeyears.project.sources import IndicatorSource, Source
from lifeyears.readers import labels
from lifeyears.readers.layout import MORTALITY_VALUES, Layout, Rows
from lifeyears.readers.places import locate
from lifeyears.readers.table import Table


def read_life_table(table: Table, source: Source, notes: Notes) -> Rows:
    text = {name: name for name in ("location", "year", "sex", "age")}
    if table.has("draw"):
        text["draw"] = "draw"
    numbers = {name: name for name in MORTALITY_VALUES if table.has(name)}
    rows = table.read(text, numbers)
    return Rows(
        mortality=rows.assign(
            location=locate(rows["location"], table.name, notes, countries=source.countries),
            year=labels.years(rows["year"], table.name),
            sex=labels.sexes(rows["sex"], table.name),
            **labels.age_bands(rows["age"], table.name),
        ).drop(columns=["row", "age"])
    )


def read_indicator(table: Table, source: Source, notes: Notes) -> Rows:
    text = {name: column for name in ("location", "year", "sex") if (column := table.find(name))}
    others = [column for column in table.header if column and column not in text.values()]
    if len(others) != 1:
        if not (isinstance(source, IndicatorSource) and source.code):
            raise InputError(
                f"{table.name} should have one column of values, and has {listed(others) or 'none'}"
                ". Name the one to use with `code`."
            )
        others = [source.code]
    rows = table.read(text, {"value": others[0]}).drop(columns="row")
    rows["location"] = locate(rows["location"], table.name, notes, countries=source.countries)
    if "year" in rows:
        rows["year"] = labels.years(rows["year"], table.name)
    if "sex" in rows:
        rows["sex"] = labels.sexes(rows["sex"], table.name)
    return Rows(indicators=rows)


LIFE_TABLE = Layout("own life table", lambda table: table.has("location", "age"), read_life_table)
INDICATOR = Layout("own indicator", lambda table: table.has("location"), read_indicator)
