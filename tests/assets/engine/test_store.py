"""Which steps a change rebuilds."""

import os
import shutil
from dataclasses import replace
from functools import partial

import pandas as pd
import pytest
from operating import WITH_SURVEY, opened, rebuild, write_project
from samples import LIFE_TABLES, SURVEY, own_life_tables, people
from sandbox import Sandbox

from lifeyears.assets.engine.building import InputChangedError, NotReadyError, bring_up_to_date
from lifeyears.assets.engine.store import Store

TWO_SURVEYS = WITH_SURVEY + SURVEY.replace("home", "other").replace("people.csv", "other.csv")


@pytest.fixture(autouse=True)
def without_checks(monkeypatch):
    monkeypatch.setattr("lifeyears.assets.engine.building.validate", lambda *_: [])


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    project = write_project(Sandbox(tmp_path_factory.mktemp("original")), TWO_SURVEYS)
    project.write("other.csv", people(seed=1))
    return project.build(checks=False)


@pytest.fixture
def built(original, project):
    shutil.copytree(original.folder, project.folder, dirs_exist_ok=True)
    return project


def test_moving_the_project_touching_a_file_or_adding_a_comment_rebuilds_nothing(built):
    (built.folder / "people.csv").touch()
    built.write("lifeyears.toml", "# A comment.\n" + TWO_SURVEYS)
    assert opened(built)[1].outdated() == []


def test_editing_a_survey_rebuilds_it_and_what_follows_even_at_the_same_size_and_time(built):
    file = built.folder / "people.csv"
    before = file.stat()
    built.write("people.csv", people().assign(sex=3 - people()["sex"]))
    os.utime(file, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert file.stat().st_size == before.st_size
    rebuilt = rebuild(built)
    assert {"surveys/home", "pfle/main", "marts/pfle", "marts/sources"} <= rebuilt
    assert not rebuilt & {"surveys/other", "life_tables/own", "marts/life_tables"}


@pytest.mark.parametrize("change", ["draws = 30\nseed = 1", "draws = 20\nseed = 2"])
def test_other_draws_read_no_survey_again(built, change):
    built.write("lifeyears.toml", TWO_SURVEYS.replace("draws = 20", change))
    rebuilt = rebuild(built)
    assert {"bootstrap/home", "bootstrap/other", "pfle/main"} <= rebuilt
    assert not [key for key in rebuilt if opened(built)[1].steps[*key.split("/")].paths]


def test_editing_a_block_rebuilds_its_step_alone_among_the_surveys(built):
    built.write("lifeyears.toml", TWO_SURVEYS.replace("line = 150", "line = 160", 1))
    outdated = opened(built)[1].outdated()
    assert ("surveys", "home") in outdated
    assert ("surveys", "other") not in outdated


def test_writing_out_the_default_age_bands_rebuilds_a_published_model(project):
    bands, block = list(range(15, 85, 5)), '[hrql.paper]\ncoefficients = "terms.csv"\n'
    terms = "".join(f"age={age},{(40 - age) / 500}\n" for age in bands if age != 40)
    project.write("terms.csv", f"term,coefficient\nconstant,0.8\n{terms}")
    project.build(block, checks=False).write("lifeyears.toml", f"{block}age_bands = {bands}")
    assert ("hrql", "paper") in opened(project)[1].outdated()


def test_a_change_of_code_rebuilds_everything(built, monkeypatch):
    monkeypatch.setattr("lifeyears.assets.engine.store.code_version", lambda: "another")
    _, store = opened(built)
    assert store.outdated() == list(store.steps)


def test_lost_and_damaged_files_are_rebuilt_and_nothing_builds_on_them(built):
    _, store = opened(built)
    home, other, tables = (
        store.steps[key]
        for key in [("surveys", "home"), ("surveys", "other"), ("life_tables", "own")]
    )
    store.file(home, home.makes[0]).write_bytes(b"damaged")
    store.file(other, other.makes[0]).unlink()
    (store.folder(tables) / "manifest.json").write_text("[1")
    with pytest.raises(NotReadyError, match="is not up to date"):
        bring_up_to_date(store.steps["pfle", "main"], store)
    assert rebuild(built) == {"surveys/home", "surveys/other", "life_tables/own"}


def test_a_volatile_step_runs_every_time_and_what_follows_only_after_a_change(built):
    _, store = opened(built)
    store.steps["life_tables", "own"] = replace(store.steps["life_tables", "own"], is_volatile=True)
    store = Store(store.folders, store.steps.values())
    ran = [key for key in store.outdated() if bring_up_to_date(store.steps[key], store)[1]]
    assert ran == [("life_tables", "own")]


def editing_while_read(built, edits):
    """A store whose life-table step has each of `edits` in its file in turn, but only meanwhile."""
    _, store = opened(built)
    step, file = store.steps["life_tables", "own"], built.folder / "rates.csv"

    def read(work):
        before = file.read_bytes()
        if is_edited := bool(edits):
            built.write("rates.csv", edits.pop())
        try:
            yield from step.call(work)
        finally:
            if is_edited:
                file.write_bytes(before)

    return replace(step, call=partial(read)), store


@pytest.mark.parametrize("edit", [own_life_tables({"PER": 2}), "location,ye"], ids=["sound", "cut"])
def test_a_file_that_is_edited_while_it_is_read_and_then_restored_is_read_again(built, edit):
    step, store = editing_while_read(built, [edit])
    assert bring_up_to_date(step, store)[1]
    assert set(pd.read_parquet(store.file(step, step.makes[0]))["location"]) == {"BOL"}


def test_a_file_that_never_stands_still_leaves_no_step_marked_as_up_to_date(built):
    step, store = editing_while_read(built, [own_life_tables({"PER": 2})] * 3)
    with pytest.raises(InputChangedError, match=r"rates\.csv changed while being read"):
        bring_up_to_date(step, store)
    assert store.manifest(step) is None


def test_a_file_on_another_drive_is_named_in_full(built, monkeypatch):
    def on_another_drive(*_):
        raise ValueError("path is on mount 'C:', start on mount 'D:'")

    with monkeypatch.context() as patch:
        patch.setattr("os.path.relpath", on_another_drive)
        built.build(LIFE_TABLES, checks=False)
    assert built.value("SELECT file FROM marts.sources") == (built.folder / "rates.csv").as_posix()
