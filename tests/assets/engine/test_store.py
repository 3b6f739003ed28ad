"""Which steps a change rebuilds."""

import os
import shutil
from dataclasses import replace

import pytest
from operating import WITH_SURVEY, opened, rebuild, write_project
from samples import SURVEY, people
from sandbox import Sandbox

from lifeyears.assets.engine.building import NotReadyError, bring_up_to_date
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
