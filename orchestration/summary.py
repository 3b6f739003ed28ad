"""What a run ends with: its headline results, what changed, its warnings, and where things are."""

from collections.abc import Sequence
from decimal import Decimal
from itertools import takewhile
from typing import Any, NamedTuple

import duckdb

from lifeyears.assets.publishing.gates import FiledNote, warning_lines
from lifeyears.orchestration.querying import print_table, published, shown
from lifeyears.problems import InputError, listed
from lifeyears.project.folders import Folders
from lifeyears.sql import sql_names, sql_text

_LINES_OF_HEADLINES = 14
_MOST_ROWS, _MOST_IN_BRIEF = 15, 5


class _Answer(NamedTuple):
    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[Any]]


def print_summary(folders: Folders, *, is_new: bool, verbose: bool = False) -> None:
    try:
        with published(folders) as database:
            _print_results(database, is_new, verbose)
    except InputError as error:
        # The run has succeeded, even if a writer has the database now.
        print(f"\nThe results cannot be shown: {error}")
    print(f"Results: {folders.database}{'' if is_new else ' (up to date: nothing has changed)'}")
    print(f"Report:  {folders.report}")


def print_warnings(notes: Sequence[FiledNote]) -> None:
    for line in warning_lines(notes):
        print(f"Warning: {shown(line)}")


def _print_results(database: duckdb.DuckDBPyConnection, is_new: bool, verbose: bool) -> None:
    print()
    if database.sql("FROM about WHERE is_synthetic").fetchall():
        print("SYNTHETIC DATA: the places and their numbers are made up.")
    headlines = [each for name in sql_names("headlines") if (each := _ask(database, name)).rows]
    rows_each = min(max(_LINES_OF_HEADLINES // max(len(headlines), 1) - 1, 1), _MOST_IN_BRIEF)
    for headline in headlines:
        _print_in_full(headline) if verbose else _print_in_brief(headline, rows_each)
    if is_new and (revisions := _ask(database, "summary/revisions")).rows:
        _print_in_full(revisions) if verbose else _print_revisions(revisions)
    if headlines:
        print()
    waived = "SELECT rule, failure FROM checks WHERE failure IS NOT NULL AND severity = 'error'"
    for name, failure in database.sql(waived).fetchall():
        print(shown(f"Published despite checks.{name}: {failure}."))
    notes = [FiledNote(*row) for row in database.sql("FROM data_notes").fetchall()]
    print_warnings(notes)
    print(f"Notes:   {len(notes):,} on what was assumed or left out, in marts.data_notes")


def _ask(database: duckdb.DuckDBPyConnection, name: str) -> _Answer:
    """A SQL file's rows, under the comment that opens it."""
    query = sql_text(name)
    rows = database.execute(query).fetchall()
    title = query.partition("\n")[0].removeprefix("-- ")
    return _Answer(title, [each[0] for each in database.description], rows)


def _print_in_full(answer: _Answer) -> None:
    print(f"\n{answer.title}")
    print_table(answer.columns, answer.rows[:_MOST_ROWS])
    if len(answer.rows) > _MOST_ROWS:
        print(f" ... and {len(answer.rows) - _MOST_ROWS:,} more")


def _print_in_brief(answer: _Answer, most: int) -> None:
    """A line for each row: the labels that it starts with, and then its numbers by name."""
    count = len(answer.rows)
    print(answer.title + (f" [{most} of {count:,} rows]" if count > most else ""))
    for row in answer.rows[:most]:
        cells = [(name, it) for name, it in zip(answer.columns, row, strict=True) if it is not None]
        labels = list(takewhile(lambda cell: not isinstance(cell[1], int | float | Decimal), cells))
        start = ", ".join(shown(value) for _, value in labels if value)
        numbers = ", ".join(f"{name} {shown(value)}" for name, value in cells[len(labels) :])
        print(f"  {': '.join(filter(None, (start, numbers)))}")


def _print_revisions(answer: _Answer) -> None:
    files = [f"{item} ({subject})" for _, subject, item, _, now in answer.rows if now is None]
    moves = [
        f"{measure} {before:.4g} to {now:.4g} ({item or subject})"
        for measure, subject, item, before, now in answer.rows
        if now is not None
    ]
    if files:
        print(shown(f"Sources since the last refresh: {listed(files, 2)}"))
    if moves:
        print(shown(f"Largest moves, in marts.revisions: {listed(moves, 2)}"))
