"""Whether a block's `from` keeps each person once, whichever table it names first."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import duckdb

from lifeyears.notes import Notes
from lifeyears.problems import InputError, counted
from lifeyears.quoting import identifier

_ROW = '"row of the people"'


@dataclass(frozen=True)
class Join:
    connection: duckdb.DuckDBPyConnection
    tables: Sequence[str]
    source: str

    def check(self, age: str | None, where: str, notes: Notes) -> int:
        """Refuse a join that repeats people, note those it loses, and count the rows it gives.

        The people's table is the one that holds `age`; of several, or with none, the longest.
        """
        holders = [table for table in self.tables if age and self._holds(table, age)]
        table = max(holders or self.tables, key=self._count)
        people = self._count(table)
        try:
            rows, found, repeated, copies = self._traced(table, where)
        except duckdb.BinderException:
            notes.add(f"`from` hides the rows of {table}, so only their total could be checked.")
            [(rows, copies)] = self.connection.execute(
                f"SELECT count(*), count(*) FILTER (WHERE {where}) FROM {self.source}"
            ).fetchall()
            found, repeated = rows, people
        if repeated and copies > repeated:
            raise InputError(
                f"the join in `from` multiplies people: {counted(repeated, 'row')} of {table} "
                f"became {copies:,}. Another table has duplicate rows for the join's key. Join on "
                "the whole key, or reduce that table to one row for each in a subquery."
            )
        if 0 < (lost := people - found) < people:
            notes.warn(
                "join_lost_people",
                f"The join in `from` lost {counted(lost, 'person', 'people')} of the {people:,} "
                f"in {table}, who have no match.",
                only_if=lost > people / 10,
            )
        return int(rows or 0)

    def _count(self, table: str) -> int:
        return len(self.connection.sql(f"FROM {identifier(table)}"))

    def _traced(self, table: str, where: str) -> tuple[int, ...]:
        """The join's rows, the people in it, those repeated within `where`, and their copies."""
        numbered = self._replacing(table, f"*, row_number() OVER () AS {_ROW}")
        return self.connection.execute(
            f"""{numbered}, people_traced AS (
                SELECT {_ROW} AS person, count(*) AS joined,
                       count(*) FILTER (WHERE {where} AND {_ROW} IS NOT NULL) AS copies
                FROM {self.source}
                GROUP BY {_ROW}
            )
            SELECT sum(joined), count(person), count_if(copies > 1), sum(copies) FILTER (copies > 1)
            FROM people_traced"""
        ).fetchall()[0]

    def _holds(self, table: str, expression: str) -> bool:
        """Whether the expression fails without the table's columns that it mentions."""
        columns = self.connection.sql(f"FROM {identifier(table)}").columns
        mentioned = [
            identifier(column)
            for column in columns
            if re.search(rf"(?<!\w){re.escape(column)}(?!\w)", expression, re.IGNORECASE)
        ]
        if not mentioned:
            return False
        without = self._replacing(table, f"* EXCLUDE ({', '.join(mentioned)})")
        try:
            self.connection.sql(f"{without} SELECT {expression} FROM {self.source}")
        except duckdb.BinderException:
            return True
        return False

    def _replacing(self, table: str, selected: str) -> str:
        name = identifier(table)
        return f"WITH {name} AS NOT MATERIALIZED (SELECT {selected} FROM memory.main.{name})"
