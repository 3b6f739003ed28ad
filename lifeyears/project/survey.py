"""The `[surveys.NAME]` block."""

from collections.abc import Iterator
from typing import Annotated, Any, Literal, Self

from pydantic import (
    BeforeValidator,
    Field,
    NonNegativeInt,
    PositiveFloat,
    ValidationInfo,
    field_validator,
    model_validator,
)

from lifeyears.percent import PERCENT, whole_of
from lifeyears.problems import listed
from lifeyears.project.block import Block, Expression, FileBlock, OneOrMore, Paths, Year
from lifeyears.project.microdata import Codes, Groups, Microdata
from lifeyears.project.poverty_line import LineText, PovertyLine

DAYS = {"day": 1, "week": 7, "month": 365 / 12, "quarter": 365 / 4, "year": 365}


def _by_line(value: Any) -> Any:
    return value if isinstance(value, dict) else {"national": value}


def _as_line(value: Any) -> Any:
    return value if isinstance(value, dict | Block) else {"value": value, "per": "person"}


def _as_shares(value: Any) -> Any:
    """0.372, 37.2 and "37.2%" are one headcount."""
    if isinstance(value, dict):
        return {line: _as_shares(each) for line, each in value.items()}
    try:
        number = float(str(value).removesuffix("%"))
    except ValueError:
        number = -1
    if not 0 <= number <= 100:
        raise ValueError(f'{value!r} is not a headcount. Write it as 0.372, 37.2 or "37.2%"')
    return number / (PERCENT if str(value).endswith("%") else whole_of([number]))


class SexCodes(Block):
    column: Expression
    """The column or expression that holds each person's sex."""
    male: Codes
    """The code or label of men, or a list of them."""
    female: Codes
    """The code or label of women, or a list of them."""

    @model_validator(mode="after")
    def _codes_differ(self) -> Self:
        if set(self.male) & set(self.female):
            raise ValueError("`male` and `female` share a code")
        return self


class Welfare(Block):
    value: Expression
    """The household's income or consumption, in local currency."""
    per: Literal["person", "household"]
    """Whether `value` is already per head, or the household's total."""
    period: Literal["day", "week", "month", "quarter", "year"]
    """The period that `value` covers."""
    kind: Literal["income", "consumption"] | None = None
    """What `value` measures. It labels the headcounts, and mixing the two kinds gets a note."""


class NationalLine(Block):
    value: Expression
    """The line, in welfare's currency and period."""
    per: Literal["person", "household"]
    """Whether `value` is for one person (or adult equivalent), or for the whole household."""


class Survey(Microdata):
    """A household survey, or a published table in its place, from which poverty is measured."""

    location: Expression
    """The country's code or name, or another place as the life tables label it."""
    countries: bool = True
    """Whether to read `location` as a country where it can be one."""
    year: Year
    """The year of the survey."""
    price_year: Year | None = None
    """The year to which incomes refer, if not `year`."""
    prevalence: Annotated[dict[LineText, Paths], BeforeValidator(_by_line)] = Field(
        default_factory=dict
    )
    """In place of microdata, a file of prevalence by sex and age under the national line, or a
    table of such files by line."""
    rows: Literal["people", "households"] = "people"
    """What each row is. A file of households needs `size`. It gives poverty among people, but not
    by age, so its PFLE is on the `headcount` basis."""
    size: Expression | None = None
    """The number of the household's members, where the rows are households."""
    household: OneOrMore[Expression] | None = None
    """What identifies a household: an expression, or a list of them."""
    age: Expression | None = Field(None, validate_default=True)
    """Age in years. Required with a file of people."""
    sex: SexCodes | None = Field(None, validate_default=True)
    """The column that holds sex, and its codes. Required with a file of people."""
    weight: Expression | None = Field(None, validate_default=True)
    """Each row's sampling weight. Required with `files`."""
    welfare: Welfare | None = None
    """Household income or consumption. Every line but a `poor` flag needs it."""
    equivalence_scale: Expression | None = None
    """The household's size in adult equivalents, which divides its welfare for the national and
    relative lines. Dollar lines stay per head."""
    national_line: Annotated[NationalLine, BeforeValidator(_as_line)] | None = None
    """The national line per person (or adult equivalent), in welfare's currency and period. For a
    line of the whole household, write { value = "line", per = "household" }."""
    poor: Expression | None = None
    """A condition that is true of the nationally poor, in place of `national_line`."""
    healthy: Expression | None = None
    """A condition that is true of people in good health, and NULL of those who gave no answer. It
    splits life expectancy by poverty and health, in `marts.pfle_health`."""
    groups: Groups = Field(default_factory=dict)
    """The subgroups to report: a list of columns, or a table of names and expressions."""
    min_sample: NonNegativeInt = 0
    """The estimates of a subgroup with fewer people are withheld. Those of a subgroup with fewer
    than three households always are."""
    conversion: dict[Year, PositiveFloat] = Field(default_factory=dict)
    """Local currency per dollar of each PPP round at the survey's prices, in place of [prices]."""
    published_headcount: Annotated[
        dict[LineText, float] | float | None, BeforeValidator(_as_shares)
    ] = None
    """The official headcount (0.372, 37.2 or "37.2%"), or a table of them by line. The run warns
    when its own is more than a point away."""

    def paths(self) -> list[str]:
        return [*super().paths(), *(path for paths in self.prevalence.values() for path in paths)]

    @property
    def has_ages(self) -> bool:
        return self.rows == "people"

    @property
    def needs_size(self) -> bool:
        """Whether the number of a household's members enters into who is poor."""
        amounts = (self.welfare, self.national_line)
        is_total = any(each and each.per == "household" for each in amounts)
        return is_total or bool(self.equivalence_scale)

    def lacks(self, line: PovertyLine) -> str | None:
        """The keys that this survey would need in order to give a line, if any."""
        if self.prevalence:
            return None if line.text in self.prevalence else f'`prevalence."{line.text}"`'
        if line.kind == "national":
            return None if self.poor or self.national_line else "`national_line` or `poor`"
        return None if self.welfare else "`welfare`"

    def needs_prices(self, line: PovertyLine) -> bool:
        is_converted = line.kind == "dollar" and self.welfare is not None
        return is_converted and line.ppp_round not in self.conversion

    def published_by_line(self, lines: list[PovertyLine]) -> dict[str, float]:
        """A bare `published_headcount` is the national line's, or else that of the only line."""
        if not isinstance(self.published_headcount, float):
            return self.published_headcount or {}
        given = [line.text for line in lines if not self.lacks(line)]
        is_only = len(given) == 1 and not (self.poor or self.national_line)
        return {given[0] if is_only else "national": self.published_headcount}

    def lines(self, asked: set[str]) -> list[PovertyLine]:
        """The lines `asked` of it, or else the national one; and any with a published headcount."""
        lines = [PovertyLine.parse(text) for text in asked or self.prevalence or ["national"]]
        texts = {line.text for line in lines} | self.published_by_line(lines).keys()
        return [PovertyLine.parse(text) for text in sorted(texts)]

    def problems(self, lines: list[PovertyLine], *, has_prices: bool) -> Iterator[str]:
        for line in lines:
            if line.text in self.published_by_line(lines) and (lacking := self.lacks(line)):
                yield (
                    f'`published_headcount` is taken for the line "{line.text}", which needs '
                    f'{lacking}. Name its line, as in {{ "2.15@2017" = 12.3 }}.'
                )
            if self.needs_prices(line) and not has_prices:
                yield (
                    f'the line "{line.text}" needs prices for {self.location} in '
                    f"{self.price_year or self.year}. Add a [prices] block with a CPI and a PPP, "
                    f"or `conversion = {{ {line.ppp_round} = ... }}`."
                )

    @field_validator("age", "sex", "weight")
    @classmethod
    def _microdata_need_it(cls, value: Any, info: ValidationInfo) -> Any:
        is_needed = info.field_name == "weight" or info.data.get("rows") == "people"
        if value is None and is_needed and info.data.get("prevalence") == {}:
            raise ValueError("this key is required")
        return value

    @model_validator(mode="after")
    def _keys_agree(self) -> Self:
        if self.prevalence:
            allowed = {"location", "countries", "year", "prevalence", *FileBlock.model_fields}
            if unused := sorted(self.model_fields_set - allowed):
                keys = listed(f"`{key.rstrip('_')}`" for key in unused)
                raise ValueError(f"`prevalence` replaces microdata. Remove it, or {keys}")
            return self
        if not self.files:
            raise ValueError("there is nothing to read. Add `files`, or a table of `prevalence`")
        if self.poor and self.national_line:
            raise ValueError("`poor` and `national_line` both say who is poor. Keep one")
        if not self.welfare and not self.poor:
            raise ValueError("nothing says who is poor. Add `welfare`, or a condition as `poor`")
        if self.equivalence_scale and not (self.welfare and (self.household or self.size)):
            raise ValueError("`equivalence_scale` needs `welfare` and `household`")
        if self.has_ages:
            self._check_rows_of_people()
        elif not self.size:
            raise ValueError('rows = "households" needs `size`, the number of their members')
        elif self.healthy:
            raise ValueError("`healthy` needs a row for each person, not for each household")
        return self

    def _check_rows_of_people(self) -> None:
        if self.size:
            raise ValueError(
                '`size` goes with rows = "households". In a file of people, `household` counts '
                "the members"
            )
        if not self.household and self.needs_size:
            is_welfare = self.welfare and self.welfare.per == "household"
            amount = "welfare" if is_welfare else "a line"
            raise ValueError(f"{amount} per household needs `household`, to count the members")
        if not (self.household or self.psu or self.replicate_weights):
            raise ValueError("the sampling units are unknown. Add `household`, or `psu`")
