"""What a reader is, and the common schemas that it returns."""

from collections.abc import Callable
from dataclasses import dataclass

import pandas as pd

from lifeyears.notes import Notes
from lifeyears.project.sources import IndicatorSource, LifeTableSource, Source
from lifeyears.readers.labels.places import country_code
from lifeyears.readers.tables.shapes.across import year_heading
from lifeyears.readers.tables.table import Table

MORTALITY_KEY = ["location", "year", "sex", "draw", "age_start"]
MORTALITY_VALUES = [
    "death_rate",
    "death_probability",
    "survivors",
    "person_years",
    "years_lived",
    "life_expectancy",
    "deaths",
    "population",
    "lower",
    "upper",
]
INDICATOR_KEY = ["location", "year", "sex"]
TITLED = {"year": "year in the title", "sex": "sex in the title"}
"""An indicator's columns for what its title says, which counts only if its rows clash without."""


@dataclass(frozen=True)
class Rows:
    """What one table holds. A column that it has nothing for is left out.

    The block's `location`, `year` and `sex` later stand in for those columns.
    """

    mortality: pd.DataFrame | None = None
    """MORTALITY_KEY, `age_end` (infinite when open) and the MORTALITY_VALUES precise enough to use.

    `lower` and `upper` bound the death rate where there is one, and else the probability.
    """
    expectancies: pd.DataFrame | None = None
    """MORTALITY_KEY and `life_expectancy`, which can complete a life table but not make one."""
    indicators: pd.DataFrame | None = None
    """`series`, INDICATOR_KEY and `value`."""
    places: pd.DataFrame | None = None
    """`location`, `name`, `region`, `income_group` and `is_aggregate`."""
    page: tuple[int, int] | None = None
    """Which page of a reply this is, and of how many."""


@dataclass(frozen=True)
class Layout:
    name: str
    recognises: Callable[[Table], bool]
    read: Callable[[Table, Source, Notes], Rows]
    licence: str | None = None
    has_life_tables: bool = True
    """False where a source of life tables need not read the table."""


def chosen_series(source: Source) -> str | None:
    return source.code if isinstance(source, IndicatorSource) else None


def given_keys(source: Source) -> dict[str, str | int]:
    """The place, year and sex that a block supplies."""
    location = source.location
    if location and source.countries:
        location = country_code(location) or location
    keys = {"location": location, "year": source.year, "sex": source.sex}
    return {name: value for name, value in keys.items() if value}


def rates_per(source: Source) -> float | None:
    return source.rates_per if isinstance(source, LifeTableSource) else None


def looks_scaled(rows: pd.DataFrame) -> pd.Series:
    """Death rates do pass 1 at the oldest ages, but not before 70, and nowhere by much."""
    return (rows["death_rate"] > 10) | ((rows["death_rate"] > 1) & (rows["age_start"] < 70))


def found_columns(table: Table, **names: tuple[str, ...]) -> dict[str, str]:
    """For each alias, the first of its possible headers that the table has, if any."""
    return {alias: column for alias, each in names.items() if (column := table.find(*each))}


def year_columns(table: Table) -> dict[str, int]:
    """The columns that are headed by a year, in a table that has no column of years."""
    if table.find("year", "time", "period"):
        return {}
    return {column: year for column in table.header if (year := year_heading(column))}


def at_birth(expectancies: pd.DataFrame, series: str) -> pd.DataFrame:
    """Life expectancy at birth, as an indicator."""
    rows = expectancies[expectancies["age_start"] == 0]
    return rows.filter(INDICATOR_KEY).assign(series=series, value=rows["life_expectancy"])


def title(table: Table) -> str:
    """The text above a table's header, a line for each row."""
    return "\n".join(" ".join(filter(None, row)) for row in table.above)
