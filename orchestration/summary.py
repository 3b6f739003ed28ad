"""What a run ends with: its headline results, what changed, its warnings, and where things are."""

import duckdb

from lifeyears.orchestration.querying import print_table, published
from lifeyears.problems import InputError, counted
from lifeyears.project.folders import Folders
from lifeyears.sql import sql_names, sql_text

_MOST_ROWS = 15


def print_summary(folders: Folders, *, is_new: bool) -> None:
    try:
        with published(folders) as database:
            _print_results(database, is_new)
    except InputError as error:
        # The run has succeeded, even if a writer has the database now.
        print(f"\nThe results cannot be shown: {error}")
    print(f"Results: {folders.database}{'' if is_new else ' (up to date: nothing has changed)'}")
    print(f"Report:  {folders.report}")


def _print_results(database: duckdb.DuckDBPyConnection, is_new: bool) -> None:
    if database.sql("FROM about WHERE is_synthetic").fetchall():
        print("\nSYNTHETIC DATA: the places and their numbers are made up.")
    for query in map(sql_text, sql_names("headlines")):
        _print_rows(database, query.partition("\n")[0].removeprefix("-- "), query)
    if is_new:
        title = "Revisions: changed sources, and each measure's largest move (see marts.revisions)"
        _print_rows(database, title, sql_text("summary/revisions"))
    notes = database.sql(
        "SELECT concat_ws(', ', subject, location), note, is_warning FROM data_notes"
    ).fetchall()
    print()
    warnings = [f"Warning: {subject}: {note}" for subject, note, is_warning in notes if is_warning]
    for warning in warnings[:_MOST_ROWS]:
        print(warning)
    _say_how_many_more(len(warnings))
    print(f"Notes:   {counted(len(notes), 'assumption')} and dropped rows, in marts.data_notes")


def _print_rows(database: duckdb.DuckDBPyConnection, title: str, query: str) -> None:
    if rows := database.execute(query).fetchall():
        print(f"\n{title}")
        print_table([each[0] for each in database.description], rows[:_MOST_ROWS])
        _say_how_many_more(len(rows))


def _say_how_many_more(count: int) -> None:
    if count > _MOST_ROWS:
        print(f" ... and {count - _MOST_ROWS:,} more")
