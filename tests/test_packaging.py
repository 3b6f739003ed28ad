"""pyproject.toml says what the code needs, and no more than the tests have shown."""

import re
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


