"""What a release promised, in tests/format_1/, still holds. Those files only ever gain lines."""

import inspect
import re
import shutil
import tomllib

import pytest
import typer
from pytest import approx
from reference_pages import keys_of
from sandbox import CHECKOUT

import lifeyears
from lifeyears.contracts import MARTS
from lifeyears.orchestration.cli import app
from lifeyears.project.loading import load_project
from lifeyears.project.model import Project

FROZEN = CHECKOUT / "tests/format_1"

COLUMNS = """
SELECT concat_ws(' ', table_name || '.' || column_name, data_type) AS line
FROM duckdb_columns() WHERE schema_name = 'marts' ORDER BY table_name, column_index
"""


def frozen(name):
    return set((FROZEN / name).read_text(encoding="utf-8").splitlines())


def test_the_project_file_with_every_key_is_accepted(project):
    project.write("data/a.csv", "")
    shutil.copy(FROZEN / "lifeyears.toml", project.folder)
    loaded = load_project(project.folder)
    assert loaded.surveys["full"].published_headcount["national"] == approx(0.372)
    assert [each.log for each in loaded.frontier["main"].inputs] == [True, False]


@pytest.mark.parametrize("file", sorted(FROZEN.glob("*.toml")), ids=lambda file: file.stem)
def test_the_keys_added_since_are_accepted(project, file):
    project.write("data/a.csv", "")
    shutil.copy(file, project.folder / "lifeyears.toml")
    assert any(load_project(project.folder).blocks())


def test_those_files_leave_no_key_out():
    def paths(value, start=()):
        for key, inner in value.items():
            yield (*start, key)
            for each in inner if isinstance(inner, list) else [inner]:
                yield from paths(each, (*start, key)) if isinstance(each, dict) else ()

    files = [tomllib.loads(file.read_text(encoding="utf-8")) for file in FROZEN.glob("*.toml")]
    # Below a section other than [prices] comes the name of the block, which is no key.
    every = (path for written in files for path in paths(written))
    used = {".".join(p if p[0] == "prices" else p[:1] + p[2:]) for p in every}
    used |= {re.sub(r"(?<=\.policies\.)[^.]+", "NAME", key) for key in used}
    # Every block inherits `accept`, so the one at the top stands for them all.
    assert {key for key, _, _ in keys_of(Project) if not key.endswith(".accept")} - used == set()


def test_keys_keep_their_defaults():
    assert set(defaults()) == frozen("defaults.txt")


def test_marts_keep_their_columns_and_types(demo):
    assert set(demo.query(COLUMNS)["line"]) == frozen("columns.txt")
    assert demo.value("SELECT format_version FROM marts.about") == 1


def test_marts_keep_their_grain():
    assert set(grains()) == frozen("grains.txt")


def test_commands_and_functions_keep_their_arguments():
    assert set(arguments()) == frozen("arguments.txt")


def defaults():
    found = ((key, default) for key, default, _ in keys_of(Project) if default.startswith("`"))
    return [f"{key} = {default.strip('`')}" for key, default in found]


def grains():
    return [f"{mart.table}: {' '.join(column.name for column in mart.key)}" for mart in MARTS]


def arguments():
    yield from (f"lifeyears {each.opts[0]}" for each in typer.main.get_command(app).params)
    for name, command in typer.main.get_command(app).commands.items():
        yield from (f"lifeyears {name} {each.opts[0]}" for each in command.params)
    functions = {name: getattr(lifeyears, name) for name in lifeyears.__all__}
    for name, member in vars(lifeyears.Results).items():
        if not name.startswith("_"):
            functions[f"Results.{name}"] = member
    for name, function in functions.items():
        if not inspect.isfunction(function):
            yield name
            continue
        for place, each in enumerate(inspect.signature(function).parameters.values()):
            position = "*" if each.kind in (each.KEYWORD_ONLY, each.VAR_KEYWORD) else place
            yield f"{name}({position}: {each.replace(annotation=each.empty)})"
