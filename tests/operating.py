"""A tiny project, and real processes that run it, hold its database or die at a chosen moment."""

import multiprocessing.forkserver
import os
import signal
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from functools import cache

import duckdb
import pytest
from samples import LIFE_TABLES, SURVEY, own_life_tables, people

from lifeyears.assets.engine.building import bring_up_to_date
from lifeyears.assets.engine.store import Store
from lifeyears.assets.graph import project_steps
from lifeyears.assets.publishing import old_database
from lifeyears.contracts import MARTS
from lifeyears.orchestration.cli import main
from lifeyears.project.loading import load_project
from lifeyears.providers import transfer

PATIENCE_SECONDS = 240
TINY = "draws = 20\n" + LIFE_TABLES
WITH_SURVEY = TINY + SURVEY + '[pfle.main]\nlife_tables = "own"\nlines = ["national"]\n'
PLACES = "SELECT count(DISTINCT location) FROM marts.life_tables"

IS_WINDOWS = os.name == "nt"
not_on_windows = pytest.mark.skipif(IS_WINDOWS, reason="Windows has no such signal or sharing")
# On Windows, any such signal ends a process at once, and becomes its exit code.
KILL = signal.SIGTERM if IS_WINDOWS else signal.SIGKILL
KILLED = KILL if IS_WINDOWS else -KILL


@cache
def forks():
    """Where it can be, each command is a fork of one process that has done the slow imports."""
    context = multiprocessing.get_context("spawn" if IS_WINDOWS else "forkserver")
    if not IS_WINDOWS:
        context.set_forkserver_preload(["lifeyears.orchestration.preloaded", "pytest"])
        multiprocessing.forkserver.ensure_running()
    return context


def write_project(project, text=TINY):
    write_places(project, 1)
    project.write("people.csv", people())
    project.write("lifeyears.toml", text)
    return project


def write_places(project, count):
    """Life tables of so many places, by which a test tells one publication from the next."""
    places = ["BOL", *(f"Place {number}" for number in range(1, count))]
    project.write("rates.csv", own_life_tables(dict.fromkeys(places, 1)))


def opened(project):
    loaded = load_project(project.folder)
    return loaded, Store(loaded.folders, project_steps(loaded))


def rebuild(project):
    """Bring the steps up to date without Dagster, and name those that had to be built."""
    _, store = opened(project)
    return {
        "/".join(key) for key in store.outdated() if bring_up_to_date(store.steps[key], store)[1]
    }


def marts(project):
    """The rows of every mart that does not tell the time."""
    names = [mart.name for mart in MARTS if mart.table not in ("about", "revisions")]
    with duckdb.connect(project.database, read_only=True) as database:
        return {name: database.sql(f"FROM {name}").fetchall() for name in names}


def output(project):
    return [file.read_bytes() for file in (project.database, project.folder / "output/report.html")]


def wait_for(condition, what, pause=0.2):
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (found := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(pause)
    return found


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]


class Run:
    """`lifeyears run` in a process of its own, after `fault(*arguments)` has been called there.

    It does all its work there, within the fault's reach, unless it is to have its assistant.
    """

    def __init__(self, project, *options, fault=None, arguments=(), is_assisted=False):
        if not is_assisted and not any(it.startswith(("--exec", "--sched")) for it in options):
            options += ("--executor=in-process",)
        self.log = project.folder / f"printed-{time.monotonic_ns()}.txt"
        self.log.touch()
        command = ["lifeyears", "run", str(project.folder), *options]
        self.process = forks().Process(target=_run, args=(command, self.log, fault, arguments))
        self.process.start()

    @property
    def printed(self):
        return self.log.read_text(encoding="utf-8")

    def finish(self, expected=0):
        self.process.join(PATIENCE_SECONDS)
        self.process.kill()
        assert self.process.exitcode == expected, self.printed
        assert "Traceback" not in self.printed, self.printed
        return self.printed


def _run(command, log, fault, arguments):
    with log.open("ab") as stream:
        os.dup2(stream.fileno(), 1)
        os.dup2(stream.fileno(), 2)
    sys.stdout, sys.stderr = (open(each, "w", 1, closefd=False) for each in (1, 2))  # noqa: SIM115
    if fault:
        fault(*arguments)
    sys.argv = command
    main()


def signal_at(event, name, number=KILL):
    """Signal this process just before it first opens, or renames something to, such a file."""
    sent = []

    def watch(seen, arguments):
        file = str(arguments[event == "os.rename"]) if seen == event else ""
        if not sent and file.replace(os.sep, "/").endswith(name):
            sent.append(number)
            signal.raise_signal(number) if number == signal.SIGINT else os.kill(os.getpid(), number)

    sys.addaudithook(watch)


def fill_disk_at(name):
    """Once a file of this name is opened, no file can grow beyond 100 kB."""
    import resource

    def watch(seen, arguments):
        if seen == "open" and str(arguments[0]).endswith(name):
            resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, 100_000))

    sys.addaudithook(watch)


def lose_patience():
    """Wait a moment for a database's writer or a cluster's scheduler, not many seconds."""
    os.environ["DASK_DISTRIBUTED__COMM__TIMEOUTS__CONNECT"] = "0.5s"
    old_database._PATIENCE_SECONDS = 0.3


def with_a_token(token):
    """Set TOKEN, and retry downloads without a pause."""
    os.environ["TOKEN"] = token
    transfer.BACK_OFF = lambda _: 0


def launch_as_the_page_does(folder):
    """In place of the command, run the job that the page, the schedule and the sensor start."""
    from lifeyears.orchestration.definitions import definitions
    from lifeyears.orchestration.history import open_history

    project = load_project(folder)
    with open_history(project.folders) as history:
        definitions(project).resolve_job_def("refresh").execute_in_process(instance=history)
    sys.exit()


def break_solver():
    import highspy

    highspy.Highs.getModelStatus = lambda _: highspy.HighsModelStatus.kSolveError


def break_check():
    from lifeyears.expectations import IDENTITIES
    from lifeyears.expectations.rule import in_order

    rule = in_order("nobody_lives_long", "Nobody lives long.", "life_expectancy", "10")
    IDENTITIES["marts.life_tables"] = [rule]


def name_of(process):
    """What a message says of a process that holds the database. Wine cannot tell which does."""
    return "process" if IS_WINDOWS else f"PID {process.pid})"


_ANALYST = """
import sys, duckdb
database = duckdb.connect(sys.argv[1], read_only=sys.argv[2] == "True")
for query in sys.stdin:
    print(database.execute(query).fetchall(), flush=True)
"""


@contextmanager
def analyst(project, *, read_only):
    """A process that holds the database and answers `ask(sql)`, until it is killed at the end."""
    command = [sys.executable, "-c", _ANALYST, project.database, str(read_only)]
    pipe = subprocess.PIPE
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, text=True) as process:

        def ask(sql):
            print(sql, file=process.stdin, flush=True)
            return process.stdout.readline().strip()

        try:
            assert ask("SELECT 1") == "[(1,)]"
            process.ask = ask
            yield process
        finally:
            process.kill()
