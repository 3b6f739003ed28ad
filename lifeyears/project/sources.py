"""The `[life_tables.NAME]` and `[indicators.NAME]` blocks."""

from typing import Literal, Self

from pydantic import Field, model_validator

from lifeyears.project.addresses import Url
from lifeyears.project.block import Block, Expression, FileBlock, OneOrMore, Paths, Sex, Text, Year


class SourceColumns(Block):
    location: Expression | None = None
    """The place: a country's code or name, or any label."""
    year: Expression | None = None
    """The year, or a period such as `2018-2020`."""
    sex: Expression | None = None
    """The sex, in words or as `F` and `M`."""


class LifeTableColumns(SourceColumns):
    age: Expression | None = None
    """The age, or a band such as `1-4` or `85+`."""
    death_rate: Expression | None = None
    """Deaths for each person-year (m)."""
    death_probability: Expression | None = None
    """The probability of dying within the band (q)."""
    survivors: Expression | None = None
    """The number alive at the band's first age (l)."""
    person_years: Expression | None = None
    """The years that they live within the band (L)."""
    life_expectancy: Expression | None = None
    """The years left at the band's first age (e)."""
    deaths: Expression | None = None
    """The deaths that were counted."""
    population: Expression | None = None
    """The people, or person-years, among whom the deaths were counted."""


class IndicatorColumns(SourceColumns):
    value: Expression | None = None
    """The indicator's value."""


class Source(FileBlock):
    path: Paths | None = None
    """A file, folder or glob, or a list of them. Give either this or `provider`."""
    provider: str | None = None
    url: Url | None = None
    """An address that replaces the provider's, such as a mirror's. `${VAR:-default}` expands. A
    password or a variable's value in it is [kept secret](operations.md#passwords-and-tokens)."""
    where: Expression | None = None
    """The rows to keep, as a SQL condition on the file's own headers, such as `unit = 'NR'`."""
    columns: SourceColumns = SourceColumns()
    years: OneOrMore[Year] | None = None
    """The years to keep; a period counts as its middle year. Default: all but UN projections."""
    location: Text | None = None
    """The place, for files that name none."""
    sex: Sex | None = None
    """The sex, for files that name none."""
    year: Year | None = None
    """The year, for files that name none."""
    countries: bool = True
    """Whether labels are matched to countries. Turn it off for provinces such as Georgia or NE."""
    duplicates: Literal["first", "last"] | None = None
    """Which of two conflicting rows to keep, in the order of files and rows. Default: refuse."""

    def named_columns(self) -> dict[str, str]:
        return self.columns.model_dump(exclude_none=True)

    def paths(self) -> list[str]:
        return self.path or []

    @model_validator(mode="after")
    def _have_one_origin(self) -> Self:
        if bool(self.path) == bool(self.provider):
            raise ValueError("give either `path`, for files, or `provider`, for a download")
        if self.url and not self.provider:
            raise ValueError("`url` replaces a provider's address, so it needs `provider`")
        return self


class LifeTableSource(Source):
    """A source of life tables: your own files, or a publisher's download."""

    provider: Literal["wpp", "who"] | None = None
    """Where to download from: the UN's World Population Prospects, or WHO."""
    columns: LifeTableColumns = LifeTableColumns()
    """The columns that are not recognised by their headers. Each is a header, or a SQL expression
    on the headers."""
    rates_per: float | None = Field(None, gt=0)
    """How many people the rates or probabilities of your own tables are per, such as 1000. With
    counts, 1000 says that the population is in thousands."""
    open_age: int | None = Field(None, gt=0)
    """Close each table at this age. Life expectancy at the ages that remain does not change."""
    abridge: bool = False
    """Whether to turn single years of age into the bands 0, 1-4, 5-9 and so on."""
    intervals: bool = False
    """Whether to give life expectancy an interval, from the source's draws, bounds or deaths."""


class IndicatorSource(Source):
    """A series with a value for each place, such as income or population."""

    provider: Literal["wdi", "wpp", "who"] | None = None
    """Where to download from: the World Bank, the UN (total population only), or WHO."""
    columns: IndicatorColumns = IndicatorColumns()
    """The columns that are not recognised by their headers. Each is a header, or a SQL expression
    on the headers."""
    code: Text | None = None
    """The series to download, or the series or column to take from files that hold several."""

    @model_validator(mode="after")
    def _name_a_series(self) -> Self:
        if self.provider in ("wdi", "who") and not self.code:
            raise ValueError(f'provider "{self.provider}" needs the `code` of a series')
        if self.provider == "wpp" and (self.code or "population").casefold() != "population":
            raise ValueError('provider "wpp" gives total population only. Leave `code` out')
        return self
