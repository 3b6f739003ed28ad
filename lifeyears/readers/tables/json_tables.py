"""JSON as a table: a list of records, bare or in the World Bank's or OData's envelope."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from uuid import uuid4

import duckdb
import pyarrow as pa

from lifeyears.problems import InputError
from lifeyears.quoting import identifier
from lifeyears.readers.tables.table import Table


def read_json(file: Path, name: str, connection: duckdb.DuckDBPyConnection) -> list[Table]:
    """Nested fields become columns such as `country.id`; the envelope's become title rows."""
    envelope, records = unwrap(file.read_bytes(), name)
    rows = [dict(_cells(record)) for record in records]
    header = tuple(dict.fromkeys(column for row in rows for column in row))
    if not header:
        raise InputError(f"{name} holds no records.")
    columns = [pa.array([row.get(column) for row in rows], pa.string()) for column in header]
    view = f"json {uuid4().hex}"
    connection.register(view, pa.table(columns, [f"c{each}" for each in range(len(header))]))
    return [
        Table(
            name,
            connection,
            identifier(view),
            header,
            types=("VARCHAR",) * len(header),
            above=tuple((key, value) for key, value in _cells(envelope) if value),
            decimal=".",
        )
    ]


def unwrap(content: bytes, name: str) -> tuple[dict[str, Any], list[dict[str, Any]]]:
    """A reply's envelope and its records. A publisher's error message is raised."""
    try:
        document = json.loads(content)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{name} is not valid JSON: {error}.") from None
    envelope: Any
    match document:
        case [{"message": error}] | {"error": error}:
            raise InputError(f"{name} holds an error in place of data: {json.dumps(error)[:300]}.")
        case [{"page": _} as envelope, list() | None as found]:
            records = found or []
        case {"value": list() as records}:
            envelope = {key: each for key, each in document.items() if key != "value"}
        case _:
            envelope, records = {}, document
    if not (isinstance(records, list) and all(isinstance(each, dict) for each in records)):
        raise InputError(f"{name} is JSON, but not a list of records. Save its table as CSV.")
    return envelope, records


def _cells(record: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, str | None]]:
    for key, value in record.items():
        if isinstance(value, dict):
            yield from _cells(value, f"{prefix}{key}.")
        else:
            yield prefix + key, None if value is None else str(value)
