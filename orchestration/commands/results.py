"""The commands that read what a project has published."""

from typing import Annotated, Literal

import typer

from lifeyears.orchestration.commands import Folder
from lifeyears.project.folders import Folders

app = typer.Typer()


@app.command()
def query(
    folder: Folder,
    sql: Annotated[str, typer.Argument(metavar="SQL", help="A DuckDB query of the marts.")],
    style: Annotated[Literal["table", "csv", "json"], typer.Option("--format")] = "table",
) -> None:
    """Ask the published database a question, read-only."""
    from lifeyears.orchestration.querying import print_query

    print_query(Folders.of(folder), sql, style)
