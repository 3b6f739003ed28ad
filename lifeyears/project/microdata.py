"""The keys of any block that reads survey microdata."""

from typing import Self

from pydantic import Field, model_validator

from lifeyears.project.block import Expression, FileBlock, OneOrMore, Paths


class Microdata(FileBlock):
    files: dict[str, Paths] = Field(default_factory=dict)
    from_: Expression | None = Field(None, alias="from")
    where: Expression | None = None
    psu: OneOrMore[Expression] | None = None
    stratum: OneOrMore[Expression] | None = None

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
