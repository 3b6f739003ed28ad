"""A project file's `where`, run on one table with nothing else in reach."""

from lifeyears.readers.tables.selection import selected as keeping

__all__ = ["keeping"]
