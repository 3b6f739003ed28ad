"""The keys of any block that reads survey microdata."""

import re
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, PositiveFloat, model_validator

from lifeyears.project.block import Block, Expression, FileBlock, OneOrMore, Paths, Text

Codes = OneOrMore[int | float | str]


def _named_as_their_columns(value: Any) -> Any:
    columns = [value] if isinstance(value, str) else value
    return {str(each): each for each in columns} if isinstance(columns, list | tuple) else value


Groups = Annotated[dict[Text, Expression], BeforeValidator(_named_as_their_columns)]
"""SQL for each group variable, by name. A list of columns stands for those under their own."""


class ReplicateWeights(Block):
    columns: OneOrMore[Text]
    """A list of columns, or one pattern with `*` and `?`. Each is a full weight, not a multiplier.
    A pattern never matches the column that `weight` names."""
    method: Literal["bootstrap", "brr", "fay", "jackknife", "successive_difference"]
    """How the survey's office made them. The American Community Survey uses the last."""
    fay: float = Field(0.5, ge=0, lt=1)
    """Fay's coefficient, for the method `fay` alone."""
    scale: PositiveFloat | list[PositiveFloat] | None = None
    """What multiplies each replicate's squared deviation, in place of the method's own figure: one
    number, or a list with one for each column."""

    @property
    def pattern(self) -> str | None:
        return self.columns[0] if len(self.columns) == 1 else None

    @model_validator(mode="after")
    def _keys_agree(self) -> Self:
        if "fay" in self.model_fields_set and self.method != "fay":
            raise ValueError('`fay` goes with method = "fay" alone. Remove it, or change `method`')
        if self.pattern and not re.search(r"[*?]", self.pattern):
            raise ValueError('`columns` needs two columns or more, or a pattern such as "repwt*"')
        return self


class Microdata(FileBlock):
    files: dict[str, Paths] = Field(default_factory=dict)
    """Each file (or glob, or list of files to stack) under the name that it has in SQL."""
    from_: Expression | None = Field(None, alias="from")
    """The SQL join of the files. Required when there are several."""
    where: Expression | None = None
    """A SQL condition that says which rows count."""
    psu: OneOrMore[Expression] | None = None
    """The primary sampling unit: an expression, or a list of them."""
    stratum: OneOrMore[Expression] | None = None
    """The sampling stratum: an expression, or a list of them. Default: none."""
    missing: dict[Text, Codes] = Field(default_factory=dict)
    """The codes for no answer, as in { welfare = [-9, 999999], age = 99 }. Each name is a key of
    this block, one of its `groups`, or a column that its expressions use."""
    replicate_weights: ReplicateWeights | None = None
    """The survey's own replicate weights, which then give its standard errors in place of `psu`
    and `stratum`."""

    def paths(self) -> list[str]:
        return [path for paths in self.files.values() for path in paths]

    @model_validator(mode="after")
    def _join_several_files(self) -> Self:
        require_join(self.files, self.from_, "id")
        return self


def require_join(files: dict[str, Any], join: str | None, example: str) -> None:
    """`example` is a column on which such files are often joined."""
    if len(files) > 1 and not join:
        first, second, *_ = files
        raise ValueError(
            f'several files need `from`, such as from = "{first} JOIN {second} USING ({example})"'
        )
