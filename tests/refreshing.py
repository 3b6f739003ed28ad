"""Publishing without Dagster, the marts' checks or the report, each of which takes seconds."""

import shutil

import duckdb
import pytest
from operating import opened, rebuild, write_project
from sandbox import Sandbox

from lifeyears.assets.publishing.gates import Gate
from lifeyears.assets.publishing.replacing import publish


@pytest.fixture(scope="module", autouse=True)
def quickly():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("lifeyears.assets.engine.building.validate", lambda *_: [])
        patch.setattr("lifeyears.assets.publishing.old_database._PATIENCE_SECONDS", 0.3)
        patch.setattr("lifeyears.assets.publishing.replacing.write_report", shutil.copyfile)
        yield


def refresh(project, **gate):
    rebuild(project)
    return publish(*opened(project), Gate(**gate))


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    project = write_project(Sandbox(tmp_path_factory.mktemp("original")))
    refresh(project)
    return project


@pytest.fixture
def published(original, project):
    shutil.copytree(original.folder, project.folder, dirs_exist_ok=True)
    return project


def beside(project, name):
    return Sandbox(project.folder, name)


def execute(project, sql):
    with duckdb.connect(project.database) as database:
        database.execute(sql)
