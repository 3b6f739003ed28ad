"""The `[life_tables.NAME]` and `[indicators.NAME]` blocks."""

from typing import Annotated, Literal, Self
from urllib.parse import urlsplit

from pydantic import AfterValidator, Field, model_validator

from lifeyears.project.block import FileBlock, OneOrMore, Paths, Sex, Text, Year, expanded


def _address(text: str) -> str:
    parts = urlsplit(address := expanded(text).strip())
    if parts.scheme not in ("http", "https") or not parts.hostname or parts.port == 0:
        raise ValueError("write an address that starts with https:// or http://. Files take `path`")
    return address.rstrip("/")


class Source(FileBlock):
    path: Paths | None = None
    """A file, folder or glob, or a list of them. Give either this or `provider`."""
    provider: str | None = None
    url: Annotated[Text, AfterValidator(_address)] | None = None
    """An address that replaces the provider's, such as a mirror's. `${VAR:-default}` expands."""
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
    provider: Literal["wpp", "who"] | None = None
    """Where to download from: the UN's World Population Prospects, or WHO."""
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
    provider: Literal["wdi", "wpp", "who"] | None = None
    """Where to download from: the World Bank, the UN (total population only), or WHO."""
    code: Text | None = None
    """The series to download, or the series or column to take from files that hold several."""

    @model_validator(mode="after")
    def _name_a_series(self) -> Self:
        if self.provider in ("wdi", "who") and not self.code:
            raise ValueError(f'provider "{self.provider}" needs the `code` of a series')
        if self.provider == "wpp" and (self.code or "population").casefold() != "population":
            raise ValueError('provider "wpp" gives total population only. Leave `code` out')
        return self
