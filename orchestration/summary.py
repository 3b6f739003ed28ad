"""What a run ends with: its warnings, its headline results, and where they are."""

from lifeyears.orchestration.querying import print_table, published
from lifeyears.problems import counted
from lifeyears.project.folders import Folders
from lifeyears.sql import sql_names, sql_text

_MOST_ROWS = 15


def print_summary(folders: Folders) -> None:
    with published(folders) as database:
        if database.sql("FROM about WHERE is_synthetic").fetchall():
            print("\nSYNTHETIC DATA: the places and their numbers are made up.")
        for query in map(sql_text, sql_names("headlines")):
            if rows := database.execute(query).fetchall():
                print("\n" + query.partition("\n")[0].removeprefix("-- "))
                print_table([each[0] for each in database.description], rows[:_MOST_ROWS])
                _say_how_many_more(len(rows))
        notes = database.sql(
            "SELECT concat_ws(', ', subject, location), note, is_warning FROM data_notes"
        ).fetchall()
    print()
    warnings = [f"Warning: {subject}: {note}" for subject, note, is_warning in notes if is_warning]
    for warning in warnings[:_MOST_ROWS]:
        print(warning)
    _say_how_many_more(len(warnings))
    print(f"Results: {folders.database}")
    print(f"Notes:   {counted(len(notes), 'assumption')} and dropped rows, in marts.data_notes")


def _say_how_many_more(count: int) -> None:
    if count > _MOST_ROWS:
        print(f" ... and {count - _MOST_ROWS:,} more")
