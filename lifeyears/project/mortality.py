"""The `[frontier.NAME]`, `[regression.NAME]` and `[gaps.NAME]` blocks."""

from collections.abc import Iterator
from typing import Literal, Self

from pydantic import Field, model_validator

from lifeyears.problems import listed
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
    repeated,
)

CONSTANT = "constant"
_KEYS_OF_GAPS = {
    "sexes": ("life_tables",),
    "years": ("life_tables", "years"),
    "places": ("life_tables", "reference"),
    "frontier": ("frontier",),
}


class FrontierInput(Block):
    indicator: Text
    """The name of an [indicators] block. More of it must mean more resources."""
    log: bool = True
    """Whether to take its logarithm."""


class Frontier(Section):
    """Avoidable mortality: each place against the lowest risks anywhere, and on its resources."""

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
    """When in its interval a death is dated. Petrie, Tang and Rao use `interval_start`."""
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
    method: Literal["dea", "sfa", "order_m"] = "dea"
    """Data envelopment analysis (DEA), a stochastic frontier, or an order-m frontier, which no one
    place can set."""
    m: int = Field(25, ge=1, lt=2**63)
    """For `order_m`: the frontier is the lowest risk to expect among this many places, drawn from
    those with no more resources. The higher it is, the nearer the frontier is to their best."""
    solver: Literal["pyomo", "hull"] = "pyomo"
    """How DEA is solved: as a linear program, or for one input as a convex hull, which gives the
    same frontier sooner."""
    change: OneOrMore[Year] | None = None
    """Two of the block's years. The change in each place's life expectancy between them is split
    into what the frontier gained, what its resources bought, and its own performance."""

    @property
    def is_within_interval(self) -> bool:
        return self.age_at_death == "within_interval"

    @model_validator(mode="after")
    def _keys_agree(self) -> Self:
        if name := repeated([each.indicator for each in self.inputs]):
            raise ValueError(f'`inputs` names "{name}" twice. Keep one')
        if "m" in self.model_fields_set and self.method != "order_m":
            raise ValueError('`m` needs method = "order_m". Set that, or delete `m`')
        if self.solver == "hull" and len(self.inputs) > 1 and self.method != "order_m":
            raise ValueError('the solver "hull" takes one input. For several, use "pyomo"')
        if self.min_population is not None and not self.population:
            raise ValueError("`min_population` needs `population`, the name of an indicator")
        return self

    @model_validator(mode="after")
    def _change_can_be_split(self) -> Self:
        if self.change is None:
            return self
        if len(self.change) != 2:
            raise ValueError("`change` takes two different years, such as [2000, 2013]")
        if self.method == "sfa":
            raise ValueError(
                "`change` reads one year's frontier at another's inputs, which the method \"sfa\" "
                'cannot do. Use "dea" or "order_m"'
            )
        if self.years and (absent := sorted(set(self.change) - set(self.years))):
            raise ValueError(f"`change` names {listed(absent)}, which `years` lacks. Add it there")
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
    """Which of the places' characteristics go with a frontier's results."""

    frontier: Text
    """The name of the [frontier] block whose means and indices are regressed, a year at a time."""
    covariates: OneOrMore[OrIndicatorName[Covariate]]
    """Indicators' names, which are not logged, or tables such as
    `{ indicator = "gdp", log = true }`."""
    sex: Sex = "both"
    """Whose results are regressed."""

    @model_validator(mode="after")
    def _terms_differ(self) -> Self:
        if term := repeated([CONSTANT, *(each.term for each in self.covariates)]):
            raise ValueError(f'two terms are called "{term}". Give a covariate another `name`')
        return self

    def references(self) -> Iterator[Reference]:
        yield Reference("frontier", "frontier", self.frontier)
        for each in self.covariates:
            for name in each.indicator:
                yield Reference("covariates", "indicators", name)


class Gaps(Section):
    """The ages at which a gap between two life expectancies arises."""

    between: Literal["sexes", "years", "places", "frontier"]
    """What is compared: women with men, a later year with an earlier, every place with one, or
    each place with its frontiers."""
    life_tables: Text | None = None
    """The name of a [life_tables] block. Every comparison needs it but that with a frontier."""
    years: OneOrMore[Year] | None = None
    """The years to compare in; by default, all. Between years, exactly two, in any order."""
    reference: Text | None = None
    """Between places: the one that every other is compared with."""
    frontier: Text | None = None
    """For a comparison with the frontiers: the name of a [frontier] block."""

    @model_validator(mode="after")
    def _keys_fit_the_comparison(self) -> Self:
        needed, comparison = _KEYS_OF_GAPS[self.between], f'between = "{self.between}"'
        given = [key for key in ("life_tables", "reference", "frontier") if getattr(self, key)]
        if extra := [f"`{key}`" for key in given if key not in needed]:
            takes = listed(f"`{key}`" for key in dict.fromkeys([*needed, "years"]))
            raise ValueError(f"{comparison} takes {takes}. Delete {listed(extra)}")
        if lacking := [f"`{key}`" for key in needed if not getattr(self, key)]:
            raise ValueError(f"{comparison} needs {listed(lacking)}")
        if self.between == "years" and len(self.years or ()) != 2:
            raise ValueError(f"{comparison} takes two different `years`, such as [2000, 2013]")
        return self

    def references(self) -> Iterator[Reference]:
        if self.life_tables:
            yield Reference("life_tables", "life_tables", self.life_tables)
        if self.frontier:
            yield Reference("frontier", "frontier", self.frontier)
