"""The command line."""

import gc
import io
import os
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
    # Imports make millions of lasting objects, which Python would scan again and again.
    gc.set_threshold(50_000, 20)
    # NumPy's idle threads would otherwise spin after each product, on cores that others need.
    os.environ.setdefault("OPENBLAS_THREAD_TIMEOUT", "4")
    try:
        app()
    except InputError as error:
        print(*(f"Error: {problem}" for problem in error.problems), sep="\n", file=sys.stderr)
        sys.exit(2)
    finally:
        gc.freeze()  # Spares Python a last scan of them all, which takes a second.
