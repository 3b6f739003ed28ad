"""The `[frontier.NAME]` and `[regression.NAME]` blocks."""

from collections.abc import Iterator
from typing import Literal, Self

from pydantic import Field, model_validator

from lifeyears.project.block import (
    AnyNumberOf,
    Block,
    OneOrMore,
    OrIndicatorName,
    Reference,
    Section,
    Sex,
    Text,
    Year,
)

CONSTANT = "constant"


def _repeated(names: list[str]) -> str | None:
    return next((name for name in names if names.count(name) > 1), None)


class FrontierInput(Block):
    indicator: Text
    """The name of an [indicators] block. More of it must mean more resources."""
    log: bool = True
    """Whether to take its logarithm."""


class Frontier(Section):
    life_tables: Text
    """The name of a [life_tables] block."""
    years: OneOrMore[Year] | None = None
    """The years to analyse, each with its own frontier. By default, all that the source has."""
    inputs: OneOrMore[OrIndicatorName[FrontierInput]]
    """The resources that a place is judged by: indicators' names, which are logged, or tables such
    as `{ indicator = "schooling", log = false }`."""
    years_before: int = Field(10, ge=0, le=100)
    """An input is the mean of this many years before each year; with 0, the year's own value."""
    age_at_death: Literal["within_interval", "interval_start"] = "within_interval"
    """When in its interval a death is dated. The RCPLY paper uses `interval_start`."""
    max_age: float = Field(110, gt=0)
    """The upper bound in the Wagstaff and Erreygers indices of age at death."""
    open_age: int | None = Field(None, gt=0)
    """Close every table at this age. Needed when places' tables end at different ages."""
    exclude: AnyNumberOf[Text] = Field(default_factory=list)
    """Places to leave out altogether."""
    population: Text | None = None
    """An indicator of population. With it, the world, regions and income groups are each measured
    as one population."""
    min_population: float | None = Field(None, ge=0)
    """Places with fewer people than this are measured, but set no frontier."""
    method: Literal["dea", "sfa"] = "dea"
    """Data envelopment analysis, or a stochastic frontier."""
    solver: Literal["pyomo", "hull"] = "pyomo"
    """How DEA is solved: as a linear program, or for one input as a convex hull, which gives the
    same frontier sooner."""

    @property
    def is_within_interval(self) -> bool:
        return self.age_at_death == "within_interval"

    @model_validator(mode="after")
    def _keys_agree(self) -> Self:
        if name := _repeated([each.indicator for each in self.inputs]):
            raise ValueError(f'`inputs` names "{name}" twice. Keep one')
        if self.solver == "hull" and len(self.inputs) > 1:
            raise ValueError('the solver "hull" takes one input. For several, use "pyomo"')
        if self.min_population is not None and not self.population:
            raise ValueError("`min_population` needs `population`, the name of an indicator")
        return self

    def references(self) -> Iterator[Reference]:
        yield Reference("life_tables", "life_tables", self.life_tables)
        for each in self.inputs:
            yield Reference("inputs", "indicators", each.indicator)
        if self.population:
            yield Reference("population", "indicators", self.population)


class Covariate(Block):
    indicator: OneOrMore[Text]
    """The name of an [indicators] block, or several names, whose series are averaged."""
    log: bool = False
    """Whether to take its logarithm, after any averaging."""
    years_before: int | None = Field(None, ge=0, le=100)
    """It is the mean of this many years before each year; with 0, the year's own value. By
    default, as the frontier's inputs are."""
    name: Text | None = None
    """Its term in the results. By default, one made of the indicators' names."""

    @property
    def term(self) -> str:
        series = ", ".join(self.indicator)
        series = f"mean({series})" if len(self.indicator) > 1 else series
        return self.name or (f"log({series})" if self.log else series)


class Regression(Section):
    frontier: Text
    """The name of the [frontier] block whose means and indices are regressed, a year at a time."""
    covariates: OneOrMore[OrIndicatorName[Covariate]]
    """Indicators' names, which are not logged, or tables such as
    `{ indicator = "gdp", log = true }`."""
    sex: Sex = "both"
    """Whose results are regressed."""

    @model_validator(mode="after")
    def _terms_differ(self) -> Self:
        if term := _repeated([CONSTANT, *(each.term for each in self.covariates)]):
            raise ValueError(f'two terms are called "{term}". Give a covariate another `name`')
        return self

    def references(self) -> Iterator[Reference]:
        yield Reference("frontier", "frontier", self.frontier)
        for each in self.covariates:
            for name in each.indicator:
                yield Reference("covariates", "indicators", name)


class Gaps(Section):
    between: Literal["sexes", "years", "places", "frontier"]
    """What is compared."""
