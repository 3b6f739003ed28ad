"""The directions in which the parts may import each other, as docs/architecture.md gives them."""

import ast
import subprocess
import sys
from collections import Counter
from graphlib import TopologicalSorter

import pytest
from sandbox import CHECKOUT

BASE = ["methods", "project", "contracts"]
LIBRARY = [*BASE, "readers", "providers", "models", "report", "demo", "sql"]
OUTER = ["expectations", "assets", "api", "orchestration"]
MAY_IMPORT = {
    "lifeyears/methods": [],
    "lifeyears/project": [],
    "lifeyears/contracts": [],
    "lifeyears/readers": BASE,
    "lifeyears/providers": [*BASE, "readers"],
    "lifeyears/models": [*BASE, "readers", "sql"],
    "lifeyears/report": ["project", "contracts"],
    "lifeyears/demo": ["methods", "project"],
    "sql": [],
    "expectations": LIBRARY,
    "assets": [*LIBRARY, "expectations"],
    "lifeyears/api": LIBRARY + OUTER,
    "orchestration": LIBRARY + OUTER,
}
# The subfolders of a part, each with those beside it that it may import.
ROOMS = {
    "lifeyears/readers": {
        "tables": ["labels"],
        "labels": [],
        "layouts": ["tables", "labels"],
        "surveys": ["tables", "labels"],
        "health": ["tables", "labels", "surveys"],
    },
    "lifeyears/models": {
        "life_tables": [],
        "surveys": ["life_tables"],
        "frontier": ["life_tables"],
        "poverty": ["life_tables", "surveys"],
        "health": ["life_tables", "surveys"],
        "appraisal": ["health"],
    },
    "assets": {"engine": [], "publishing": ["engine"], "lineage": ["engine", "publishing"]},
}
ALSO_FORBIDDEN = {
    "lifeyears/methods": ["lifeyears.notes", "pandas", "duckdb", "pathlib"],
    "sql": ["lifeyears"],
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


def sources(folder):
    return sorted((CHECKOUT / folder).rglob("*.py"))


def module_of(file):
    parts = file.relative_to(CHECKOUT).with_suffix("").parts
    return ".".join(
        ["lifeyears", *(each for each in parts if each not in ("lifeyears", "__init__"))]
    )


EVERY_FILE = [
    file
    for top in ("lifeyears", "sql", "expectations", "assets", "orchestration")
    for file in sources(top)
]


@pytest.mark.parametrize("folder", ROOMS)
def test_a_subfolder_imports_only_the_neighbours_that_it_may(folder):
    rooms, package = ROOMS[folder], module_of(CHECKOUT / folder)
    assert {file.parent.name for file in (CHECKOUT / folder).glob("*/*.py")} == rooms.keys()
    for room, allowed in rooms.items():
        forbidden = tuple(f"{package}.{each}." for each in rooms.keys() - {room, *allowed})
        names = [name for file in sources(f"{folder}/{room}") for name in imported_by(file)]
        assert not [name for name in names if f"{name}.".startswith(forbidden)], room


@pytest.mark.parametrize(
    ("library", "users"),
    [("dagster", ("assets/lineage", "orchestration")), ("great_expectations", ("expectations",))],
)
def test_a_slow_library_stays_in_its_own_folders(library, users):
    found = [
        file for file in EVERY_FILE if library in {name.split(".")[0] for name in imported_by(file)}
    ]
    assert found
    assert all(file.relative_to(CHECKOUT).as_posix().startswith(users) for file in found)


def test_no_modules_import_each_other_in_a_circle():
    modules = {
        module_of(file): file
        for file in EVERY_FILE
        if file.parent.name != "lifeyears" or file.stem != "__init__"
    }
    graph = {
        module: {name if name in modules else name.rpartition(".")[0] for name in imported_by(file)}
        - {module}
        for module, file in modules.items()
    }
    assert set(TopologicalSorter(graph).static_order()) >= modules.keys()


def test_no_folder_holds_more_than_twenty_modules():
    counts = Counter(file.parent for file in EVERY_FILE if file.stem != "__init__")
    assert not [folder for folder, count in counts.items() if count > 20]


@pytest.mark.parametrize("module", ["cli", "querying"])
def test_help_and_query_load_nothing_slow(module):
    code = f"import sys, lifeyears.orchestration.{module}; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"dagster", "great_expectations", "pandas", "numpy"} & set(loaded)
