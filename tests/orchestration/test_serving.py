"""The real web server and daemon, which these tests share because they are slow to start."""

import os
import shutil
import signal
import socket
import subprocess
import sys
from contextlib import suppress
from functools import partial

import dagster as dg
import httpx
import operating
import psutil
import pytest
from browsing import browser  # noqa: F401
from operating import (
    IS_WINDOWS,
    PATIENCE_SECONDS,
    PLACES,
    TINY,
    free_port,
    opened,
    write_places,
    write_project,
)
from sandbox import CHECKOUT, COMMAND, Sandbox, command, lifeyears

from lifeyears.orchestration.history import open_history

# Each look keeps the server busy, which would slow what we wait for.
wait_for = partial(operating.wait_for, pause=1)


class Served(Sandbox):
    def __init__(self, folder):
        super().__init__(folder)
        self.port = free_port()
        self.address = f"http://127.0.0.1:{self.port}"

    def ask(self, query):
        with suppress(httpx.TransportError):
            answer = httpx.post(f"{self.address}/graphql", json={"query": query}, trust_env=False)
            return answer.text
        return ""

    def finished_runs(self, tag):
        """The statuses of the finished runs that have a tag."""
        runs = (record.dagster_run for record in self.history.get_run_records())
        return [run.status for run in runs if run.is_finished and tag in run.tags]


@pytest.fixture(scope="module")
def served(tmp_path_factory):
    project = Served(tmp_path_factory.mktemp("served"))
    write_project(project, 'refresh = "* * * * *"\n' + TINY)
    assert command("run", project.folder).exit_code == 0
    # No input changes with this, so only the schedule can bring it back.
    project.database.unlink()
    apart = subprocess.CREATE_NEW_PROCESS_GROUP if IS_WINDOWS else 0
    serve = [COMMAND, "ui", project.folder, "--port", str(project.port)]
    server = psutil.Popen(serve, creationflags=apart)
    try:
        with open_history(opened(project)[0].folders) as project.history:
            wait_for(lambda: "life_tables" in project.ask("{assetNodes {id}}"), "the web server")
            yield project
    finally:
        family = [server, *server.children(recursive=True)]
        server.send_signal(signal.CTRL_BREAK_EVENT if IS_WINDOWS else signal.SIGINT)
        with suppress(AssertionError):
            wait_for(lambda: not any(map(is_alive, family)), "Ctrl-C")
        survivors = list(filter(is_alive, family))
        for process in survivors:
            process.kill()
    assert not survivors
    assert server.wait() == 0


def is_alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() != psutil.STATUS_ZOMBIE
    return False


def test_the_schedule_and_the_sensor_each_publish_and_follow_the_project_file(served):
    def successes(tag):
        return served.finished_runs(f"dagster/{tag}_name").count(dg.DagsterRunStatus.SUCCESS)

    assert "SUCCESS" in served.ask("{runsOrError {... on Runs {results {status}}}}")
    wait_for(lambda: successes("schedule"), "the schedule")
    assert served.value(PLACES) == 1
    assert not successes("sensor")

    schedules = (
        "{repositoriesOrError {... on RepositoryConnection {nodes {name schedules {name}}}}}"
    )
    assert "scheduled_refresh" in served.ask(schedules)
    served.write("lifeyears.toml", TINY)
    write_places(served, 2)
    wait_for(lambda: '"schedules":[]' in served.ask(schedules), "the schedule to go")
    wait_for(lambda: successes("sensor"), "the sensor to see a changed file")
    assert served.value(PLACES) == 2


def test_requests_for_another_host_or_from_another_site_are_refused(served):
    def status(method="POST", path="graphql", **headers):
        query = {"query": "{version}"} if method == "POST" else None
        address = f"{served.address}/{path}"
        return httpx.request(
            method, address, json=query, headers=headers, trust_env=False
        ).status_code

    assert status(host="localhost:9000", origin="http://localhost:9000") == 200
    assert status(origin="https://other.example") == 403
    assert status("GET", "", host=f"other.example:{served.port}") == 403
    upgrade = {"connection": "Upgrade", "upgrade": "websocket", "sec-websocket-version": "13"}
    upgrade |= {"sec-websocket-key": "A" * 22 + "==", "sec-websocket-protocol": "graphql-ws"}
    assert status("GET", origin="https://other.example", **upgrade) == 403


def test_the_lineage_page_shows_the_demo_and_launches_a_run(served, demo, browser):  # noqa: F811
    for name in ("synthetic", ".lifeyears/tables"):
        shutil.copytree(demo.folder / name, served.folder / name, dirs_exist_ok=True)
    # With the demo's receipt the sensor sees nothing to do, so only the page can publish.
    for name in (".lifeyears/published.json", "lifeyears.toml"):
        shutil.copy(demo.folder / name, served.folder / name)
    wait_for(lambda: "brenvia" in served.ask("{assetNodes {id}}"), "the demo's definitions")

    page = browser.new_page(viewport={"width": 1600, "height": 1000})
    page.set_default_timeout(PATIENCE_SECONDS * 1000)
    page.route(lambda address: "//127.0.0.1:" not in address, lambda route: route.abort())
    page.goto(f"{served.address}/asset-groups")
    # The graph draws only what is in view, so look in the list beside it, from the bottom up.
    for stage, asset in {
        "staging": "surveys__brenvia",
        "sources": "life_tables__who",
        "models": "dea__main",
    }.items():
        page.get_by_text(stage, exact=True).first.dblclick()
        page.get_by_text(asset).first.wait_for()
    page.get_by_role("button", name="Materialize all").click()

    def statuses():
        page.wait_for_timeout(100)  # The page's requests move only while Playwright has control.
        return served.finished_runs("dagster/from_ui")

    assert wait_for(statuses, "the page's run") == [dg.DagsterRunStatus.SUCCESS]
    assert served.value(PLACES) == demo.value(PLACES)


def test_dagster_loads_the_checkouts_workspace(project):
    """`dagster dev` reads the same two files, but would start two more services."""
    project.write("home/dagster.yaml", (CHECKOUT / "dagster.yaml").read_bytes())
    environment = {
        "LIFEYEARS_PROJECT": str(write_project(project).folder),
        "DAGSTER_HOME": str(project.folder / "home"),
    }
    listing = [sys.executable, "-m", "dagster", "schedule", "list"]
    project.write("lifeyears.toml", 'refresh = "0 4 1 * *"\n' + TINY)
    listed = subprocess.check_output(listing, cwd=CHECKOUT, env=os.environ | environment, text=True)
    assert "scheduled_refresh [RUNNING]" in listed and "0 4 1 * *" in listed


def test_a_port_in_use_is_refused(project):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        result = lifeyears("ui", write_project(project).folder, "--port", taken.getsockname()[1])
    assert result.returncode == 2 and "--port" in result.stderr
