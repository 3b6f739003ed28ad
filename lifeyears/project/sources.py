"""The `[life_tables.NAME]` and `[indicators.NAME]` blocks."""

from lifeyears.project.block import FileBlock, OneOrMore, Paths, Text, Year


class Source(FileBlock):
    path: Paths
    countries: bool = True

    def paths(self) -> list[str]:
        return self.path


class LifeTableSource(Source):
    years: OneOrMore[Year] | None = None


class IndicatorSource(Source):
    code: Text | None = None
