"""The commands that help to write a project."""

import shlex
from pathlib import Path
from typing import Annotated

import typer

from lifeyears.orchestration.commands import Folder

app = typer.Typer()

Key = Annotated[str | None, typer.Option(help="As the key of that name in a block.")]


@app.command()
def init(folder: Folder = Path()) -> None:
    """Write a project that downloads UN and World Bank data when it is run."""
    from lifeyears.project.starter import write_starter

    file = write_starter(folder)
    print(f"Wrote {file}. To run it: lifeyears run {shlex.quote(str(folder))}")


@app.command()
def inspect(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A table in any format.")],
    location: Key = None,
    sex: Key = None,
    year: Key = None,
    years: Annotated[list[int] | None, typer.Option(help="A year to keep; may repeat.")] = None,
    code: Key = None,
    rates_per: Key = None,
    decimal: Key = None,
    encoding: Key = None,
    sheet: Key = None,
    member: Key = None,
) -> None:
    """Show how a file is read: a life table's or indicator's rows as CSV, or else its columns."""
    from lifeyears.orchestration.inspecting import inspect_file

    keys = {"location": location, "sex": sex, "year": year, "years": years, "code": code}
    keys |= {"rates_per": rates_per, "decimal": decimal, "encoding": encoding}
    keys |= {"sheet": sheet, "member": member}
    inspect_file(file.expanduser(), {name: value for name, value in keys.items() if value})
