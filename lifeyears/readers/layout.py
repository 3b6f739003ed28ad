"""What a reader is, and the common schemas that it returns."""

from collections.abc import Callable
from dataclasses import dataclass

import pandas as pd

from lifeyears.notes import Notes
from lifeyears.project.sources import Source
from lifeyears.readers.table import Table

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


@dataclass(frozen=True)
class Rows:
    """What one table holds. A column that it has nothing for may be left out."""

    mortality: pd.DataFrame | None = None
    """MORTALITY_KEY, `age_end` (infinite when open) and the MORTALITY_VALUES precise enough to use.

    `lower` and `upper` bound the death rate where there is one, and else the probability.
    """
    indicators: pd.DataFrame | None = None
    """`series`, `location`, `year`, `sex` and `value`."""
    places: pd.DataFrame | None = None
    """`location`, `name`, `region`, `income_group` and `is_aggregate`."""


@dataclass(frozen=True)
class Layout:
    name: str
    recognises: Callable[[Table], bool]
    read: Callable[[Table, Source, Notes], Rows]
    licence: str | None = None
