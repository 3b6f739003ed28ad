"""The commands that run a project."""

import sys
from pathlib import Path
from typing import Annotated, Literal

import typer

from lifeyears.orchestration.commands import Folder
from lifeyears.problems import InputError
from lifeyears.threads import THREADS

app = typer.Typer()


Verbose = Annotated[
    bool, typer.Option("--verbose", help="List each step, and print the results as tables.")
]


@app.command()
def demo(folder: Folder = Path("lifeyears-demo"), verbose: Verbose = False) -> None:
    """Write a project of fictional places, and run it."""
    from lifeyears.demo import write_demo

    run(write_demo(folder), verbose=verbose)


@app.command()
def check(
    folder: Folder = Path(),
    strict: Annotated[bool, typer.Option("--strict", help="Exit 2 on a warning too.")] = False,
) -> None:
    """Read a project's inputs and report their problems, without a run."""
    from lifeyears.project.loading import load_project

    project = load_project(folder)

    from lifeyears.orchestration.checking import check_inputs

    check_inputs(project, strict=strict)


@app.command()
def run(
    folder: Folder = Path(),
    force: Annotated[
        bool, typer.Option("--force", help="Build every step, changed or not.")
    ] = False,
    executor: Annotated[
        Literal["in-process", "multiprocess", "dask"] | None,
        typer.Option(help="Where steps run.  [default: in this process and one more]"),
    ] = None,
    scheduler: Annotated[
        str | None,
        typer.Option(metavar="ADDRESS", help="A Dask scheduler, in place of a local cluster."),
    ] = None,
    strict: Annotated[
        bool, typer.Option("--strict", help="Publish nothing, and exit 2, while a warning stands.")
    ] = False,
    despite: Annotated[
        list[str] | None,
        typer.Option(metavar="CHECK", help="Publish this once though the check fails; may repeat."),
    ] = None,
    verbose: Verbose = False,
) -> None:
    """Bring a project's output up to date."""
    from lifeyears.project.loading import load_project

    if scheduler and executor not in (None, "dask"):
        raise InputError(f"--scheduler goes with `--executor dask`, not {executor}.")
    project = load_project(folder)

    from lifeyears.orchestration.assistant.process import Assistant

    assistant = Assistant() if THREADS > 1 and not (executor or scheduler) else None
    # A later run may have nothing to do, so it starts the assistant only once it finds work.
    if assistant and (force or not project.folders.tables.exists()):
        assistant.start()

    from lifeyears.orchestration.executors import Executor
    from lifeyears.orchestration.running import RunError, run_project
    from lifeyears.orchestration.summary import print_summary

    print(f"Running {project.folders.project_file}", file=sys.stderr)
    chosen = Executor("dask" if scheduler else executor or "in-process", scheduler, assistant)
    try:
        is_new = run_project(
            project, chosen, force=force, strict=strict, despite=despite or (), verbose=verbose
        )
    except RunError as error:
        print(f"\n{error}\nNothing was published.", file=sys.stderr)
        raise typer.Exit(1) from None
    print_summary(project.folders, is_new=is_new, verbose=verbose)


@app.command()
def schema() -> None:
    """Print the project file's JSON Schema, for an editor."""
    from lifeyears.project.schema import schema_text

    print(schema_text(), end="")


@app.command()
def ui(
    folder: Folder = Path(),
    port: Annotated[int, typer.Option(min=1, max=65535, help="The port on 127.0.0.1.")] = 3000,
) -> None:
    """Serve the lineage page, and refresh on schedule or when an input changes."""
    from lifeyears.project.loading import load_project

    project = load_project(folder)

    from lifeyears.orchestration.serving import serve

    serve(project, port)
