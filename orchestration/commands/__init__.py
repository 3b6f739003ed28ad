"""The commands. Each imports what it needs as it runs, so that the others start at once."""

from pathlib import Path
from typing import Annotated

import typer

Folder = Annotated[Path, typer.Argument(metavar="DIR", help="The folder of lifeyears.toml.")]
