"""The `[appraisal.NAME]` and `[shortfall.NAME]` blocks."""

import math
from collections.abc import Iterable, Iterator
from numbers import Real
from typing import Annotated, Any, Self

from pydantic import Field, NonNegativeFloat, PlainValidator, PositiveFloat, model_validator

from lifeyears.problems import listed, suggestion
from lifeyears.project.block import (
    AnyNumberOf,
    Block,
    Expression,
    FileBlock,
    OneOrMore,
    Paths,
    Reference,
    Text,
    repeated,
)
from lifeyears.project.health import Hale
from lifeyears.project.health.shared import Label, Order, require_groups
from lifeyears.spelling import plain, sex_header

BASELINE = "baseline"
"""The policy of changing nothing, which every appraisal has."""


def _number_or_text(value: Any) -> float | str:
    if isinstance(value, str) and value.strip():
        return value
    if isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value):
        return float(value)
    raise ValueError("give a number, or in quotes a header or a SQL expression")


Quantity = Annotated[float | str, PlainValidator(_number_or_text)]
"""A header or SQL expression on the block's file, or a number that holds for each group."""


class GroupFile(FileBlock):
    """A block with a row for each group, which may stand on the results of a `[hale]` block."""

    path: Paths | None = None
    groups: AnyNumberOf[Text] = Field(default_factory=list)
    hale: Text | None = None
    where: Expression | None = None
    """SQL for the rows to keep."""
    stratum: dict[Text, Label] = Field(default_factory=dict)
    """The label to take in each of the `hale` block's `by` columns that has several, such as
    { year = 2018 }."""

    def quantities(self) -> dict[str, float | str]:
        """Each quantity that is given, under its key."""
        raise NotImplementedError

    def paths(self) -> list[str]:
        return self.path or []

    def references(self) -> Iterator[Reference]:
        if self.hale:
            yield Reference("hale", "hale", self.hale)

    def problems(self, hale: Hale) -> Iterator[str]:
        """What is wrong with this block, given the `[hale]` block that it names."""
        for key in self.stratum:
            if same_column(key, hale.by) is None:
                yield (
                    f'`stratum` names "{key}", which is not in `by` of [hale.{self.hale}]. '
                    f"{suggestion(key, hale.by)}"
                )

    @model_validator(mode="after")
    def _name_each_column_once(self) -> Self:
        for key, columns in (("groups", self.groups), ("stratum", self.stratum)):
            if twice := repeated([column.casefold() for column in columns]):
                raise ValueError(f'"{twice}" is named twice in `{key}`. Keep one')
        return self


class BaselineColumns(Block):
    population: Quantity | None = None
    """The people in the group. With `hale`, it is by default that block's population in a year."""
    health: Quantity | None = None
    """The group's health-adjusted life expectancy before any policy, in years."""
    health_se: Quantity | None = None
    """The standard error of `health`. It gives intervals."""
    opportunity_share: Quantity | None = None
    """The group's share of the health that is displaced by spending. The shares are scaled to add
    up to 1. By default they are the shares of the population."""


class Policy(Block):
    qalys: Quantity
    """The quality-adjusted life years (QALYs) that each recipient gains. With no other key, it is
    the net effect on each person in the group."""
    qalys_se: Quantity | None = None
    """The standard error of `qalys`. It gives intervals."""
    cost: Quantity | None = None
    """The extra cost for each recipient. A saving is negative."""
    cost_se: Quantity | None = None
    """The standard error of `cost`. It gives intervals."""
    eligible: Quantity | None = None
    """The number of people who are offered the policy: by default the whole group."""
    uptake: Quantity | None = None
    """The share of the eligible who receive it, from 0 to 1: by default 1."""
    fixed_cost: float | None = None
    """A cost of the whole policy that does not depend on the number of recipients."""

    @property
    def has_cost(self) -> bool:
        return self.cost is not None or self.fixed_cost is not None

    @model_validator(mode="after")
    def _give_errors_their_quantities(self) -> Self:
        if self.cost_se is not None and self.cost is None:
            raise ValueError("`cost_se` needs `cost`")
        return self


class Appraisal(GroupFile):
    """What some policies would do to the distribution of health, and which of them is best."""

    path: Paths
    """The file with a row for each group."""
    groups: OneOrMore[Text]
    """The columns that label a group. With `hale`, they are all of that block's group columns, or
    one of them."""
    policies: dict[Text, Policy] = Field(min_length=1)
    """The policies, each under a name of your choosing, as in `policies.screening.qalys`. Each key
    but `fixed_cost` is a header, a SQL expression, or a number that holds for every group."""
    hale: Text | None = None
    """The `[hale]` block that gives the baseline and its draws, in place of `health`, `health_se`
    and `order`."""
    columns: BaselineColumns = Field(default_factory=BaselineColumns)
    """The baseline. Each key is a header, a SQL expression, or a number for every group."""
    order: Order = Field(default_factory=dict)
    """A group column's labels from most to least disadvantaged. `sii_change` needs it."""
    threshold: PositiveFloat | None = None
    """The spending that displaces one QALY elsewhere. It is required with any cost."""
    atkinson: AnyNumberOf[NonNegativeFloat] | None = None
    """The values of Atkinson's aversion, ε: by default the `hale` block's, or else 10.95."""
    kolm: AnyNumberOf[NonNegativeFloat] | None = None
    """The values of Kolm's aversion, α: by default the `hale` block's, or else 0.15."""

    def quantities(self) -> dict[str, float | str]:
        parts: dict[str, Block] = {"columns": self.columns}
        parts |= {f"policies.{name}": policy for name, policy in self.policies.items()}
        return {
            f"{prefix}.{key}": value
            for prefix, part in parts.items()
            for key, value in part
            if value is not None and key != "fixed_cost"
        }

    def aversions(self, family: str, hale: Hale | None) -> list[float]:
        """The declared values of `atkinson` or of `kolm`."""
        usual = Hale.model_fields[family].get_default(call_default_factory=True)
        own: list[float] | None = getattr(self, family)
        return list(getattr(hale, family, usual)) if own is None else own

    def problems(self, hale: Hale) -> Iterator[str]:
        yield from super().problems(hale)
        matched = {same_column(column, hale.groups) for column in self.groups}
        if not hale.groups:
            yield f"[hale.{self.hale}] has no `groups`, and an appraisal needs two groups or more."
        elif None in matched or len(matched) not in (1, len(hale.groups)):
            yield (
                f"`groups` must name all the group columns of [hale.{self.hale}], or one of them. "
                f"Those are {listed(hale.groups)}."
            )

    @model_validator(mode="after")
    def _fit_together(self) -> Self:
        require_groups("order", self.order, self.groups)
        if any(name.strip().casefold() == BASELINE for name in self.policies):
            raise ValueError(
                f'`policies` has one named "{BASELINE}", which is kept for the policy of changing '
                "nothing. Choose another name"
            )
        costly = [name for name, policy in self.policies.items() if policy.has_cost]
        if costly and self.threshold is None:
            raise ValueError(
                f'the policy "{costly[0]}" has a cost, so `threshold` is required. It is the '
                "spending that displaces one QALY elsewhere"
            )
        own = {
            "columns.health": self.columns.health,
            "columns.health_se": self.columns.health_se,
            "order": self.order or None,
        }
        if self.hale:
            if given := [key for key, value in own.items() if value is not None]:
                raise ValueError(f"give `hale` or `{given[0]}`, not both")
        elif self.stratum:
            raise ValueError("`stratum` needs `hale`. To choose rows of the file, use `where`")
        elif self.columns.health is None:
            asker = "the baseline" if self.columns.health_se is None else "`columns.health_se`"
            raise ValueError(f"{asker} needs `columns.health`. Give it, or name a `hale` block")
        elif self.columns.population is None:
            raise ValueError("the baseline needs `columns.population`")
        return self


class Shortfall(GroupFile):
    """The health that patients lose to a condition, against others of their age and sex."""

    hale: Text
    """The `[hale]` block of the general population. It needs a column `sex` with women and men:
    in `groups`, or in `by` with no `groups`."""
    age: Quantity
    """The patients' age in years. Like the next keys, it is a number, or with `path` a header or a
    SQL expression."""
    female: Quantity
    """The share of the patients who are women, from 0 to 1."""
    qalys: Quantity
    """The quality-adjusted life years (QALYs) that a patient has left under current care,
    discounted at the `hale` block's rate."""
    qalys_se: Quantity | None = None
    """The standard error of `qalys`. It gives intervals."""
    path: Paths | None = None
    """For several groups of patients, a file with a row for each."""
    groups: AnyNumberOf[Text] = Field(default_factory=list)
    """The columns of that file that label a group."""

    def quantities(self) -> dict[str, float | str]:
        given = {key: getattr(self, key) for key in ("age", "female", "qalys", "qalys_se")}
        return {key: value for key, value in given.items() if value is not None}

    def problems(self, hale: Hale) -> Iterator[str]:
        yield from super().problems(hale)
        if not sex_column(hale):
            yield (
                f'[hale.{self.hale}] needs a column "sex" with women and men. Name it in `groups` '
                "there, or in `by` with no `groups`."
            )
        elif hale.sex_column and same_column(hale.sex_column, self.stratum):
            yield f'`stratum` cannot choose "{hale.sex_column}": `female` mixes women and men.'

    @model_validator(mode="after")
    def _read_only_from_a_file(self) -> Self:
        texts = [key for key, value in self.quantities().items() if isinstance(value, str)]
        if texts and not self.path:
            raise ValueError(
                f"`{texts[0]}` must be a number with no quotes, unless `path` is given"
            )
        for key in ("groups", "where", "sheet", "member", "encoding", "decimal"):
            if getattr(self, key) and not self.path:
                raise ValueError(f"`{key}` needs `path`")
        return self


def sex_column(hale: Hale) -> str | None:
    """The column that tells a `[hale]` block's women from its men, if a shortfall can use it."""
    if not hale.groups:
        return hale.sex_column
    return sex_header(hale.groups)


def same_column(name: str, columns: Iterable[str]) -> str | None:
    """The one of some columns that a name means, in any case or spacing."""
    known = list(columns)
    return name if name in known else next((c for c in known if plain(c) == plain(name)), None)
