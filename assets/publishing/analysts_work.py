"""What analysts have saved in the database, which a refresh either keeps or stops for."""

import shutil
from collections.abc import Iterable, Iterator
from pathlib import Path

import duckdb

from lifeyears.assets.publishing.old_database import attached
from lifeyears.contracts import MARTS
from lifeyears.contracts.views import VIEWS
from lifeyears.problems import InputError
from lifeyears.quoting import identifier

_OURS = {table.table: table for table in (*MARTS, *VIEWS)}
_OBJECTS = """
    FROM (
        SELECT database_name, 'TABLE', schema_name, table_name FROM duckdb_tables()
        UNION SELECT database_name, 'VIEW', schema_name, view_name FROM duckdb_views()
        UNION SELECT database_name, 'MACRO', schema_name, function_name FROM duckdb_functions()
        UNION SELECT database_name, 'SEQUENCE', schema_name, sequence_name FROM duckdb_sequences()
        UNION SELECT database_name, 'TYPE', schema_name, type_name FROM duckdb_types()
            WHERE NOT internal
        UNION SELECT database_name, 'SCHEMA', schema_name, '' FROM duckdb_schemas()
    )
    WHERE database_name IN ('old', 'new')
"""
_IN_MARTS = "database_name = 'old' AND lower(schema_name) = 'marts'"


def refuse_entangled(old: Path, original: Path) -> None:
    """Stop, if replacing the marts of this copy of the database would take analysts' work along."""
    with attached(old=old) as connection:
        problems = list(_entanglements(connection))
    if problems:
        raise InputError(*(f"{original} is left as it is, because {each}" for each in problems))


def _entanglements(connection: duckdb.DuckDBPyConnection) -> Iterator[str]:
    columns = connection.execute(
        f"SELECT table_name, column_name, data_type FROM duckdb_columns() WHERE {_IN_MARTS}"
    ).fetchall()
    # Every mart and view has a comment, which is lost when somebody makes another in its place.
    for kind, name, is_mart in connection.execute(
        f"SELECT 'TABLE', table_name, comment IS NOT NULL FROM duckdb_tables() WHERE {_IN_MARTS} "
        "UNION SELECT 'VIEW', view_name, comment IS NOT NULL FROM duckdb_views() "
        f"WHERE {_IN_MARTS} ORDER BY ALL"
    ).fetchall():
        if name.lower() not in _OURS:
            continue
        if not is_mart:
            yield (
                f"somebody's own {kind.lower()} marts.{name} has the name of one of lifeyears'. "
                f"Rename it, and run again: ALTER {kind} marts.{name} RENAME TO my_{name};"
            )
        elif kind == "TABLE":
            yield from _added_columns(name, [each[1:] for each in columns if each[0] == name])
    for table, mart in connection.execute(
        "SELECT DISTINCT table_name, lower(referenced_table) FROM duckdb_constraints() "
        f"WHERE {_IN_MARTS} AND constraint_type = 'FOREIGN KEY' ORDER BY ALL"
    ).fetchall():
        if mart in _OURS:
            theirs = f"marts.{identifier(table)}"
            yield (
                f"{theirs} has a foreign key to marts.{mart}, which every refresh replaces. Undo "
                f"the key, and run again: CREATE TABLE marts.without_key AS FROM {theirs}; "
                f"DROP TABLE {theirs}; ALTER TABLE marts.without_key RENAME TO {identifier(table)};"
            )


def _added_columns(mart: str, columns: Iterable[tuple[str, ...]]) -> Iterator[str]:
    ours = {(column.name, column.type) for column in _OURS[mart.lower()].columns}
    if added := [identifier(name) for name, kind in columns if (name, kind) not in ours]:
        drops = " ".join(f"ALTER TABLE marts.{mart} DROP COLUMN {name};" for name in added)
        yield (
            f"somebody has added or altered the column {', '.join(added)} of marts.{mart}, which "
            "a refresh would lose. Move it to a table of your own, and run again: "
            f"CREATE TABLE my_{mart} AS FROM marts.{mart}; {drops}"
        )


def keep_analysts_objects(old: Path, draft: Path) -> None:
    """Give the draft whatever else the old database holds.

    The new marts go into a copy of the old file, not the other way round, so that the analysts'
    constraints, indexes and even broken views come through untouched.
    """
    with attached(old=old, new=draft) as connection:
        found = connection.execute(_OBJECTS).fetchall()
    existing, ours = ({each[1:] for each in found if each[0] == name} for name in ("old", "new"))
    if existing <= ours:
        return
    merged = shutil.copyfile(old, draft.with_name("merged.duckdb"))
    names = {(schema, name) for _, schema, name in ours}
    with attached(write=merged, new=draft) as connection:
        for kind, schema, name in existing:
            if kind in ("TABLE", "VIEW") and (schema.lower(), name.lower()) in names:
                connection.execute(f"DROP {kind} {identifier(schema)}.{identifier(name)}")
        connection.execute("CHECKPOINT; COPY FROM DATABASE new TO merged; CHECKPOINT")
    merged.replace(draft)
