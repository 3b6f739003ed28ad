import json
import tomllib

import jsonschema
import pytest
from sandbox import CHECKOUT

from lifeyears.project.schema import schema_text
from lifeyears.project.starter import write_starter

FILES = [*sorted(CHECKOUT.glob("tests/format_1/*.toml")), *CHECKOUT.glob("examples/*/*.toml")]


@pytest.fixture(scope="module")
def editor():
    schema = json.loads(schema_text())
    jsonschema.Draft202012Validator.check_schema(schema)
    return jsonschema.Draft202012Validator(schema)


@pytest.mark.parametrize("file", FILES, ids=lambda file: f"{file.parent.name}/{file.stem}")
def test_every_key_and_shorthand_is_allowed(editor, file):
    editor.validate(tomllib.loads(file.read_text(encoding="utf-8")))


@pytest.mark.parametrize(
    "text",
    [
        "draws = 1",
        'text = "x"',
        '[life_tables.un]\npth = "a.csv"',
        '[life_tables.un]\nprovider = "un"',
        '[life_tables.un]\nprovider = "wpp"\nyears = "latest"',
        '[checks.mine]\nmart = "pfle"',
    ],
)
def test_a_mistake_is_marked(editor, text):
    assert not editor.is_valid(tomllib.loads(text))


def test_the_starter_points_to_a_schema_that_explains_its_keys(editor, tmp_path):
    text = write_starter(tmp_path).read_text(encoding="utf-8")
    editor.validate(tomllib.loads(text))
    named = tmp_path / text.partition("\n")[0].removeprefix("#:schema ")
    assert "Monte Carlo" in json.loads(named.read_bytes())["properties"]["draws"]["description"]
