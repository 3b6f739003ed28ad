"""The command line."""

import io
import sys

import typer

from lifeyears.orchestration.commands import inputs, pipeline, results
from lifeyears.problems import InputError

app = typer.Typer(
    help="How long, how healthily and how free of poverty people live, and how unequally.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
app.add_typer(pipeline.app)
app.add_typer(inputs.app)
app.add_typer(results.app)


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    try:
        app()
    except InputError as error:
        print(*(f"Error: {problem}" for problem in error.problems), sep="\n", file=sys.stderr)
        sys.exit(2)
