"""Dagster's web page and daemon for a project, kept in step with its project file."""

import os
import runpy
import signal
import socket
import sys
import threading
import time
import warnings
from contextlib import AbstractContextManager
from typing import Any
from unittest.mock import patch

from dagster_graphql import DagsterGraphQLClient, DagsterGraphQLClientError

from lifeyears.orchestration.history import open_history
from lifeyears.problems import InputError
from lifeyears.project.loading import load_project, project_text
from lifeyears.project.model import Project

_HOST = "127.0.0.1"
_LOCATION = "lifeyears"
_GUARDED = "lifeyears.orchestration.guarded_page"
_POLL_SECONDS = 2


def serve(project: Project, port: int) -> None:
    """Become `dagster dev`, which starts both services and stops them on Ctrl-C."""
    _refuse_if_taken(port)
    folders = project.folders
    open_history(folders).dispose()
    workspace = folders.history / "workspace.yaml"
    workspace.write_text(
        "load_from: [python_module: "
        f"{{module_name: lifeyears.orchestration.workspace, location_name: {_LOCATION}}}]\n"
    )
    os.environ["DAGSTER_HOME"] = str(folders.history)
    os.environ["LIFEYEARS_PROJECT"] = str(folders.root)
    # Dagster imports modules, and reads settings, from the folder in which it starts.
    os.chdir(folders.history)
    # A shell starts a background command with SIGINT ignored, and Dagster copies that to SIGTERM.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Thread(target=_follow_edits, args=(project, port), daemon=True).start()
    print(f"Serving {folders.root} at http://{_HOST}:{port} (Ctrl-C stops it)", flush=True)
    sys.argv = ["dagster", "dev", "--workspace", str(workspace), "--host", _HOST]
    sys.argv += ["--port", str(port), "--log-level", "warning"]
    warnings.filterwarnings("ignore", "Function `dev_command` is superseded")
    with _starting_the_guarded_page():
        runpy.run_module("dagster", run_name="__main__")


def _starting_the_guarded_page() -> AbstractContextManager[object]:
    """`dagster dev` has no setting for the web server that it starts, so its command is edited."""
    from dagster._cli import dev

    start = dev.open_ipc_subprocess  # type: ignore[attr-defined]

    def start_ours(command: list[str], **options: Any) -> object:
        return start([_GUARDED if it == "dagster_webserver" else it for it in command], **options)

    return patch.object(dev, "open_ipc_subprocess", start_ours)


def _refuse_if_taken(port: int) -> None:
    try:
        socket.create_server((_HOST, port)).close()
    except OSError as error:
        cause = str(error.strerror).partition(" (while")[0]
        raise InputError(
            f"port {port} cannot be used: {cause}. Choose another with --port."
        ) from None


def _follow_edits(project: Project, port: int) -> None:
    """Reload the definitions after a sound edit. After an unsound one, the old ones stay."""
    served, complaint = project.text, ""
    while True:
        time.sleep(_POLL_SECONDS)
        if project_text(project.folders) == served:
            continue
        try:
            text = load_project(project.folders.root).text
            DagsterGraphQLClient(_HOST, port).reload_repository_location(_LOCATION)
            served, complaint = text, ""
            print(f"Reloaded {project.folders.project_file}", flush=True)
        except InputError as error:
            if complaint != (complaint := str(error)):
                print(f"Not reloaded: {complaint}", file=sys.stderr, flush=True)
        except (DagsterGraphQLClientError, OSError):
            continue  # The web server is not up yet.
