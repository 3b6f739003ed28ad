"""The `[hrql.NAME]` block."""

from itertools import pairwise
from typing import Self

from pydantic import (
    Field,
    NonNegativeInt,
    model_validator,
)

from lifeyears.project.block import (
    Expression,
    FileBlock,
    OneOrMore,
    Paths,
    Text,
)
from lifeyears.project.health.shared import HealthColumns, Label, require_groups
from lifeyears.project.microdata import Groups, Microdata


class WeightColumns(HealthColumns):
    """One that is left out is looked for under its own name and the usual others."""

    age: Text | None = None
    """The band's first age, or a label such as 16-24 or 85+."""
    sex: Text | None = None
    """The sex. Without it, the weights serve women and men alike."""
    year: Expression | None = None
    """The year. Each life table takes the weights of the nearest one."""
    location: Text | None = None
    """The place. Without it, the weights serve every place."""


class Hrql(Microdata):
    """Weights of health-related quality of life: from a survey, a published model or a table."""

    table: Paths | None = None
    """A file of published weights or prevalence by age band, in place of a survey."""
    columns: WeightColumns = WeightColumns()
    """With `table`, the file's own header for each quantity."""
    percent: bool = False
    """With `table`, whether `prevalence` or `hrql` runs to 100, and its error too."""
    coefficients: Paths | None = None
    """A file of published coefficients, in place of a survey: `term`, `coefficient` and optionally
    `standard_error`. Terms read `constant`, `age=20` or `SES=IMD Q2`."""
    score: Expression | None = None
    """SQL for a person's quality of life: 1 is full health and 0 is death. A condition that is
    true for the healthy gives disability-free life expectancy."""
    age: Expression | None = None
    """SQL for a person's age: in years, or as a label such as 45-49."""
    weight: Expression | None = None
    """SQL for the sampling weight. Without it, everybody counts equally."""
    age_bands: OneOrMore[NonNegativeInt] = Field(default_factory=lambda: list(range(15, 85, 5)))
    """The first age of each band: by default 15, 20, ... 80. Younger people are left out of the
    fit, and are predicted as the first band."""
    groups: Groups = Field(default_factory=dict)
    """SQL for each group variable, under the name of its column in the `[hale]` block's file.
    Where the two names are the same, a list of them will do."""
    reference: dict[Text, Label] = Field(default_factory=dict)
    """The level of a group variable that has no dummy. By default it is the first in sort order,
    or with `coefficients` the one label that no term names. With `coefficients`, `age` may be
    named too, by the first age of its reference band."""

    def paths(self) -> list[str]:
        return self.table or self.coefficients or super().paths()

    def _refuse_beside(self, key: str, allowed: set[str]) -> None:
        """Refuse the keys that belong to another source of weights."""
        others = self.model_fields_set - {key, "groups", *allowed, *FileBlock.model_fields}
        if given := sorted(name for name in others if getattr(self, name)):
            raise ValueError(f"give `{key}` or `{given[0].rstrip('_')}`, not both")

    @model_validator(mode="after")
    def _fit_or_take_coefficients(self) -> Self:
        if any(later < earlier for earlier, later in pairwise(self.age_bands)):
            raise ValueError("`age_bands` must run from youngest to oldest")
        names = ["age", *map(str.casefold, self.groups)]
        if taken := [name for name in names if "=" in name or names.count(name) > 1]:
            raise ValueError(f'a group cannot be named "{taken[0]}" here. Choose another name')
        if self.table:
            self._refuse_beside("table", {"columns", "percent", "where"})
            return self
        if self.coefficients:
            self._refuse_beside("coefficients", {"reference", "age_bands", "score", "age"})
            return self
        if not self.files:
            raise ValueError("name a survey's `files`, a file of `coefficients`, or a `table`")
        if self.percent or self.columns.model_fields_set:
            raise ValueError("`columns` and `percent` describe a `table`. A survey takes `score`")
        if missing := [f"`{key}`" for key in ("score", "age") if not getattr(self, key)]:
            raise ValueError(f"fitting a survey needs {' and '.join(missing)}")
        if self.replicate_weights and not self.weight:
            raise ValueError("`replicate_weights` needs the survey's own `weight` too")
        require_groups("reference", self.reference, list(self.groups))
        return self
