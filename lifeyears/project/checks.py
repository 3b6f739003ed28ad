"""The `[checks.NAME]` block."""

from lifeyears.project.block import Section, Text


class Check(Section):
    mart: Text
    """The mart whose rows are checked."""
