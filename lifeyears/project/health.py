"""The `[hale.NAME]` block."""

from typing import Literal, Self

from pydantic import Field, NonNegativeFloat, model_validator

from lifeyears.project.block import Block, Expression, FileBlock, OneOrMore, Paths, Text


class GroupColumns(Block):
    age: Text
    age_end: Text | None = None
    population: Text | None = None
    death_rate: Text | None = None
    deaths: Text | None = None
    hrql: Text | None = None

    @model_validator(mode="after")
    def _give_mortality(self) -> Self:
        if not self.death_rate and not (self.deaths and self.population):
            raise ValueError("name the `death_rate` column, or `deaths` and `population`")
        return self


class Hale(FileBlock):
    path: Paths
    groups: OneOrMore[Text]
    order: dict[str, list[Expression]] = Field(default_factory=dict)
    columns: GroupColumns
    convention: Literal["chiang", "handbook"] = "chiang"
    atkinson: OneOrMore[NonNegativeFloat] = Field(default_factory=lambda: [10.95])
    kolm: OneOrMore[NonNegativeFloat] = Field(default_factory=lambda: [0.15])

    def paths(self) -> list[str]:
        return self.path

    @model_validator(mode="after")
    def _order_known_groups(self) -> Self:
        if unknown := self.order.keys() - set(self.groups):
            raise ValueError(f'`order` names "{min(unknown)}", which is not in `groups`')
        return self


class Hrql(FileBlock):
    """An `[hrql.NAME]` block."""
