"""The commands that help to write a project."""

import os
import shlex
import subprocess
from pathlib import Path
from typing import Annotated, Any

import typer

from lifeyears.orchestration.commands import Folder

app = typer.Typer()


def _key(meaning: str, metavar: str) -> Any:
    return typer.Option(help=meaning, metavar=metavar, show_default=False)


@app.command()
def init(folder: Folder = Path()) -> None:
    """Write a project that downloads UN and World Bank data."""
    from lifeyears.project.starter import write_starter

    file = write_starter(folder)
    quoted = subprocess.list2cmdline([folder]) if os.name == "nt" else shlex.quote(str(folder))
    print(f"Wrote {file}. To run it: lifeyears run {quoted}")


@app.command()
def inspect(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A table in any format.")],
    block: Annotated[
        bool, typer.Option("--block", help="Print a block to paste into the project file.")
    ] = False,
    location: Annotated[str | None, _key("The place, if the file names none.", "NAME")] = None,
    sex: Annotated[str | None, _key("The sex, if it names none.", "female|male|both")] = None,
    year: Annotated[int | None, _key("The year, if it names none.", "YEAR")] = None,
    years: Annotated[list[int] | None, _key("A year to keep; may repeat.", "YEAR")] = None,
    code: Annotated[str | None, _key("The series or column of an indicator.", "NAME")] = None,
    rates_per: Annotated[float | None, _key("How many people the rates are per.", "1000")] = None,
    duplicates: Annotated[str | None, _key("Which conflicting row to keep.", "first|last")] = None,
    countries: Annotated[bool, typer.Option(help="Whether to match places to countries.")] = True,
    decimal: Annotated[str | None, _key("The decimal mark.", ".|,")] = None,
    encoding: Annotated[str | None, _key("The code page, such as cp1251.", "NAME")] = None,
    sheet: Annotated[str | None, _key("The sheet of a workbook.", "NAME")] = None,
    member: Annotated[str | None, _key("The file in a zip archive.", "NAME")] = None,
    where: Annotated[str | None, _key("The rows to keep, as a SQL condition.", "SQL")] = None,
    column: Annotated[list[str] | None, _key("One of `columns`; may repeat.", "KEY=HEADER")] = None,
) -> None:
    """Show how a file is read.

    A life table's or indicator's rows are printed as CSV; of any other table, the columns. Each
    option does what the key of the same name does in the project file.
    """
    from lifeyears.orchestration.inspecting import inspect_file, naming_options
    from lifeyears.orchestration.proposing import proposed_block

    keys: dict[str, object] = {"location": location, "sex": sex, "year": year, "years": years}
    keys |= {"code": code, "rates_per": rates_per, "duplicates": duplicates}
    keys |= {"countries": countries, "decimal": decimal, "encoding": encoding}
    pairs = (each.partition("=") for each in column or ())
    keys |= {"sheet": sheet, "member": member, "where": where}
    keys["columns"] = {key.strip(): header.strip() for key, _, header in pairs} or None
    given = {key: value for key, value in keys.items() if value is not None}
    with naming_options(list(keys)):
        if block:
            print(proposed_block(file.expanduser(), given), end="")
        else:
            inspect_file(file.expanduser(), given)
