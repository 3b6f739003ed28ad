"""The `[hrql.NAME]` and `[hale.NAME]` blocks."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any, Literal, Self

from pydantic import (
    Field,
    NonNegativeFloat,
    NonNegativeInt,
    PositiveInt,
    field_validator,
    model_validator,
)

from lifeyears.project.block import (
    AnyNumberOf,
    Block,
    Expression,
    FileBlock,
    OneOrMore,
    Paths,
    Reference,
    Text,
)
from lifeyears.project.microdata import Microdata

Label = Expression
"""A group's label, which the project file may give as a number."""


class Hrql(Microdata):
    """A regression of health-related quality of life on age band and group."""

    coefficients: Paths | None = None
    """A file of published coefficients, in place of a survey: `term`, `coefficient` and optionally
    `standard_error`. Terms read `constant`, `age=20` or `SES=IMD Q2`."""
    score: Expression | None = None
    """SQL for a person's quality of life: 1 is full health and 0 is death. A condition that is
    true for the healthy gives disability-free life expectancy."""
    age: Expression | None = None
    """SQL for a person's age: in years, or as a label such as 45-49."""
    weight: Expression | None = None
    """SQL for the sampling weight. Without it, everybody counts equally."""
    age_bands: OneOrMore[NonNegativeInt] = Field(default_factory=lambda: list(range(15, 85, 5)))
    """The first age of each band: by default 15, 20, ... 80. Younger people are left out of the
    fit, and are predicted as the first band."""
    groups: dict[Text, Expression] = Field(default_factory=dict)
    """SQL for each group variable, under the name of its column in the `[hale]` block's file."""
    reference: dict[Text, Label] = Field(default_factory=dict)
    """The level of a group variable that has no dummy. By default it is the first in sort order,
    or with `coefficients` the one label that no term names. With `coefficients`, `age` may be
    named too, by the first age of its reference band."""

    def paths(self) -> list[str]:
        return self.coefficients or super().paths()

    @model_validator(mode="after")
    def _fit_or_take_coefficients(self) -> Self:
        if any(later < earlier for earlier, later in pairwise(self.age_bands)):
            raise ValueError("`age_bands` must run from youngest to oldest")
        names = ["age", *map(str.casefold, self.groups)]
        if taken := [name for name in names if "=" in name or names.count(name) > 1]:
            raise ValueError(f'a group cannot be named "{taken[0]}" here. Choose another name')
        if self.coefficients:
            for key in ("files", "from_", "where", "weight", "psu", "stratum"):
                if getattr(self, key):
                    raise ValueError(f"give `coefficients` or `{key.rstrip('_')}`, not both")
            return self
        if not self.files:
            raise ValueError("name a survey's `files`, or a file of `coefficients`")
        if missing := [f"`{key}`" for key in ("score", "age") if not getattr(self, key)]:
            raise ValueError(f"fitting a survey needs {' and '.join(missing)}")
        _require_groups("reference", self.reference, list(self.groups))
        return self


class GroupColumns(Block):
    age: Text
    """The band's first age, or a label such as 1-4 or 85+."""
    age_end: Text | None = None
    """The last age inside the band. The handbook convention needs it for the last band."""
    population: Text | None = None
    """The people in the band. Without it there is no pooling and no inequality."""
    death_rate: Text | None = None
    """Deaths per person-year."""
    deaths: Text | None = None
    """The count of deaths, in place of `death_rate`. It gives intervals."""
    hrql: Text | None = None
    """The quality-of-life weight: 1 is full health and 0 is death."""
    prevalence: Text | None = None
    """In place of `hrql`, the share in ill health, from 0 to 1. The result is then disability-free
    life expectancy."""
    hrql_se: Text | None = None
    """The standard error of `hrql` or of `prevalence`. It gives intervals."""
    sample_size: Text | None = None
    """In place of `hrql_se`, the number of respondents behind `prevalence`."""

    @model_validator(mode="after")
    def _fit_together(self) -> Self:
        if not (self.population if self.deaths else self.death_rate):
            raise ValueError("name the `death_rate` column, or `deaths` and `population`")
        for first, second in (("hrql", "prevalence"), ("hrql_se", "sample_size")):
            if getattr(self, first) and getattr(self, second):
                raise ValueError(f"name `{first}` or `{second}`, not both")
        if self.hrql_se and not (self.hrql or self.prevalence):
            raise ValueError("`hrql_se` needs an `hrql` or a `prevalence` column")
        if self.sample_size and not self.prevalence:
            raise ValueError("`sample_size` needs a `prevalence` column")
        return self


class Hale(FileBlock):
    """Health-adjusted life expectancy of groups, and the inequality between them."""

    path: Paths
    """The files with a row for each group and age band."""
    groups: AnyNumberOf[Text] = Field(default_factory=list)
    """The columns that tell the groups apart. Leave it out for a single population."""
    order: dict[Text, list[Label]] = Field(default_factory=dict)
    """A group column's labels from most to least disadvantaged. The slope and concentration
    indices need it."""
    columns: GroupColumns
    """The file's own header for each quantity."""
    hrql: Text | None = None
    """The `[hrql]` block that predicts the weights, in place of a column of them."""
    by: AnyNumberOf[Text] = Field(default_factory=list)
    """Columns such as year, sex or area. Each combination gets its own distributions."""
    where: Expression | None = None
    """SQL for the rows to keep. Rows that `groups` and `by` do not separate are pooled."""
    pool_years: PositiveInt = 1
    """With `year` in `by`, the length of rolling windows, each labelled by its middle year."""
    convention: Literal["chiang", "handbook"] = "chiang"
    """`chiang` leaves the last age band open. `handbook` closes it at `age_end`."""
    discount_rate: NonNegativeFloat = 0
    """The yearly rate at which future health is discounted, such as 0.035."""
    atkinson: AnyNumberOf[NonNegativeFloat] = Field(default_factory=lambda: [10.95])
    """The values of Atkinson's aversion to relative inequality, ε: by default 10.95."""
    kolm: AnyNumberOf[NonNegativeFloat] = Field(default_factory=lambda: [0.15])
    """The values of Kolm's aversion to absolute inequality, α: by default 0.15."""
    reference: dict[Text, Label] = Field(default_factory=dict)
    """A group column's reference label, for the mean differences from a reference."""
    compare: list[tuple[Label, Label]] = Field(default_factory=list)
    """Further pairs of subgroups whose gap is decomposed, such as [["South / Q1", "North / Q1"]].
    Each distribution's two ends always are."""

    @property
    def year_column(self) -> str | None:
        return self._by_column("year")

    @property
    def sex_column(self) -> str | None:
        return self._by_column("sex") or self._by_column("gender")

    def paths(self) -> list[str]:
        return self.path

    def references(self) -> Iterator[Reference]:
        if self.hrql:
            yield Reference("hrql", "hrql", self.hrql)

    def _by_column(self, name: str) -> str | None:
        return next((column for column in self.by if column.strip().casefold() == name), None)

    @field_validator("order", mode="before")
    @classmethod
    def _names_its_column(cls, value: Any) -> Any:
        if not isinstance(value, dict):
            raise ValueError("name the column too, as in order = { Quintile = [1, 2, 3, 4, 5] }")
        return value

    @field_validator("compare", mode="before")
    @classmethod
    def _one_pair_or_many(cls, value: Any) -> Any:
        is_pair = isinstance(value, list) and value and not isinstance(value[0], list)
        return [value] if is_pair else value

    @model_validator(mode="after")
    def _fit_together(self) -> Self:
        _require_groups("order", self.order, self.groups)
        _require_groups("reference", self.reference, self.groups)
        named = [column.casefold() for column in (*self.groups, *self.by)]
        if repeated := [column for column in named if named.count(column) > 1]:
            raise ValueError(f'"{repeated[0]}" is named twice in `groups` and `by`. Keep one')
        if self.hrql and (self.columns.hrql or self.columns.prevalence):
            raise ValueError("take the weights from the `hrql` model or from a column, not both")
        if self.pool_years > 1 and not (self.year_column and self.columns.population):
            raise ValueError('`pool_years` needs "year" in `by`, and a `population` column')
        if self.discount_rate >= 1:
            raise ValueError("`discount_rate` is a share: write 3.5% as 0.035")
        return self


def _require_groups(key: str, named: dict[str, Any], groups: list[str]) -> None:
    if unknown := named.keys() - set(groups):
        raise ValueError(f'`{key}` names "{min(unknown)}", which is not in `groups`')
