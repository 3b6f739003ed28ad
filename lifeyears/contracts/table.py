"""What a table promises. Comments, checks, metadata and the data dictionary all come from here."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any


@dataclass(frozen=True)
class Column:
    name: str
    type: str
    description: str
    unit: str = ""
    low: float | None = None
    high: float | None = None
    choices: tuple[str, ...] = ()
    nullable: bool = False

    def but(self, **changes: Any) -> "Column":
        return replace(self, **changes)

    @property
    def comment(self) -> str:
        """The description with its unit and choices, as analysts see it."""
        unit = f" Unit: {self.unit}." if self.unit else ""
        choices = f" One of: {', '.join(self.choices)}." if self.choices else ""
        return self.description + unit + choices


@dataclass(frozen=True)
class Contract:
    """A table in the schema `staging` (between steps) or `marts` (published)."""

    name: str
    description: str
    key: tuple[Column, ...]
    values: tuple[Column, ...]

    @property
    def columns(self) -> tuple[Column, ...]:
        return self.key + self.values

    @cached_property
    def names(self) -> list[str]:
        return [column.name for column in self.columns]

    @property
    def schema(self) -> str:
        return self.name.partition(".")[0]

    @property
    def table(self) -> str:
        return self.name.partition(".")[2]

    def staged(
        self, *, without: tuple[str, ...] = (), extra: tuple[Column, ...] = ()
    ) -> "Contract":
        """The staging table from which this mart's SQL builds it, if it has any."""
        values = tuple(column for column in self.values if column.name not in without)
        return Contract(f"staging.{self.table}", self.description, self.key, values + extra)


def text(name: str, description: str, **rules: Any) -> Column:
    return Column(name, "VARCHAR", description, **rules)


def integer(name: str, description: str, **rules: Any) -> Column:
    return Column(name, "BIGINT", description, **rules)


def number(name: str, description: str, **rules: Any) -> Column:
    return Column(name, "DOUBLE", description, **rules)


def share(name: str, description: str, **rules: Any) -> Column:
    return number(name, description, unit="share, 0 to 1", low=0, high=1, **rules)


def years(name: str, description: str, **rules: Any) -> Column:
    return number(name, description, unit="years", **{"low": 0, **rules})


def flag(name: str, description: str, **rules: Any) -> Column:
    return Column(name, "BOOLEAN", description, **rules)


def listing(name: str, item_type: str, description: str) -> Column:
    return Column(name, f"{item_type}[]", description, nullable=True)


def draws(name: str, description: str) -> Column:
    return listing(name, "DOUBLE", description)


def bounds(estimate: Column) -> tuple[Column, ...]:
    """The `lower` and `upper` columns that go with an estimate."""
    return tuple(
        estimate.but(
            name=name,
            description=f"The {centile} percentile of the draws; NULL when nothing is drawn.",
            nullable=True,
        )
        for name, centile in (("lower", "2.5th"), ("upper", "97.5th"))
    )


def with_named_bounds(estimate: Column) -> tuple[Column, ...]:
    """One of several estimates in a mart, and bounds that carry its name."""
    return (estimate, *(each.but(name=f"{estimate.name}_{each.name}") for each in bounds(estimate)))


def with_interval(estimate: Column) -> tuple[Column, ...]:
    """An estimate, its standard error and its bounds."""
    description = "The standard deviation of the draws; NULL when nothing is drawn."
    error = number("standard_error", description, unit=estimate.unit, low=0, nullable=True)
    return (estimate, error, *bounds(estimate))


ANALYSIS = text("analysis", "The name of the block in the project file.")
SOURCE = text("source", "The name of the [life_tables] block.")
LOCATION = text("location", "A country's ISO3 code, or another place's label as written.")
YEAR = integer("year", "The calendar year; for a period, its middle rounded down.")
SEX = text("sex", "The sex of the people.", choices=("female", "male", "both"))
AGE_START = integer("age_start", "The age at which the interval starts.", unit="years", low=0)
