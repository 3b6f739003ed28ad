"""The `[frontier.NAME]` block."""

from collections.abc import Iterator
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from lifeyears.project.block import Block, OneOrMore, Reference, Text, Year


class FrontierInput(Block):
    indicator: Text
    log: bool = True


def _named(value: Any) -> Any:
    return {"indicator": value} if isinstance(value, str) else value


class Frontier(Block):
    life_tables: Text
    years: OneOrMore[Year] | None = None
    inputs: OneOrMore[Annotated[FrontierInput, BeforeValidator(_named)]]
    years_before: int = Field(10, ge=0, le=100)
    age_at_death: Literal["within_interval", "interval_start"] = "within_interval"
    max_age: float = Field(110, gt=0)
    open_age: int | None = Field(None, gt=0)
    exclude: list[Text] = Field(default_factory=list)

    def references(self) -> Iterator[Reference]:
        yield Reference("life_tables", "life_tables", self.life_tables)
        for each in self.inputs:
            yield Reference("inputs", "indicators", each.indicator)


class Regression(Block):
    """A `[regression.NAME]` block."""
