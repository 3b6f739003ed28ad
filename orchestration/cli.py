"""The command line."""

import gc
import io
import os
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Annotated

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


def _print_version(is_asked: bool) -> None:
    if is_asked:
        from importlib.metadata import version

        print(f"lifeyears {version('lifeyears')}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    pass


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    # Imports make millions of lasting objects, which Python would scan again and again.
    gc.set_threshold(50_000, 20)
    # A run shares out the cores itself. As on Dask's workers, NumPy's products then take one
    # thread, so their last bits are the same under every executor.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    try:
        with _ctrl_c_as_a_fault():
            app()
    except InputError as error:
        print(*(f"Error: {problem}" for problem in error.problems), sep="\n", file=sys.stderr)
        sys.exit(2)
    finally:
        gc.freeze()  # Spares Python a last scan of them all, which takes a second.


@contextmanager
def _ctrl_c_as_a_fault() -> Iterator[None]:
    """Typer would exit with 130, and a library that is loading may raise any error instead."""
    was_pressed = False

    def note(*_: object) -> None:
        nonlocal was_pressed
        was_pressed = True
        raise KeyboardInterrupt

    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, note)
    try:
        yield
    except BaseException as error:
        if not (was_pressed or getattr(error, "code", None) == 130):
            raise
        print("\nThe command was interrupted.", file=sys.stderr)
        sys.exit(1)
