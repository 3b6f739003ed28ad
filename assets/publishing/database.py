"""A new database of every mart, with its contract's comments."""

from datetime import UTC, datetime
from functools import cache
from importlib.metadata import version
from pathlib import Path
from tempfile import TemporaryDirectory

import duckdb

from lifeyears.assets.engine.store import Store
from lifeyears.assets.publishing.old_database import attached
from lifeyears.contracts import MARTS
from lifeyears.contracts.provenance import FORMAT_VERSION
from lifeyears.contracts.table import Contract
from lifeyears.contracts.views import VIEWS
from lifeyears.expectations import rules_for
from lifeyears.expectations.rule import column_definitions
from lifeyears.project.addresses import masked
from lifeyears.project.model import Project
from lifeyears.quoting import identifier, literal, parquet
from lifeyears.sql import sql_text

STORAGE_VERSION = "v1.0.0"
"""By default DuckDB writes files that no client of version 1 opens."""


def write_database(target: Path, project: Project, store: Store) -> None:
    target.write_bytes(blank_file())
    with attached(write=target) as new:
        _insert_rows(new, project, store)


def fill_database(database: duckdb.DuckDBPyConnection, project: Project, store: Store) -> None:
    """The same, in an empty database that is open already."""
    [(name,)] = database.execute("SELECT current_database()").fetchall()
    with TemporaryDirectory() as folder:
        (file := Path(folder) / "blank.duckdb").write_bytes(blank_file())
        database.execute(
            f"ATTACH {literal(file)} AS blank (READ_ONLY); "
            f"COPY FROM DATABASE blank TO {identifier(name)} (SCHEMA); DETACH blank"
        )
    _insert_rows(database, project, store)


@cache
def blank_file() -> bytes:
    """Every mart and view, without rows. Commenting their columns takes longer than most steps."""
    definitions = "; ".join([*map(_definition, MARTS), *map(_view_definition, VIEWS)])
    with TemporaryDirectory() as folder:
        file = Path(folder) / "blank.duckdb"
        with duckdb.connect(
            file, config={"storage_compatibility_version": STORAGE_VERSION}
        ) as blank:
            blank.execute(f"BEGIN; CREATE SCHEMA marts; {definitions}; COMMIT; CHECKPOINT")
        return file.read_bytes()


def _insert_rows(database: duckdb.DuckDBPyConnection, project: Project, store: Store) -> None:
    database.execute("BEGIN")
    checks = []
    for mart in MARTS:
        if step := store.steps.get(("marts", mart.table)):
            key = ", ".join(identifier(column.name) for column in mart.key)
            rows = parquet(store.files(step, mart))
            database.execute(f"INSERT INTO {mart.name} FROM {rows} ORDER BY {key}")
            checks += [(mart.table, rule.name, rule.description) for rule in rules_for(mart)]
    if checks:
        rows = ", ".join(f"({', '.join(map(literal, check))}, 'error', NULL)" for check in checks)
        database.execute(f"INSERT INTO marts.checks VALUES {rows}")
    about = [
        FORMAT_VERSION,
        version("lifeyears"),
        datetime.now(UTC).replace(tzinfo=None, microsecond=0),
        project.seed,
        project.draws,
        project.synthetic,
        masked(project.text),
    ]
    database.execute("INSERT INTO marts.about VALUES (?, ?, ?, ?, ?, ?, ?)", about)
    database.execute("COMMIT")


def _definition(mart: Contract) -> str:
    return f"CREATE TABLE {mart.name} ({column_definitions(mart)}); {_comments('TABLE', mart)}"


def _view_definition(view: Contract) -> str:
    return (
        f"CREATE VIEW {view.name} AS {sql_text(f'views/{view.table}')}; {_comments('VIEW', view)}"
    )


def _comments(kind: str, table: Contract) -> str:
    comments = {f"{kind} {table.name}": table.description} | {
        f"COLUMN {table.name}.{identifier(column.name)}": column.comment for column in table.columns
    }
    return "; ".join(f"COMMENT ON {target} IS {literal(text)}" for target, text in comments.items())
