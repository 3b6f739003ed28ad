"""Runs that share their work with a second process."""

import os
import signal
from contextlib import suppress

import psutil
import pytest
from operating import (
    KILL,
    KILLED,
    WITH_SURVEY,
    Run,
    marts,
    not_on_windows,
    opened,
    wait_for,
    write_project,
)
from samples import people

from lifeyears.assets.builder import Builder, Built
from lifeyears.assets.engine.building import NotReadyError
from lifeyears.assets.engine.store import Manifest
from lifeyears.orchestration.assistant.sharing import shared_with
from lifeyears.threads import THREADS

needs_two_cores = pytest.mark.skipif(THREADS < 2, reason="one core gets no assistant")


def assistant_of(run):
    def found():
        children = psutil.Process(run.process.pid).children()
        with suppress(OSError, psutil.Error):  # On Windows, one that is starting cannot be asked.
            return [each for each in children if "spawn_main" in " ".join(each.cmdline())]

    return wait_for(found, "the assistant to start")[0]


def is_gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@needs_two_cores
def test_the_assistant_dies_with_its_parent_and_a_run_outlives_its_assistant(project):
    expected = marts(write_project(project, WITH_SURVEY).build(checks=False))
    run = Run(project, "--force", is_assisted=True)
    assistant = assistant_of(run)
    os.kill(run.process.pid, KILL)
    run.finish(KILLED)
    wait_for(lambda: is_gone(assistant), "the assistant to end")

    run = Run(project, "--force", is_assisted=True)
    assistant_of(run).kill()
    run.finish()
    assert marts(project) == expected
    assert opened(project)[1].manifest(opened(project)[1].steps["marts", "pfle"]).verdicts


@needs_two_cores
@not_on_windows
def test_ctrl_c_ends_both_processes_without_a_traceback(project):
    with opened(write_project(project))[1].lock("marts.life_tables"):
        run = Run(project, "--verbose", is_assisted=True)
        assistant = assistant_of(run)
        wait_for(lambda: "sources/life_tables" in run.printed, "the first step")
        for pid in (assistant.pid, run.process.pid):
            os.kill(pid, signal.SIGINT)
        assert "interrupted" in run.finish(1)
    assert is_gone(assistant) and "leaked" not in run.printed


class StandIn:
    """An assistant that answers from a thread, and lets a test spoil its answers."""

    def __init__(self, store, spoil=lambda key, built: [built]):
        self.builder, self.spoil, self.asked = Builder(store), spoil, []

    def start(self):
        pass

    stop = start

    def open(self, *_):
        return True

    def call(self, _, key):
        self.asked.append(key)
        try:
            return self.spoil(key, self.builder.build(key))
        except Exception:
            return []


@pytest.fixture
def unchecked(monkeypatch):
    monkeypatch.setattr("lifeyears.assets.engine.building.validate", lambda *_: [])


def test_every_mart_goes_to_the_assistant_and_each_step_is_built_once(project, unchecked):
    loaded, store = opened(write_project(project, WITH_SURVEY))
    assistant = StandIn(store)
    with shared_with(assistant, loaded, store, list(store.steps)) as builder:
        assert all(builder.build(key).is_new for key in store.steps)
    assert {key for key in store.steps if key[0] == "marts"} <= set(assistant.asked)
    assert len(assistant.asked) == len(set(assistant.asked))


def test_a_check_that_fails_in_the_assistant_is_heard(project, unchecked):
    loaded, store = opened(write_project(project))
    failed = Built(Manifest("", {}, {}, {}, verdicts={"keys_are_unique": "broken"}), True, 0)
    assistant = StandIn(store, lambda key, built: [failed if key[0] == "marts" else built])
    with shared_with(assistant, loaded, store, list(store.steps)) as builder:
        builder.build(("life_tables", "own"))
        assert not builder.build(("marts", "life_tables")).manifest.has_passed


def test_bad_input_is_explained_here_and_nothing_is_built_on_it(project, unchecked):
    write_project(project, WITH_SURVEY).write("people.csv", people().assign(sex=9))
    loaded, store = opened(project)
    assistant = StandIn(store)
    with shared_with(assistant, loaded, store, list(store.steps)) as builder:
        wait_for(lambda: ("surveys", "home") in assistant.asked, "the assistant to try it")
        with pytest.raises(ValueError, match="the value 9"):
            builder.build(("surveys", "home"))
        with pytest.raises(NotReadyError):
            builder.build(("marts", "poverty_headcount"))
    assert ("bootstrap", "home") not in assistant.asked
