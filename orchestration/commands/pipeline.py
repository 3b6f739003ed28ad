"""The commands that run a project."""

import sys
from pathlib import Path

import typer

from lifeyears.orchestration.commands import Folder

app = typer.Typer()


@app.command()
def demo(folder: Folder = Path("lifeyears-demo")) -> None:
    """Write a project of fictional places, and run it."""
    from lifeyears.demo import write_demo

    run(write_demo(folder))


@app.command()
def run(folder: Folder = Path()) -> None:
    """Bring a project's output up to date."""
    from lifeyears.project.loading import load_project

    project = load_project(folder)

    from lifeyears.orchestration.running import RunError, run_project
    from lifeyears.orchestration.summary import print_summary

    print(f"Running {project.folders.project_file}", file=sys.stderr)
    try:
        run_project(project)
    except RunError as error:
        print(f"\n{error}\nNothing was published.", file=sys.stderr)
        raise typer.Exit(1) from None
    print_summary(project.folders)
