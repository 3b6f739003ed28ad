"""The directions in which the parts may import each other, as docs/architecture.md gives them."""

import ast
import subprocess
import sys

import pytest
from sandbox import CHECKOUT

BASE = ["methods", "project", "contracts"]
LIBRARY = [*BASE, "readers", "providers", "models", "report", "demo"]
OUTER = ["sql", "expectations", "assets", "orchestration"]
MAY_IMPORT = {
    "lifeyears": LIBRARY,
    "lifeyears/methods": [],
    "lifeyears/project": [],
    "lifeyears/contracts": [],
    "lifeyears/readers": BASE,
    "lifeyears/providers": [*BASE, "readers"],
    "lifeyears/models": [*BASE, "readers"],
    "lifeyears/report": ["project", "contracts"],
    "lifeyears/demo": ["methods", "project"],
    "sql": [],
    "expectations": LIBRARY,
    "assets": [*LIBRARY, "sql", "expectations"],
    "orchestration": LIBRARY + OUTER,
}
ALSO_FORBIDDEN = {
    "lifeyears": ["dagster", "great_expectations"],
    "lifeyears/methods": ["lifeyears.notes", "pandas", "duckdb", "pathlib"],
    "sql": ["lifeyears", "dagster"],
    "expectations": ["dagster"],
}


def imported_by(file):
    for node in ast.walk(ast.parse(file.read_bytes())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, f"{file} has a relative import"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


@pytest.mark.parametrize("folder", MAY_IMPORT)
def test_a_part_imports_only_what_lies_beneath_it(folder):
    files = list((CHECKOUT / folder).rglob("*.py"))
    others = {*LIBRARY, *OUTER} - {*MAY_IMPORT[folder], folder.removeprefix("lifeyears/")}
    names = ["dagster._core", *ALSO_FORBIDDEN.get(folder, []), *map("lifeyears.{}".format, others)]
    forbidden = tuple(f"{name}." for name in names)
    assert files
    assert not [
        (file, name)
        for file in files
        for name in imported_by(file)
        if f"{name}.".startswith(forbidden)
    ]


@pytest.mark.parametrize("module", ["cli", "querying"])
def test_help_and_query_load_nothing_slow(module):
    code = f"import sys, lifeyears.orchestration.{module}; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"dagster", "great_expectations", "pandas", "numpy"} & set(loaded)
