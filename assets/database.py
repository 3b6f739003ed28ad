"""A new database of every mart, with its contract's comments."""

from datetime import UTC, datetime
from importlib.metadata import version
from pathlib import Path

import duckdb

from lifeyears.assets.store import Store
from lifeyears.contracts import MARTS
from lifeyears.contracts.provenance import FORMAT_VERSION
from lifeyears.contracts.table import Contract
from lifeyears.expectations import rules_for
from lifeyears.project.model import Project
from lifeyears.quoting import identifier, literal, parquet


def write_database(target: Path, project: Project, store: Store) -> None:
    with duckdb.connect(target) as database:
        database.execute("SET enable_progress_bar = false; BEGIN; CREATE SCHEMA marts")
        database.execute("; ".join(map(_definition, MARTS)))
        for mart in MARTS:
            if files := store.files(mart, store.steps):
                database.execute(f"INSERT INTO {mart.name} FROM {parquet(files)}")
                checks = [(mart.table, rule.name, rule.description) for rule in rules_for(mart)]
                database.executemany("INSERT INTO marts.checks VALUES (?, ?, ?)", checks)
        about = [
            FORMAT_VERSION,
            version("lifeyears"),
            datetime.now(UTC).replace(tzinfo=None, microsecond=0),
            project.seed,
            project.draws,
            project.synthetic,
            project.text,
        ]
        database.execute("INSERT INTO marts.about VALUES (?, ?, ?, ?, ?, ?, ?)", about)
        database.execute("COMMIT")


def _definition(mart: Contract) -> str:
    columns = ", ".join(f"{identifier(column.name)} {column.type}" for column in mart.columns)
    return "; ".join(
        [
            f"CREATE TABLE {mart.name} ({columns})",
            f"COMMENT ON TABLE {mart.name} IS {literal(mart.description)}",
            *(
                f"COMMENT ON COLUMN {mart.name}.{identifier(column.name)} "
                f"IS {literal(column.comment)}"
                for column in mart.columns
            ),
        ]
    )
