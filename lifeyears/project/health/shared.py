"""What the two blocks have in common: labels of groups, and columns of health."""

from typing import Annotated, Any, Self

from pydantic import (
    BeforeValidator,
    model_validator,
)

from lifeyears.project.block import (
    Block,
    Expression,
    Text,
)

Label = Expression
"""A group's label, which the project file may give as a number."""


def _names_its_column(value: Any) -> Any:
    if not isinstance(value, dict):
        raise ValueError("name the column too, as in order = { Quintile = [1, 2, 3, 4, 5] }")
    return value


Order = Annotated[dict[Text, list[Label]], BeforeValidator(_names_its_column)]


def require_groups(key: str, named: dict[str, Any], groups: list[str]) -> None:
    if unknown := named.keys() - set(groups):
        raise ValueError(f'`{key}` names "{min(unknown)}", which is not in `groups`')


class HealthColumns(Block):
    """Each value is one of the file's headers, or SQL on its headers."""

    hrql: Text | None = None
    """The quality-of-life weight: 1 is full health and 0 is death."""
    prevalence: Text | None = None
    """In place of `hrql`, the share in ill health, from 0 to 1. The result is then disability-free
    life expectancy."""
    hrql_se: Expression | None = None
    """The standard error of `hrql` or of `prevalence`. It gives intervals."""
    sample_size: Expression | None = None
    """In place of `hrql_se`, the number of respondents behind `prevalence`."""

    @model_validator(mode="after")
    def _name_one_of_each(self) -> Self:
        for first, second in (("hrql", "prevalence"), ("hrql_se", "sample_size")):
            if getattr(self, first) and getattr(self, second):
                raise ValueError(f"name `{first}` or `{second}`, not both")
        if self.sample_size and self.hrql:
            raise ValueError("`sample_size` needs a `prevalence` column. Give `hrql` an `hrql_se`")
        return self
