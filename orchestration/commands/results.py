"""The commands that read what a project has published."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from lifeyears.orchestration.commands import Folder
from lifeyears.project.folders import Folders

app = typer.Typer()


@app.command()
def query(
    folder: Folder,
    sql: Annotated[str, typer.Argument(metavar="SQL", help="A DuckDB query of the marts.")],
    style: Annotated[
        Literal["table", "csv", "json"],
        typer.Option("--format", help="A table to read, or every row and digit for a script."),
    ] = "table",
) -> None:
    """Ask the published database a question, read-only."""
    from lifeyears.orchestration.querying import print_query

    print_query(Folders.of(folder), sql, style)


@app.command()
def export(
    folder: Folder,
    to: Annotated[Path, typer.Option(metavar="FOLDER", help="Where to write the files.")],
    style: Annotated[
        Literal["csv", "parquet", "xlsx", "excel"],
        typer.Option("--format", help="A file for each mart, or one Excel workbook."),
    ] = "csv",
) -> None:
    """Write every mart as CSV, Parquet or one Excel workbook."""
    from lifeyears.orchestration.exporting import export_marts

    export_marts(Folders.of(folder), to.expanduser(), style)
