import gc
import os
import shutil

import pytest
from filelock import FileLock
from hypothesis import settings
from sandbox import CHECKOUT, REFERENCE_DATA, Sandbox, lifeyears

# As the command line does, for the tests and the workers that do not go through it.
gc.set_threshold(50_000, 20)
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

settings.register_profile("seeded", derandomize=True, max_examples=40, deadline=None, database=None)
settings.load_profile("seeded")


def pytest_xdist_auto_num_workers():
    """One more than the cores, because the tests of the daemon and the cluster mostly wait."""
    return min(os.cpu_count() + 1, 8)


def pytest_collection_modifyitems(items):
    """The longest tests go first, so that no core idles while the last of them waits."""
    items.sort(key=lambda item: item.path.name not in ("test_serving.py", "test_executors.py"))
    gc.freeze()  # All that is imported by now lasts, and need not be scanned again.


@pytest.fixture
def project(tmp_path):
    return Sandbox(tmp_path)


@pytest.fixture(scope="session")
def demo(tmp_path_factory):
    """The demo, run once by the real command. Tests must not change it."""
    return _run_once(tmp_path_factory, "demo", lambda folder: lifeyears("demo", folder))


@pytest.fixture(scope="session")
def reference(tmp_path_factory):
    """examples/reference, run once by the real command. Tests must not change it."""
    if not REFERENCE_DATA.is_dir():
        pytest.skip("no reference data: set LIFEYEARS_REFERENCE_DATA")

    def run(folder):
        folder.mkdir(exist_ok=True)
        shutil.copy(CHECKOUT / "examples/reference/lifeyears.toml", folder)
        return lifeyears("run", folder)

    return _run_once(tmp_path_factory, "reference", run)


def _run_once(tmp_path_factory, name, run):
    """Parallel test workers share the parent of their temporary folders, and so one run."""
    base = tmp_path_factory.getbasetemp()
    folder = (base.parent if base.name.startswith("popen-gw") else base) / name
    printed = folder.with_suffix(".txt")
    with FileLock(folder.with_suffix(".lock")):
        if not printed.exists():
            result = run(folder)
            assert result.returncode == 0, result.stderr
            printed.write_text(result.stderr + result.stdout, encoding="utf-8")
    sandbox = Sandbox(folder)
    sandbox.printed = printed.read_text(encoding="utf-8")
    return sandbox
