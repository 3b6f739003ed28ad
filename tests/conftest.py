import gc
import os
import shutil
from unittest.mock import patch

import pytest
from filelock import FileLock
from hypothesis import settings
from sandbox import CHECKOUT, REFERENCE_DATA, Sandbox, command, lifeyears

# As the command line does, for the tests and the workers that do not go through it.
gc.set_threshold(50_000, 20)
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

settings.register_profile("seeded", derandomize=True, max_examples=40, deadline=None, database=None)
settings.load_profile("seeded")

FIRST = ("server", "forks", "reference")


def pytest_xdist_auto_num_workers():
    """One more than the cores, because the tests of the daemon and the cluster mostly wait."""
    return min(os.cpu_count() + 1, 8)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Tests that share something slow go to one worker together, and the slowest start first."""
    for item in items:
        item.add_marker(pytest.mark.xdist_group(_group(item)))
    order = {group: position for position, group in enumerate(FIRST)}
    items.sort(key=lambda item: order.get(_group(item), len(FIRST)))
    gc.freeze()  # All that is imported by now lasts, and need not be scanned again.


def _group(item):
    if item.path.stem == "test_serving":
        return "server"
    if "reference" in item.fixturenames:
        return "reference"
    return "forks" if hasattr(item.module, "Run") else item.module.__name__


@pytest.fixture
def project(tmp_path):
    return Sandbox(tmp_path)


@pytest.fixture(scope="session")
def demo(tmp_path_factory):
    """The demo, run once by the real command for all the workers. Tests must not change it."""
    base = tmp_path_factory.getbasetemp()
    project = Sandbox((base.parent if base.name.startswith("popen-gw") else base) / "demo")
    printed = project.folder.with_suffix(".txt")
    with FileLock(project.folder.with_suffix(".lock")):
        if not printed.exists():
            result = lifeyears("demo", project.folder)
            assert result.returncode == 0, result.stderr
            printed.write_text(result.stderr + result.stdout, encoding="utf-8")
    project.printed = printed.read_text(encoding="utf-8")
    return project


@pytest.fixture(scope="session")
def reference(tmp_path_factory):
    """examples/reference, run once. Tests must not change it."""
    if not REFERENCE_DATA.is_dir():
        pytest.skip("no reference data: set LIFEYEARS_REFERENCE_DATA")
    project = Sandbox(tmp_path_factory.mktemp("reference"))
    shutil.copy(CHECKOUT / "examples/reference/lifeyears.toml", project.folder)
    with patch.dict(os.environ, LIFEYEARS_REFERENCE_DATA=str(REFERENCE_DATA)):
        result = command("run", project.folder)
    assert result.exit_code == 0, result.stderr
    return project
