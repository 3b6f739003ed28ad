"""Whether a block's `from` keeps each person once, whichever table it names first."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import duckdb

from lifeyears.problems import InputError, counted
from lifeyears.quoting import identifier

_ROW = '"row of the people"'


@dataclass(frozen=True)
class Join:
    connection: duckdb.DuckDBPyConnection
    tables: Sequence[str]
    source: str

    def people_table(self, personal: str) -> str:
        """The table that holds `personal`, an expression such as age; of several, the longest."""
        holders = [table for table in self.tables if self._holds(table, personal)]
        return max(holders or self.tables, key=self.count)

    def count(self, table: str) -> int:
        return len(self.connection.sql(f"FROM {identifier(table)}"))

    def people_found(self, table: str, where: str) -> tuple[int, bool]:
        """How many of a table's people the join keeps, and whether each could be traced.

        It must not repeat any that `where` counts. When `from` hides the table's rows in a
        subquery, only totals can be compared.
        """
        numbered = self._replacing(table, f"*, row_number() OVER () AS {_ROW}")
        is_traced = True
        try:
            [(found, repeated, rows)] = self.connection.execute(
                f"""{numbered}
                SELECT count(*), count(*) FILTER (copies > 1), sum(copies) FILTER (copies > 1)
                FROM (SELECT {_ROW}, count(*) FILTER (WHERE {where}) AS copies FROM {self.source}
                      GROUP BY {_ROW})
                WHERE {_ROW} IS NOT NULL"""
            ).fetchall()
        except duckdb.BinderException:
            is_traced, repeated = False, self.count(table)
            [(found, rows)] = self.connection.execute(
                f"SELECT count(*), count(*) FILTER (WHERE {where}) FROM {self.source}"
            ).fetchall()
        if repeated and rows > repeated:
            raise InputError(
                f"the join in `from` multiplies people: {counted(repeated, 'row')} of {table} "
                f"became {rows:,}. Another table has duplicate rows for the join's key. Join on "
                "the whole key, or reduce that table to one row for each in a subquery."
            )
        return found, is_traced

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
