"""DuckDB's own progress bar, which would write over ours and into a notebook's output."""

from contextlib import suppress

import duckdb


def hide_progress_bar(connection: duckdb.DuckDBPyConnection) -> None:
    # In Jupyter without ipywidgets DuckDB shows none, and refuses even to be told not to.
    with suppress(duckdb.InvalidInputException):
        connection.execute("SET enable_progress_bar = false")
