"""Progress bars, which show on a terminal alone and leave nothing behind."""

import sys

from rich.console import Console
from rich.progress import BarColumn, Progress, ProgressColumn, TextColumn

# A download's bar shares the console with the run's, so that neither draws over the other.
_CONSOLE = Console(stderr=True)


def progress_bar(*measures: ProgressColumn) -> Progress:
    return Progress(
        BarColumn(),
        *measures,
        TextColumn("{task.description}", markup=False),
        console=_CONSOLE,
        refresh_per_second=4,
        transient=True,
        disable=not sys.stderr.isatty(),
    )
