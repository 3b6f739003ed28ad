"""The `[prices]`, `[surveys.NAME]` and `[pfle.NAME]` blocks."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Literal, Self

from pydantic import AfterValidator, Field, PositiveFloat, model_validator

from lifeyears.project.block import Block, Expression, OneOrMore, Paths, Reference, Text, Year
from lifeyears.project.microdata import Microdata

if TYPE_CHECKING:
    from lifeyears.project.model import Project

DAYS = {"day": 1, "week": 7, "month": 365 / 12, "quarter": 365 / 4, "year": 365}


@dataclass(frozen=True)
class PovertyLine:
    """The national line, or `dollars` a day at the prices of a `ppp_round`."""

    text: str
    kind: Literal["national", "dollar"]
    dollars: float = 0
    ppp_round: int = 0

    @classmethod
    def parse(cls, text: str) -> "PovertyLine":
        if text == "national":
            return cls(text, "national")
        if (match := re.fullmatch(r"\$?(\d+\.?\d*) ?@ ?(\d{4})", text)) and float(match[1]) > 0:
            return cls(text, "dollar", float(match[1]), int(match[2]))
        raise ValueError(
            f'"{text}" is not a poverty line. Write "national", or dollars a day and the PPP '
            'round, as in "2.15@2017"'
        )


LineText = Annotated[str, AfterValidator(lambda text: PovertyLine.parse(text).text)]
Codes = OneOrMore[int | float | str]


class Prices(Block):
    cpi: Text
    ppp: Text

    def references(self) -> Iterator[Reference]:
        yield Reference("cpi", "indicators", self.cpi)
        yield Reference("ppp", "indicators", self.ppp)


class SexCodes(Block):
    column: Expression
    male: Codes
    female: Codes

    @model_validator(mode="after")
    def _codes_differ(self) -> Self:
        if set(self.male) & set(self.female):
            raise ValueError("`male` and `female` share a code")
        return self


class Welfare(Block):
    value: Expression
    per: Literal["person", "household"]
    period: Literal["day", "week", "month", "quarter", "year"]


class Survey(Microdata):
    location: Expression
    countries: bool = True
    year: Year
    price_year: Year | None = None
    files: dict[str, Paths] = Field(min_length=1)
    household: OneOrMore[Expression] | None = None
    age: Expression
    sex: SexCodes
    weight: Expression
    welfare: Welfare | None = None
    national_line: Expression | None = None
    poor: Expression | None = None
    conversion: dict[Year, PositiveFloat] = Field(default_factory=dict)

    def lacks(self, line: PovertyLine) -> str | None:
        """The keys that this survey would need in order to give a line, if any."""
        if line.kind == "national":
            return None if self.poor or self.national_line else "`national_line` or `poor`"
        return None if self.welfare else "`welfare`"

    @model_validator(mode="after")
    def _keys_agree(self) -> Self:
        if self.poor and self.national_line:
            raise ValueError("`poor` and `national_line` both say who is poor. Keep one")
        if not self.welfare and not self.poor:
            raise ValueError("nothing says who is poor. Add `welfare`, or a condition as `poor`")
        if not self.household and self.welfare and self.welfare.per == "household":
            raise ValueError("welfare per household needs `household`, to count the members")
        if not self.household and not self.psu:
            raise ValueError("the sampling units are unknown. Add `household`, or `psu`")
        return self


class Pfle(Block):
    life_tables: OneOrMore[Text]
    lines: OneOrMore[LineText] = Field(default_factory=lambda: ["national"])
    surveys: OneOrMore[Text] | None = None
    year: Year | None = None

    def references(self) -> Iterator[Reference]:
        for name in self.life_tables:
            yield Reference("life_tables", "life_tables", name)
        for name in self.surveys or ():
            yield Reference("surveys", "surveys", name)

    def chosen(self, surveys: dict[str, Survey]) -> dict[str, Survey]:
        return {name: each for name, each in surveys.items() if name in (self.surveys or surveys)}

    def problems(self, project: "Project") -> Iterator[str]:
        """What stops this block from getting its lines out of the project's surveys."""
        if not (chosen := self.chosen(project.surveys)):
            yield "there is no survey to work on. Add a [surveys.NAME] block."
            return
        for line in map(PovertyLine.parse, self.lines):
            able = {name: each for name, each in chosen.items() if not each.lacks(line)}
            if not able:
                lacking = next(iter(chosen.values())).lacks(line)
                yield f'no survey can give the line "{line.text}". Add {lacking} to one.'
            for name, survey in able.items():
                if (
                    line.kind == "dollar"
                    and not project.prices
                    and line.ppp_round not in survey.conversion
                ):
                    yield (
                        f'the line "{line.text}" needs prices for {survey.location} in '
                        f"{survey.price_year or survey.year}. Add a [prices] block, or "
                        f"`conversion = {{ {line.ppp_round} = ... }}` to surveys.{name}."
                    )


def lines_wanted(survey: str, analyses: dict[str, Pfle]) -> list[PovertyLine]:
    """The lines that the `[pfle]` blocks ask of a survey; the national one if none does."""
    texts = {
        text
        for each in analyses.values()
        if survey in (each.surveys or [survey])
        for text in each.lines
    }
    return [PovertyLine.parse(text) for text in sorted(texts or {"national"})]
