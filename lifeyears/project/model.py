"""A whole project file."""

from collections.abc import Iterator
from pathlib import Path

from pydantic import Field

from lifeyears.project.appraisal import Appraisal, GroupFile, Shortfall
from lifeyears.project.block import Section
from lifeyears.project.checks import Check
from lifeyears.project.folders import Folders
from lifeyears.project.health import Hale, Hrql
from lifeyears.project.mortality import Frontier, Gaps, Regression
from lifeyears.project.poverty import Pfle, Prices
from lifeyears.project.poverty_line import PovertyLine
from lifeyears.project.schedule import Cron
from lifeyears.project.sources import IndicatorSource, LifeTableSource
from lifeyears.project.survey import Survey


class Project(Section):
    folders: Folders = Field(Folders(Path()), exclude=True)
    text: str = Field("", exclude=True)

    draws: int = Field(1000, ge=2, le=100_000)
    """Bootstrap replicates and Monte Carlo draws, from 2 to 100,000."""
    seed: int = Field(1, ge=-(2**63), lt=2**63)
    """The seed of every random stream."""
    refresh: Cron | None = None
    """When to refresh while `lifeyears ui` runs, as a cron expression."""
    synthetic: bool = False
    """Whether the inputs are made up. Every output then says so."""

    life_tables: dict[str, LifeTableSource] = Field(default_factory=dict)
    indicators: dict[str, IndicatorSource] = Field(default_factory=dict)

    frontier: dict[str, Frontier] = Field(default_factory=dict)
    regression: dict[str, Regression] = Field(default_factory=dict)
    gaps: dict[str, Gaps] = Field(default_factory=dict)

    prices: Prices | None = None
    surveys: dict[str, Survey] = Field(default_factory=dict)
    pfle: dict[str, Pfle] = Field(default_factory=dict)

    hrql: dict[str, Hrql] = Field(default_factory=dict)
    hale: dict[str, Hale] = Field(default_factory=dict)

    appraisal: dict[str, Appraisal] = Field(default_factory=dict)
    shortfall: dict[str, Shortfall] = Field(default_factory=dict)

    checks: dict[str, Check] = Field(default_factory=dict)

    def blocks(self) -> Iterator[tuple[str, Section]]:
        """Every block with its heading, such as `surveys.bolivia`."""
        for section, value in self:
            if isinstance(value, Section):
                yield section, value
            elif isinstance(value, dict):
                yield from ((f"{section}.{name}", block) for name, block in value.items())

    def accepted(self) -> dict[str, set[str]]:
        """The kinds of warning that count as plain notes, under each block's heading."""
        blocks, accepted = dict(self.blocks()), {}
        for heading, block in blocks.items():
            named = [blocks[f"{each.section}.{each.name}"] for each in block.references()]
            named += [self.prices] if self.prices and isinstance(block, Survey) else []
            accepted[heading] = {kind for each in (self, block, *named) for kind in each.accept}
        return accepted

    def lines_of(self, survey: str) -> list[PovertyLine]:
        users = (block for block in self.pfle.values() if survey in block.used(self.surveys))
        return self.surveys[survey].lines({text for block in users for text in block.lines})

    def problems(self) -> Iterator[str]:
        """What is wrong with each block, given the others."""
        for name, survey in self.surveys.items():
            found = survey.problems(self.lines_of(name), has_prices=bool(self.prices))
            yield from (f"surveys.{name}: {problem}" for problem in found)
        for name, block in self.pfle.items():
            yield from (f"pfle.{name}: {problem}" for problem in block.problems(self.surveys))
        for heading, each in self.blocks():
            if isinstance(each, GroupFile) and each.hale in self.hale:
                found = each.problems(self.hale[each.hale])
                yield from (f"{heading}: {problem}" for problem in found)
