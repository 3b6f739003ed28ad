"""The project file as a JSON Schema, from which editors complete and check its keys."""

import json
from typing import Any

from pydantic.json_schema import GenerateJsonSchema

from lifeyears.project.keys import meanings
from lifeyears.project.model import Project
from lifeyears.warning_kinds import known_kinds

SCHEMA_FILE = "lifeyears.schema.json"

Schema = dict[str, Any]


def schema_text() -> str:
    schema = Project.model_json_schema(schema_generator=_AsWrittenInToml)
    return json.dumps({"$schema": _AsWrittenInToml.schema_dialect, **schema}, indent=1) + "\n"


class _AsWrittenInToml(GenerateJsonSchema):
    """Pydantic alone describes the values that it stores, and not the shorthands for them."""

    schema_dialect = "https://json-schema.org/draft/2020-12/schema"

    def function_before_schema(self, schema: Any) -> Schema:
        stored = self.generate_inner(schema["schema"])
        if stored.get("type") == "array":
            return {"anyOf": [stored, stored["items"]]}
        written: Schema = {"type": ["string", "number"]}
        if stored.get("type") == "object":  # Such as `groups`, whose names alone may be listed.
            written = {"type": ["string", "number", "array"], "items": written}
        if any(each.get("type") == "object" for each in stored.get("anyOf", ())):
            written = {"type": ["string", "number", "object"], "additionalProperties": written}
        return {"anyOf": [stored, written]}

    def nullable_schema(self, schema: Any) -> Schema:
        return self.generate_inner(schema["schema"])  # TOML has no null.

    def default_schema(self, schema: Any) -> Schema:
        described = super().default_schema(schema)
        return {key: value for key, value in described.items() if value is not None}

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False

    def model_fields_schema(self, schema: Any) -> Schema:
        fields = schema["fields"].items()
        keys = {name: field for name, field in fields if not field.get("serialization_exclude")}
        return super().model_fields_schema(schema | {"fields": keys})

    def model_schema(self, schema: Any) -> Schema:
        block, described = schema["cls"], super().model_schema(schema)
        keys = self.resolve_ref_schema(described).get("properties", {})
        for name, meaning in meanings(block).items():
            if (key := block.model_fields[name].alias or name) in keys:
                keys[key]["description"] = meaning
        if "accept" in keys:
            kind = {"type": "string", "examples": known_kinds()}
            keys["accept"]["anyOf"] = [{"type": "array", "items": kind}, kind]
        return described | {"additionalProperties": False}
