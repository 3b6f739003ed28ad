"""The demo's analysis of avoidable mortality."""

from pathlib import Path

_BLOCKS = """\
[frontier.main]
life_tables = "who"
inputs = ["gdp"]
"""


def write(folder: Path) -> str:
    return _BLOCKS
