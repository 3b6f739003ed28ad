"""The directions in which the parts may import each other, as docs/architecture.md gives them."""

import ast
import subprocess
import sys

import pytest
from sandbox import CHECKOUT

OUTER = ["lifeyears.sql", "lifeyears.expectations", "lifeyears.assets", "lifeyears.orchestration"]
FORBIDDEN = {
    "lifeyears": [*OUTER, "dagster", "great_expectations"],
    "lifeyears/methods": [
        *(f"lifeyears.{name}" for name in ("project", "contracts", "readers", "models", "notes")),
        *("pandas", "duckdb", "pathlib"),
    ],
    "lifeyears/project": ["lifeyears.readers", "lifeyears.models"],
    "lifeyears/contracts": ["lifeyears.readers", "lifeyears.models"],
    "lifeyears/readers": ["lifeyears.models"],
    "lifeyears/report": ["lifeyears.readers", "lifeyears.models"],
    "sql": ["lifeyears", "dagster"],
    "expectations": ["lifeyears.assets", "lifeyears.orchestration", "dagster"],
    "assets": ["lifeyears.orchestration"],
    "orchestration": ["dagster._core"],
}


def imported_by(file):
    for node in ast.walk(ast.parse(file.read_bytes())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, f"{file} has a relative import"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


@pytest.mark.parametrize("folder", FORBIDDEN)
def test_a_part_imports_only_what_lies_beneath_it(folder):
    files = list((CHECKOUT / folder).rglob("*.py"))
    forbidden = tuple(f"{name}." for name in FORBIDDEN[folder])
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
