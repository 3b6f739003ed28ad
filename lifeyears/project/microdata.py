"""The keys of any block that reads survey microdata."""

from typing import Self

from pydantic import Field, model_validator

from lifeyears.project.block import Expression, FileBlock, OneOrMore, Paths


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

    def paths(self) -> list[str]:
        return [path for paths in self.files.values() for path in paths]

    @model_validator(mode="after")
    def _join_several_files(self) -> Self:
        if len(self.files) > 1 and not self.from_:
            first, second, *_ = self.files
            raise ValueError(
                f'several files need `from`, such as from = "{first} JOIN {second} USING (id)"'
            )
        return self
