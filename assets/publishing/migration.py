"""A database of release 1 as today's: without its secrets, and in a file that DuckDB 1 opens."""

from contextlib import suppress
from pathlib import Path

import duckdb

from lifeyears.assets.publishing.database import STORAGE_VERSION
from lifeyears.assets.publishing.old_database import attached, is_damage, log_of
from lifeyears.project.addresses import masked
from lifeyears.project.model import Project
from lifeyears.providers.stored_addresses import Clearing
from lifeyears.quoting import literal

_HOLDING_ADDRESSES = (("sources", "file"), ("revisions", "item"), ("data_notes", "note"))
# DuckDB writes these into a file of the old version, which its old clients then cannot open.
_TOO_NEW = """
    SELECT schema_name || '.' || table_name || ' has a column of the type ' || data_type
    FROM duckdb_columns()
    WHERE database_name = 'old' AND regexp_matches(data_type, '\\b(TIME_NS|GEOMETRY|VARIANT)\\b')
        AND table_oid IN (SELECT table_oid FROM duckdb_tables())
    UNION ALL
    SELECT 'the schema ' || schema_name || ' is inside another'
    FROM duckdb_schemas() WHERE database_name = 'old' AND parent_schema IS NOT NULL
"""
# Of these, it leaves out without a word whatever the old version cannot hold.
_DEFINITIONS = """
    SELECT 'the table ' || table_name, sql FROM duckdb_tables() WHERE database_name = 'old'
    UNION SELECT 'the view ' || view_name, '' FROM duckdb_views() WHERE database_name = 'old'
    UNION SELECT 'the index ' || index_name, '' FROM duckdb_indexes() WHERE database_name = 'old'
    UNION SELECT 'the trigger ' || trigger_name, '' FROM duckdb_triggers()
        WHERE database_name = 'old'
    UNION SELECT 'the macro ' || function_name, (parameters, parameter_types)::TEXT
        FROM duckdb_functions() WHERE database_name = 'old'
"""


def migrate(copy: Path, project: Project) -> str | None:
    """Bring a copy up to date in place. If it must keep its storage version, say why."""
    had_secrets = is_from_release_1(copy) and _clear_secrets(copy, project)
    with attached(old=copy) as connection:
        [(version,)] = connection.execute(
            "SELECT rtrim(tags['storage_version'], '+') FROM duckdb_databases() "
            "WHERE database_name = 'old'"
        ).fetchall()
        if version == STORAGE_VERSION and not had_secrets:
            return None
        too_new = connection.execute(_TOO_NEW).fetchone()
    obstacle = too_new[0] if too_new else _rewrite(copy, STORAGE_VERSION)
    # What an update replaced stays in the unused parts of a file until that is written anew.
    if obstacle and had_secrets and _rewrite(copy, version):
        return f"{obstacle}. Traces of a password or token may stay in the file, so change it"
    return obstacle


def is_from_release_1(database: Path) -> bool:
    """Its notes had no kinds. A file that cannot be read is none."""
    with suppress(duckdb.Error), attached(old=database) as connection:
        return "kind" not in connection.sql("FROM old.marts.data_notes").columns
    return False


def _clear_secrets(copy: Path, project: Project) -> bool:
    """Mask them, and say whether there were any."""
    with attached(write=copy) as connection:

        def values(mart: str, column: str) -> list[str]:
            query = f"SELECT DISTINCT {column} FROM marts.{mart} WHERE {column} LIKE '%://%'"
            with suppress(duckdb.ProgrammingError):  # An analyst may have dropped it.
                return [value for (value,) in connection.execute(query).fetchall()]
            return []

        texts = values("about", "project_file")
        clear = Clearing(project, *texts[:1])
        changes = [("about", "project_file", text, masked(text)) for text in texts]
        for mart, column in _HOLDING_ADDRESSES:
            changes += [(mart, column, text, clear(text)) for text in values(mart, column)]
        for mart, column, before, after in changes:
            update = f"UPDATE marts.{mart} SET {column} = ? WHERE {column} = ?"
            connection.execute(update, [after, before])
        # The sign that this has been done.
        connection.execute("ALTER TABLE marts.data_notes ADD COLUMN kind VARCHAR; CHECKPOINT")
    return any(before != after for *_, before, after in changes)


def _rewrite(copy: Path, version: str) -> str | None:
    """Replace the copy with a new file of a storage version, or say what would not come along."""
    new = copy.with_name("rewritten.duckdb")
    try:
        with attached(old=copy) as connection:
            before = set(connection.execute(_DEFINITIONS).fetchall())
            connection.execute(
                f"ATTACH {literal(new)} AS new (STORAGE_VERSION {literal(version)}); "
                "COPY FROM DATABASE old TO new; USE new"
            )
            # Copying leaves these out, whatever the version.
            for (trigger,) in connection.execute("SELECT sql FROM duckdb_triggers()").fetchall():
                connection.execute(trigger)
            connection.execute("CHECKPOINT new")
        with attached(old=new) as connection:
            if lost := before - set(connection.execute(_DEFINITIONS).fetchall()):
                return f"{min(lost)[0]} needs it"
        new.replace(copy)
    except duckdb.Error as error:
        if is_damage(error) or isinstance(error, duckdb.IOException | duckdb.FatalException):
            raise
        return str(error).partition("\n")[0].rstrip(".")
    finally:
        for file in (new, log_of(new)):
            file.unlink(missing_ok=True)
    return None
