"""The `[prices]` and `[pfle.NAME]` blocks."""

from collections.abc import Iterator
from typing import Literal

from pydantic import Field

from lifeyears.project.block import (
    AnyNumberOf,
    Block,
    Expression,
    OneOrMore,
    OrIndicatorName,
    Reference,
    Section,
    Text,
    Year,
)
from lifeyears.project.poverty_line import LineText, PovertyLine
from lifeyears.project.survey import Survey


class Prices(Section):
    """The indicators that turn a poverty line in dollars into local currency."""

    cpi: Text
    """The indicator that holds the consumer price index."""
    ppp: Text
    """The indicator that holds the purchasing power parity (PPP) for private consumption, in local
    currency per dollar."""

    def references(self) -> Iterator[Reference]:
        yield Reference("cpi", "indicators", self.cpi)
        yield Reference("ppp", "indicators", self.ppp)


class Counterfactuals(Block):
    mortality_of: Expression | None = None
    """The location whose life table every place takes."""
    poverty_of: Text | None = None
    """The survey whose prevalence every place takes."""


class Comparator(Block):
    indicator: Text
    """The name of an [indicators] block."""
    best: Literal["highest", "lowest"] = "highest"
    """Which value ranks first."""


class Pfle(Section):
    """Poverty-free life expectancy (PFLE), from the surveys and a source of life tables."""

    life_tables: OneOrMore[Text]
    """The sources of life tables: one name or several."""
    lines: OneOrMore[LineText] = Field(default_factory=lambda: ["national"])
    """The surveys' poverty lines: "national" (the default), dollars a day and the PPP round as in
    "2.15@2017", or a share of the median as in "60%median"."""
    surveys: AnyNumberOf[Text] | None = None
    """The surveys to use. Default: all. Write [] for `headcounts` alone."""
    year: Year | None = None
    """The life tables' year. Default: each survey's own, or else the nearest."""
    headcounts: dict[LineText, Text] = Field(default_factory=dict)
    """For each line, an indicator of published headcounts in percent. Every country in it gets an
    approximate PFLE, with the same prevalence at all ages."""
    counterfactuals: Counterfactuals = Counterfactuals()
    """One place's mortality, or one survey's poverty, to give to every place."""
    population: Text | None = None
    """The indicator by which to weight averages of countries. Without it they are unweighted."""
    compare_with: OneOrMore[OrIndicatorName[Comparator]] | None = None
    """Indicators to correlate and rank against PFLE, besides life expectancy and the surveys'
    headcounts. Write { indicator = "gini", best = "lowest" } where less is better."""

    def references(self) -> Iterator[Reference]:
        for name in self.life_tables:
            yield Reference("life_tables", "life_tables", name)
        for name in self.surveys or ():
            yield Reference("surveys", "surveys", name)
        for name in self.headcounts.values():
            yield Reference("headcounts", "indicators", name)
        for each in self.compare_with or ():
            yield Reference("compare_with", "indicators", each.indicator)
        if self.population:
            yield Reference("population", "indicators", self.population)
        if self.counterfactuals.poverty_of:
            yield Reference("poverty_of", "surveys", self.counterfactuals.poverty_of)

    def chosen(self, surveys: dict[str, Survey]) -> dict[str, Survey]:
        names = surveys if self.surveys is None else self.surveys
        return {name: each for name, each in surveys.items() if name in names}

    def used(self, surveys: dict[str, Survey]) -> dict[str, Survey]:
        """The chosen surveys, and the one that lends its poverty to a counterfactual."""
        lender = self.counterfactuals.poverty_of
        return self.chosen(surveys) | ({lender: surveys[lender]} if lender in surveys else {})

    def problems(self, surveys: dict[str, Survey]) -> Iterator[str]:
        """What stops this block from getting its lines out of the project's surveys."""
        chosen = self.chosen(surveys)
        if not chosen and not self.headcounts:
            yield "there is no survey to work on. Add a [surveys.NAME] block, or `headcounts`."
            return
        for name in sorted(chosen.keys() & self.headcounts.values()):
            yield f'"{name}" names both a survey and an indicator of `headcounts`. Rename one.'
        lines = [PovertyLine.parse(text) for text in self.lines]
        if "lines" in self.model_fields_set or not self.headcounts:
            for line in lines:
                lacking = [survey.lacks(line) for survey in chosen.values()]
                if all(lacking) and line.text not in self.headcounts:
                    remedy = f"Add {lacking[0]} to one" if lacking else "Add it to `headcounts`"
                    yield f'no survey can give the line "{line.text}". {remedy}.'
        lender = surveys.get(self.counterfactuals.poverty_of or "")
        if lender and all(lender.lacks(line) for line in lines):
            yield "the survey in `poverty_of` can give none of `lines`. Choose another."
