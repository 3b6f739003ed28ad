"""pyproject.toml says what the code needs, and no more than the tests have shown."""

import re
import subprocess
import sys
import tomllib

from sandbox import CHECKOUT

SETTINGS = tomllib.loads((CHECKOUT / "pyproject.toml").read_text(encoding="utf-8"))


def test_each_lower_bound_is_the_minor_version_that_the_tests_run_on():
    lines = (CHECKOUT / "constraints.txt").read_text(encoding="utf-8").lower().splitlines()
    pins = dict(line.replace("_", "-").split("==") for line in lines if not line.startswith("#"))
    project = SETTINGS["project"]
    required = [*project["dependencies"], *project["optional-dependencies"]["dask"]]
    bounds = dict(re.match(r"([\w-]+)[^>]*>=([\d.]+)", each).groups() for each in required)
    assert bounds == {name: ".".join(pins[name].split(".")[:2]) for name in bounds}


def test_every_file_that_is_not_python_is_named_as_package_data():
    setuptools = SETTINGS["tool"]["setuptools"]
    roots = {name: CHECKOUT / folder for name, folder in setuptools["package-dir"].items()}
    named = {
        file
        for package, patterns in setuptools["package-data"].items()
        for pattern in patterns
        for file in roots.get(package, CHECKOUT / package.replace(".", "/")).glob(pattern)
    }
    found = {file for root in roots.values() for file in root.rglob("*.*") if file.is_file()}
    assert {file for file in found if file.suffix not in (".py", ".pyc")} <= named


def test_python_that_starts_in_the_checkout_finds_every_folder_without_an_editable_install():
    code = "import lifeyears.assets, lifeyears.orchestration, lifeyears.sql as s; print(s.__file__)"
    found = subprocess.check_output([sys.executable, "-S", "-c", code], cwd=CHECKOUT, text=True)
    assert (CHECKOUT / "sql" / "__init__.py").samefile(found.strip())
